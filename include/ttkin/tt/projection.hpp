#pragma once

#include <ttkin/linalg/fused.hpp>
#include <ttkin/tt/term_list.hpp>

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
  void onto_core1(const TermList<T>& terms, const TensorTrain<T>& basis, Fibres<T>& out) {
    terms_ = &terms;
    middle_bytes_ = 0;
    if (static_cast<Index>(parts_.size()) < terms.size()) parts_.resize(terms.size());
    for (Index i = 0; i < terms.size(); ++i) {
      const Term<T>& term = terms[i];
      middle_bytes_ += term.core(1).count() * length(term.core(1)) * Index{sizeof(T)};
      const TailOverlap<T>& overlap = overlap_with(term, basis);
      const bool reversed = term.position.offset < 0;
      parts_[i].third.assign(reversed ? overlap.third.transposed() : overlap.third.view());
      multiply_right(term.core(0), reversed ? overlap.both.view() : overlap.both.transposed(), out,
                     first_or_later(i));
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
    turn_.assign(turn.transposed());
    for (Index i = 0; i < terms_->size(); ++i) {
      Parts& part = parts_[i];
      if (turn.rows > 0) part.turned.set_product(turn_, part.third.view());
      const SmallView<T> right = (turn.rows > 0 ? part.turned : part.third).transposed();
      sandwiches_.push_back(
          {part.first.view(), &(*terms_)[i].core(1), right, keeps_middles() ? &part.middle : nullptr});
    }
    kernels_.sum(sandwiches_, out);
  }

  /// Each term's   A──B──
  ///               │  │
  ///               P₁─P₂─
  void fix_core2(const Fibres<T>& p2) {
    for (Index i = 0; i < terms_->size(); ++i) {
      Parts& part = parts_[i];
      if (keeps_middles()) {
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
  /// Products (P₁ᵀA) B that would crowd the second-level cache are quicker to compute again than to keep.
  bool keeps_middles() const { return middle_bytes_ <= kSecondCacheBytes / 2; }

  /// Of the basis's tail Q with the term's, or the other way round if the term's train is stepped earlier.
  const TailOverlap<T>& overlap_with(const Term<T>& term, const TensorTrain<T>& basis) {
    const Tail<T> q{&basis.core(1), &basis.core(2)};
    const Tail<T> tail{&term.core(1), &term.core(2)};
    const bool is_basis = term.source == &basis;  // then each core that the term keeps is orthonormal
    if (is_basis && term.keeps(1) && term.keeps(2)) {
      overlap_.third.set_identity(q.third->left());
      overlap_.both.set_identity(q.second->left());
    } else if (is_basis && term.keeps(2)) {
      overlap_.third.set_identity(q.third->left());
      gram_left(*q.second, *tail.second, overlap_.both);
    } else if (term.position.offset < 0) {
      return terms_->overlaps().take({term.position.number, terms_->number_of(basis)}, tail, q, kernels_);
    } else if (term.position.offset > 0) {
      return terms_->overlaps().leave({terms_->number_of(basis), term.position.number}, q, tail, kernels_);
    } else {
      overlap_.compute(q, tail, kernels_);
    }
    return overlap_;
  }

  const TermList<T>* terms_ = nullptr;
  Index middle_bytes_ = 0;  // of all terms' middle cores
  std::vector<Parts> parts_;
  std::vector<typename FusedKernels<T>::Sandwich> sandwiches_;
  TailOverlap<T> overlap_;
  SmallMatrix<T> turn_;
  FusedKernels<T> kernels_;
};

}  // namespace ttkin::detail
