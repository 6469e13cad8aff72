#pragma once

#include <ttkin/tt/right_overlap.hpp>
#include <ttkin/tt/tensor_train.hpp>

#include <memory>
#include <vector>

// A stage's right-hand side, K = Σ_t weight_t · (train t, with an operator on one core or two).
//
// Added up, K would have the sum of the terms' ranks, and cost the cube of that. As a list, each term is
// projected alone at its own rank, and terms that differ in one core only are merged there.

namespace ttkin::detail {

/// Where a term's train stands in a row of trains that are stepped in order, seen from the one in hand.
struct RowPosition {
  int offset = 0;  // below 0 it is stepped earlier, above 0 later; 0 if it is no neighbour
  Index number = TrainPair::kUnnumbered;
};

/// A train with one core replaced, or two.
template <class T>
struct Term {
  const TensorTrain<T>* source = nullptr;
  int axis = 0;
  RowPosition position;
  Fibres<T> replacement;
  int other_axis = 0;  // the same, unless there are two
  Fibres<T> other_replacement;

  bool keeps(int d) const { return d != axis && d != other_axis; }
  const Fibres<T>& core(int d) const {
    return d == axis ? replacement : d == other_axis ? other_replacement : source->core(d);
  }
};

template <class T>
class TermList {
 public:
  struct Target {
    Fibres<T>& core;
    Update update;
  };

  TermList() = default;
  TermList(const TermList& other) { *this = other; }
  TermList(TermList&&) noexcept = default;
  TermList& operator=(TermList&&) noexcept = default;
  ~TermList() = default;

  TermList& operator=(const TermList& other) {
    if (this == &other) return *this;
    clear();
    for (const Term<T>* term : other.order_) append(*term->source, term->axis, term->other_axis) = *term;
    own_ = nullptr;
    return *this;
  }

  void clear() {
    order_.clear();
    used_ = {};
  }
  Index size() const { return static_cast<Index>(order_.size()); }
  const Term<T>& operator[](Index i) const { return *order_[i]; }

  /// Where to put an operator's result on core `axis` of f. Terms of one train and axis merge.
  Target target(const TensorTrain<T>& f, int axis, RowPosition position = {}) {
    for (Term<T>* term : order_) {
      if (term->source == &f && term->axis == axis && term->other_axis == axis)
        return {term->replacement, Update::add};
    }
    Term<T>& term = append(f, axis, axis);
    term.position = axis == 0 ? position : RowPosition{};  // replaced right cores are no neighbour's
    return {term.replacement, Update::assign};
  }

  /// Where to put the results of a product of operators on two cores. Such terms do not merge.
  std::pair<Fibres<T>&, Fibres<T>&> product(const TensorTrain<T>& f, int axis, int other_axis) {
    Term<T>& term = append(f, axis, other_axis);
    return {term.replacement, term.other_replacement};
  }

  /// Says which train of the row the next step is for.
  void set_own(const TensorTrain<T>& f, Index number) {
    own_ = &f;
    own_number_ = number;
  }

  /// The number of a sweep's basis. One that was widened is no train of the row.
  Index number_of(const TensorTrain<T>& basis) const {
    return &basis == own_ ? own_number_ : TrainPair::kUnnumbered;
  }

  /// Outlasts clear().
  SharedOverlaps<T>& overlaps() const { return overlaps_; }

  void add(const TensorTrain<T>& f, T factor) {
    const Target out = target(f, 0);
    scale_fibres<T>(factor, f.core(0), out.core, out.update);
  }

  void scale(T factor) {
    for (Term<T>* term : order_) scale_fibres<T>(factor, term->replacement, term->replacement);
  }

  void require_sizes(const Sizes& sizes) const {
    require(size() > 0, "the sum has no terms; add at least the train itself");
    for (Index i = 0; i < size(); ++i) {
      const Term<T>& term = (*this)[i];
      detail::require_shape(*term.source, sizes);
      const Core<T>& original = term.source->core(term.axis);
      require(original.left() == term.replacement.left() && original.right() == term.replacement.right(),
              "a train changed its ranks after it joined a sum; clear the sum and add it again");
    }
  }

 private:
  static int pool_of(int axis, int other_axis) { return 3 * axis + other_axis; }

  Term<T>& append(const TensorTrain<T>& f, int axis, int other_axis) {
    const int pool = pool_of(axis, other_axis);
    if (used_[pool] == pools_[pool].size()) pools_[pool].push_back(std::make_unique<Term<T>>());
    Term<T>& term = *pools_[pool][used_[pool]++];
    order_.push_back(&term);
    term.source = &f;
    term.axis = axis;
    term.other_axis = other_axis;
    return term;
  }

  // By axes, so that a reused core has the right length.
  std::array<std::vector<std::unique_ptr<Term<T>>>, 9> pools_;
  std::array<std::size_t, 9> used_{};
  std::vector<Term<T>*> order_;
  const TensorTrain<T>* own_ = nullptr;
  Index own_number_ = TrainPair::kUnnumbered;
  mutable SharedOverlaps<T> overlaps_;
};

}  // namespace ttkin::detail
