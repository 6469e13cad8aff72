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
    start(terms, basis);
    reshape(out, 1, terms[0].core(0).size(), basis.ranks().r1);
    with_fixed_rank(rank_, [&](auto rank) {
      for (Index i = 0, first = 0; i < terms.size(); first += sandwiches_[i++].core->right()) {
        const Term<T>& term = terms[i];
        const RightOverlap<T>& overlap = overlap_with(term, basis);
        const bool reversed = term.position.offset < 0;
        thirds_.template set_columns<rank>(first,
                                           reversed ? overlap.third.transposed() : overlap.third.view());
        combine<T, rank>(by_fibre(term.core(0)), reversed ? overlap.both.view() : overlap.both.transposed(),
                         by_fibre(out), first_or_later(i));
      }
    });
  }

  /// Each term's   A──
  ///               │
  ///               P₁─
  void fix_core1(const Fibres<T>& p1) {
    with_fixed_rank(rank_, [&](auto rank) {
      for (Index i = 0; i < terms_->size(); ++i) {
        gram_of_fibres<rank>(p1, (*terms_)[i].core(0), firsts_[i]);
        sandwiches_[i].left = firsts_[i].view();
      }
    });
  }

  /// out = Σ   A──B──C       with Q₃ rotated by the orthogonal `rotation`, if that has rows
  ///           │  │  │
  ///           P₁─ ──Q₃
  void onto_core2(const SmallView<T>& rotation, Fibres<T>& out) {
    with_fixed_rank(rank_, [&](auto rank) {
      if (rotation.rows > 1) {
        rotation_.resize(rotation.rows, rotation.rows);
        rotation_.template set_columns<rank>(0, rotation.transposed());
        rotated_.template set_product<rank>(rotation_, thirds_.view());
      }
      kernels_.template sum<rank>(sandwiches_, (rotation.rows > 1 ? rotated_ : thirds_).transposed(),
                                  keeps_middles_ ? &middles_ : nullptr, out);
    });
  }

  /// Each term's   A──B──
  ///               │  │
  ///               P₁─P₂─
  void fix_core2(const Fibres<T>& p2) {
    if (keeps_middles_) return gram_right(p2, middles_, boths_);
    boths_.resize(p2.right(), thirds_.cols());
    Index first = 0;
    for (const auto& [left, middle] : sandwiches_) {
      kernels_.overlap(by_left(p2), by_left(*middle), left.transposed(), nullptr, one_term_);
      boths_.set_columns(first, one_term_.view());
      first += middle->right();
    }
  }

  /// out = Σ   A──B──C
  ///           │  │  │
  ///           P₁─P₂─
  void onto_core3(Fibres<T>& out) {
    reshape(out, boths_.rows(), (*terms_)[0].core(2).size(), 1);
    with_fixed_rank(rank_, [&](auto rank) {
      for (Index i = 0, first = 0; i < terms_->size(); ++i) {
        const Fibres<T>& third = (*terms_)[i].core(2);
        combine<T, rank>(by_fibre(third), boths_.transposed().block(first, 0, third.left(), boths_.rows()),
                         by_fibre(out), first_or_later(i));
        first += third.left();
      }
    });
  }

 private:
  static Update first_or_later(Index term) { return term == 0 ? Update::assign : Update::add; }

  void start(const TermList<T>& terms, const TensorTrain<T>& basis) {
    terms_ = &terms;
    if (static_cast<Index>(firsts_.size()) < terms.size()) firsts_.resize(terms.size());
    sandwiches_.resize(terms.size());
    rank_ = square_rank(basis.core(1));
    Index width = 0;
    Index middle_fibres = 0;
    for (Index i = 0; i < terms.size(); ++i) {
      const Fibres<T>& middle = terms[i].core(1);
      sandwiches_[i].core = &middle;
      width += middle.right();
      middle_fibres += middle.count();
      if (square_rank(middle) != rank_) rank_ = 0;
    }
    keeps_middles_ = middle_fibres * length(basis.core(1)) * Index{sizeof(T)} <= kSecondCacheBytes / 2;
    thirds_.resize(basis.ranks().r2, width);
  }

  /// Of the basis's right cores Q with the term's, or the other way round if the term's train is stepped
  /// earlier.
  const RightOverlap<T>& overlap_with(const Term<T>& term, const TensorTrain<T>& basis) {
    const RightCores<T> q{&basis.core(1), &basis.core(2)};
    const RightCores<T> right{&term.core(1), &term.core(2)};
    const bool is_basis = term.source == &basis;  // then each core that the term keeps is orthonormal
    if (is_basis && term.keeps(1) && term.keeps(2)) {
      if (identity_.third.rows() != q.third->left()) identity_.third.set_identity(q.third->left());
      if (identity_.both.rows() != q.second->left()) identity_.both.set_identity(q.second->left());
      return identity_;
    }
    if (is_basis && term.keeps(2)) {
      overlap_.third.set_identity(q.third->left());
      gram_left(*q.second, *right.second, overlap_.both);
    } else if (term.position.offset < 0) {
      return terms_->overlaps().take({term.position.number, terms_->number_of(basis)}, right, q, kernels_);
    } else if (term.position.offset > 0) {
      return terms_->overlaps().leave({terms_->number_of(basis), term.position.number}, q, right, kernels_);
    } else {
      overlap_.compute(q, right, kernels_);
    }
    return overlap_;
  }

  const TermList<T>* terms_ = nullptr;
  Index rank_ = 0;                      // of all bonds of the basis and the terms, if they have the same
  std::vector<SmallMatrix<T>> firsts_;  // each term's P₁ᵀA
  // These have the terms side by side.
  SmallMatrix<T> thirds_, rotated_;  // Q₃ᵀC, and that in the rotated basis
  Fibres<T> middles_;                // (P₁ᵀA) B
  SmallMatrix<T> boths_;             // (P₁P₂)ᵀ(AB)
  /// Products (P₁ᵀA) B that would crowd the second-level cache are quicker to compute again than to keep.
  bool keeps_middles_ = true;
  std::vector<typename FusedKernels<T>::Sandwich> sandwiches_;
  RightOverlap<T> overlap_, identity_;
  SmallMatrix<T> rotation_, one_term_;
  FusedKernels<T> kernels_;
};

}  // namespace ttkin::detail
