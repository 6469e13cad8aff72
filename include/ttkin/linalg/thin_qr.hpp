#pragma once

#include <ttkin/linalg/combine.hpp>
#include <ttkin/linalg/gram.hpp>

#include <cmath>
#include <limits>

namespace ttkin::detail {

/// Householder QR of an unfolding. Q has orthonormal columns whatever the rank of the input.
///
/// The reflectors I − τ v vᵀ are gathered as I − V S Vᵀ with S upper triangular, so all the long loops are
/// the two fibre kernels, and Q comes from one product.
template <class T>
class ThinQr {
 public:
  /// x(a, k, b) = Σ_i q(a, k, i) R(i, b). Destroys x.
  void factor_right(Fibres<T>& x, Fibres<T>& q) {
    reshape(q, x.left(), x.size(), std::min(x.right(), x.left() * x.size()));
    factor(by_right(x), by_right(q));
  }

  /// x(a, k, b) = Σ_i R(i, a) q(i, k, b). Destroys x.
  void factor_left(Fibres<T>& x, Fibres<T>& q) {
    reshape(q, std::min(x.left(), x.size() * x.right()), x.size(), x.right());
    factor(by_left(x), by_left(q));
  }

  const SmallMatrix<T>& r() const { return r_; }

 private:
  /// Products with a column of this squared norm underflow only where the other column nearly does.
  static constexpr T kModerate = T(1e-6);

  void factor(const Unfolding<T>& x, const Unfolding<T>& q) {
    const Index rank = q.columns;
    r_.set_zero(rank, x.columns);
    s_.set_zero(rank, rank);
    for (Index j = 0; j < rank; ++j) {
      reflect(x, j);
      // Row j is final. Moving it to R lets the later dot products run over whole columns.
      for (Index c = j + 1; c < x.columns; ++c) r_(j, c) = std::exchange(x(j, c), T(0));
    }
    // Q = E − V S V₁ᵀ, with E the leading columns of the identity and V₁ the top square of V.
    mix_.resize(rank, rank);
    for (Index j = 0; j < rank; ++j) {
      for (Index i = 0; i < rank; ++i) {
        T sum = 0;
        for (Index c = i; c <= j; ++c) sum -= s_(i, c) * x(j, c);
        mix_(i, j) = sum;
      }
    }
    combine(x.middle_columns(0, rank).as_const(), mix_.view(), q, Update::assign);
    for (Index j = 0; j < rank; ++j) q(j, j) += 1;
  }

  /// Turns column j into its reflector's v, and reflects the columns after it.
  void reflect(const Unfolding<T>& x, Index j) {
    const Unfolding<const T> column = x.middle_columns(j, 1).as_const();
    gram(column, x.as_const(), dots_);
    T scale = 1;
    const T smallest = std::sqrt(std::numeric_limits<T>::min());
    bool in_range = dots_(0, j) >= smallest;
    for (Index c = j; c < x.columns; ++c) {
      const T size = std::abs(dots_(0, c));
      in_range = in_range && size <= 1 / smallest && (size >= smallest || dots_(0, j) >= kModerate);
    }
    if (!in_range && !std::isnan(dots_(0, j))) {
      scale = normalize(x, j);
      if (scale == 0) return;
      gram(column, x.as_const(), dots_);
    }
    const T alpha = x(j, j);
    const T beta = -std::copysign(std::sqrt(dots_(0, j)), alpha);
    const T tau = 1 / (beta * (beta - alpha));
    r_(j, j) = beta * scale;
    x(j, j) = alpha - beta;
    for (Index c = 0; c < x.columns; ++c) dots_(0, c) = tau * (dots_(0, c) - beta * x(j, c));  // τ vᵀx_c

    s_(j, j) = tau;
    for (Index c = 0; c < j; ++c) {
      for (Index i = 0; i <= c; ++i) s_(i, j) -= s_(i, c) * dots_(0, c);
    }
    const Index rest = x.columns - j - 1;
    if (rest > 0) {
      combine(column, dots_.view().block(0, j + 1, 1, rest), x.middle_columns(j + 1, rest), Update::subtract);
    }
  }

  /// Divides a column whose products would overflow or underflow by its largest entry, which it returns.
  static T normalize(const Unfolding<T>& x, Index j) {
    const auto entries = [&](Index s) {
      return Eigen::Map<Vector<T>>(x.segment(s).middle_columns(j, 1).data, x.size);
    };
    T largest = 0;
    for (Index s = 0; s < x.segments; ++s) largest = std::max(largest, entries(s).cwiseAbs().maxCoeff());
    if (largest < std::numeric_limits<T>::min()) return 0;
    for (Index s = 0; s < x.segments; ++s) entries(s) *= 1 / largest;
    return largest;
  }

  SmallMatrix<T> r_, s_, dots_, mix_;
};

}  // namespace ttkin::detail
