#pragma once

#include <ttkin/velocity/cell.hpp>

namespace ttkin::detail {

/// A list of terms on measured cells. A term changes one core, so its moments need a sum over that core only.
template <class T>
class MeasuredTerms {
 public:
  using Target = typename TermList<T>::Target;

  explicit MeasuredTerms(const VelocityGrid& grid) : quadrature_(grid) {}

  TermList<T>& list() { return terms_; }

  void clear() {
    terms_.clear();
    sums_.clear();
  }

  /// Where to put an operator's result on core `axis` of the cell's f.
  Target target(const Cell<T>& cell, int axis, RowPosition position = {}) {
    const Target out = terms_.target(cell.f, axis, position);
    if (static_cast<Index>(sums_.size()) < terms_.size()) sums_.push_back(&cell.sums);
    return out;
  }

  std::pair<Fibres<T>&, Fibres<T>&> product(const Cell<T>& cell, int axis, int other_axis) {
    sums_.push_back(&cell.sums);
    return terms_.product(cell.f, axis, other_axis);
  }

  /// Of all terms so far, which must have come through this class.
  Moments moments() {
    typename Quadrature<T>::Running of_first_cores{};
    for (Index i = 0; i < terms_.size(); ++i) {
      const Term<T>& term = terms_[i];
      if (term.keeps(1) && term.keeps(2)) quadrature_.add_first(term.replacement, *sums_[i], of_first_cores);
    }
    Moments total = quadrature_.total_of(of_first_cores);
    for (Index i = 0; i < terms_.size(); ++i) {
      const Term<T>& term = terms_[i];
      if (term.keeps(1) && term.keeps(2)) continue;
      total += term.axis == term.other_axis ? quadrature_.measure(term.replacement, term.axis, *sums_[i])
                                            : quadrature_.measure(term, spare_sums_);
    }
    return total;
  }

 private:
  Quadrature<T> quadrature_;
  TermList<T> terms_;
  TrainSums<T> spare_sums_;
  std::vector<const TrainSums<T>*> sums_;  // of each term's cell
};

}  // namespace ttkin::detail
