#pragma once

#include <ttkin/linalg/fused.hpp>
#include <ttkin/tt/term_sum.hpp>

#include <vector>

namespace ttkin::detail {

/// Projects a sum of terms [A B C] onto the bases of a left-to-right sweep. The methods are called in the
/// order written; each reuses the small matrices of those before it. Those are kept in the orientation in
/// which combine() needs no copy of them.
template <class T>
class SumProjector {
 public:
  /// out = Σ   A──B──C
  ///           │  │  │
  ///            ──Q₂─Q₃
  void onto_core1(const TermList<T>& terms, const Fibres<T>& q2, const Fibres<T>& q3, Fibres<T>& out) {
    terms_ = &terms;
    q3_ = &q3;
    if (static_cast<Index>(parts_.size()) < terms.size()) parts_.resize(terms.size());
    for (Index i = 0; i < terms.size(); ++i) {
      const Term<T>& term = terms[i];
      if (!shares_q3(i)) {
        gram_left(q3, term.core(2), parts_[i].third);
        kernels_.overlap(by_right(q2), by_right(term.core(1)), parts_[i].third.transposed(), nullptr,
                         overlap_);
      } else if (&term.core(1) != &q2) {
        gram_left(q2, term.core(1), overlap_);
      } else {
        overlap_.set_identity(q2.left());
      }
      multiply_right(term.core(0), overlap_.transposed(), out, first_or_later(i));
    }
  }

  /// Each term's   A──
  ///               │
  ///               P₁─
  void fix_core1(const Fibres<T>& p1) {
    for (Index i = 0; i < terms_->size(); ++i) gram_right(p1, (*terms_)[i].core(0), parts_[i].first);
  }

  /// out = Σ   A──B──C       with Q₃ turned by the orthogonal `turn`, if that has rows
  ///           │  │  │
  ///           P₁─ ──Q₃
  void onto_core2(const SmallView<T>& turn, Fibres<T>& out) {
    sandwiches_.clear();
    for (Index i = 0; i < terms_->size(); ++i) {
      Parts& part = parts_[i];
      if (shares_q3(i)) part.third.set_identity(q3_->left());
      if (turn.rows > 0) part.turned.set_product(turn.transposed(), part.third.view());
      const SmallView<T> right = (turn.rows > 0 ? part.turned : part.third).transposed();
      sandwiches_.push_back(
          {part.first.view(), &(*terms_)[i].core(1), right, keeps_middle(i) ? &part.middle : nullptr});
    }
    kernels_.sum(sandwiches_, out);
  }

  /// Each term's   A──B──
  ///               │  │
  ///               P₁─P₂─
  void fix_core2(const Fibres<T>& p2) {
    for (Index i = 0; i < terms_->size(); ++i) {
      Parts& part = parts_[i];
      if (keeps_middle(i)) {
        gram_right(p2, part.middle, part.both);
      } else {
        kernels_.overlap(by_left(p2), by_left((*terms_)[i].core(1)), part.first.transposed(), nullptr,
                         part.both);
      }
    }
  }

  /// out = Σ   A──B──C
  ///           │  │  │
  ///           P₁─P₂─
  void onto_core3(Fibres<T>& out) {
    for (Index i = 0; i < terms_->size(); ++i) {
      multiply_left(parts_[i].both.view(), (*terms_)[i].core(2), out, first_or_later(i));
    }
  }

 private:
  struct Parts {
    SmallMatrix<T> third, turned;  // Q₃ᵀC, and that in the turned basis
    SmallMatrix<T> first;          // P₁ᵀA
    Fibres<T> middle;              // (P₁ᵀA) B
    SmallMatrix<T> both;           // (P₁P₂)ᵀ(AB)
  };

  static Update first_or_later(Index term) { return term == 0 ? Update::assign : Update::add; }
  /// Long fibres would leave the cache, and computing them again is quicker than fetching them.
  bool keeps_middle(Index term) const { return (*terms_)[term].core(1).size() < 512; }
  bool shares_q3(Index term) const { return &(*terms_)[term].core(2) == q3_; }

  const TermList<T>* terms_ = nullptr;
  const Fibres<T>* q3_ = nullptr;
  std::vector<Parts> parts_;
  std::vector<typename FusedKernels<T>::Sandwich> sandwiches_;
  SmallMatrix<T> overlap_;
  FusedKernels<T> kernels_;
};

}  // namespace ttkin::detail
