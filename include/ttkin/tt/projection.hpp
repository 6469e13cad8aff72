#pragma once

#include <ttkin/linalg/gram.hpp>
#include <ttkin/tt/term_sum.hpp>

#include <vector>

namespace ttkin::detail {

/// Projects a sum of terms [A B C] onto the bases of a left-to-right sweep. The methods are called in the
/// order written; each reuses the contractions of those before it.
template <class T>
class SumProjector {
 public:
  /// out = Σ   A──B──C
  ///           │  │  │
  ///            ──Q₂─Q₃
  void onto_core1(const TermList<T>& terms, const Fibres<T>& q2, const Fibres<T>& q3, Fibres<T>& out) {
    terms_ = &terms;
    if (static_cast<Index>(parts_.size()) < terms.size()) parts_.resize(terms.size());
    for (Index i = 0; i < terms.size(); ++i) {
      const Term<T>& term = terms[i];
      Parts& part = parts_[i];
      const bool shares_q3 = &term.core(2) == &q3;
      if (shares_q3) {
        part.right.set_identity(q3.left());
      } else {
        gram_left(term.core(2), q3, part.right);
      }
      if (shares_q3 && &term.core(1) == &q2) {
        overlap_.set_identity(q2.left());
      } else {
        if (!shares_q3) multiply_right(term.core(1), part.right.view(), spare_);
        gram_left(shares_q3 ? term.core(1) : spare_, q2, overlap_);
      }
      multiply_right(term.core(0), overlap_.view(), out, first_or_later(i));
    }
  }

  /// Each term's   A──B──
  ///               │  │
  ///               P₁─
  void fix_core1(const Fibres<T>& p1) {
    for (Index i = 0; i < terms_->size(); ++i) {
      const Term<T>& term = (*terms_)[i];
      gram_right(p1, term.core(0), overlap_);
      multiply_left(overlap_.view(), term.core(1), parts_[i].middle);
    }
  }

  /// out = Σ   A──B──C       with Q₃ turned by the orthogonal `turn`
  ///           │  │  │
  ///           P₁─ ──Q₃
  void onto_core2(SmallView<T> turn, Fibres<T>& out) {
    for (Index i = 0; i < terms_->size(); ++i) {
      overlap_.set_product(parts_[i].right.view(), turn);
      multiply_right(parts_[i].middle, overlap_.view(), out, first_or_later(i));
    }
  }

  /// Each term's   A──B──
  ///               │  │
  ///               P₁─P₂─
  void fix_core2(const Fibres<T>& p2) {
    for (Index i = 0; i < terms_->size(); ++i) gram_right(p2, parts_[i].middle, parts_[i].left);
  }

  /// out = Σ   A──B──C
  ///           │  │  │
  ///           P₁─P₂─
  void onto_core3(Fibres<T>& out) {
    for (Index i = 0; i < terms_->size(); ++i) {
      multiply_left(parts_[i].left.view(), (*terms_)[i].core(2), out, first_or_later(i));
    }
  }

 private:
  struct Parts {
    SmallMatrix<T> right;  // CᵀQ₃
    Fibres<T> middle;      // (P₁ᵀA) B
    SmallMatrix<T> left;   // P₂ᵀ middle
  };

  static Update first_or_later(Index term) { return term == 0 ? Update::assign : Update::add; }

  const TermList<T>* terms_ = nullptr;
  std::vector<Parts> parts_;
  SmallMatrix<T> overlap_;
  Fibres<T> spare_;
};

}  // namespace ttkin::detail
