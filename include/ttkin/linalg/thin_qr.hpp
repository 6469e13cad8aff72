#pragma once

#include <ttkin/linalg/gram.hpp>
#include <ttkin/linalg/triangular.hpp>

#include <cmath>
#include <limits>

namespace ttkin::detail {

/// x_c ← x_c − weights[c]·v for `Columns` columns, and in the same pass dots[c] = next · x_c. `next` may be
/// the first of them.
template <int Columns, class T>
[[gnu::noinline]] void reflect_columns(const Unfolding<T>& x, const T* v, const T* next, const T* weights,
                                       T* dots) {
  Pack<T> weight[Columns];
  Pack<T> sum[Columns] = {};
  TTKIN_DETAIL_UNROLL
  for (int c = 0; c < Columns; ++c) weight[c] = broadcast(weights[c]);
  const Index step = x.column_step;
  for (Index s = 0; s < x.segments; ++s) {
    for (Index k = s * x.segment_step, end = k + x.length; k < end; k += kLanes<T>) {
      const Pack<T> reflector = load(v + k);
      Pack<T> leader{};
      T* column = x.data + k;
      TTKIN_DETAIL_UNROLL
      for (int c = 0; c < Columns; ++c, column = opaque(column + step)) {
        const Pack<T> reflected = load(column) - weight[c] * reflector;
        store(column, reflected);
        if (c == 0) leader = load(next + k);
        sum[c] += leader * reflected;
      }
    }
  }
  TTKIN_DETAIL_UNROLL
  for (int c = 0; c < Columns; ++c) dots[c] = sum_lanes<T>(sum[c]);
}

/// Householder QR of an unfolding. Q has orthonormal columns whatever the rank of the input.
///
/// Each reflector I − τ v vᵀ takes one pass over the columns after it. They are then gathered as I − V S Vᵀ,
/// with S upper triangular, so that Q comes from one product.
template <class T>
class ThinQr {
 public:
  /// Replaces x by the q of x(a, k, b) = Σ_i q(a, k, i) R(i, b).
  void factor_right(Fibres<T>& x) {
    factor(by_right(x));
    keep_leading(x, x.left(), r_.rows());
  }

  /// Replaces x by the q of x(a, k, b) = Σ_i R(i, a) q(i, k, b).
  void factor_left(Fibres<T>& x) {
    factor(by_left(x));
    keep_leading(x, r_.rows(), x.right());
  }

  const SmallMatrix<T>& r() const { return r_; }

 private:
  [[gnu::noinline]] void factor(const Unfolding<T>& x) {
    const Index rank = std::min(x.columns, x.rows());
    const Index top = first_pivot_row(x, rank);
    r_.set_zero(rank, x.columns);
    taus_.resize(rank, 1);
    take_dots(x);
    for (Index j = 0; j < rank; ++j) reflect(x.middle_columns(j, x.columns - j), top + j, j);

    // Q = E − V S V₁ᵀ, where E and V₁ are the identity's and V's pivot rows. S⁻¹ is VᵀV above its diagonal
    // and 1/τ on it, so each column of −S V₁ᵀ comes by back substitution.
    const Unfolding<const T> v = x.middle_columns(0, rank).as_const();
    if (rank > 1) gram_upper(v.middle_columns(0, rank - 1), v.middle_columns(1, rank - 1), dots_);
    mix_.set_zero(rank, rank);
    for (Index j = 0; j < rank; ++j) {
      const T* row = &v(top + j, 0);
      for (Index i = j; i >= 0; --i) {
        T sum = row[i * v.column_step];
        for (Index c = j; c > i; --c) sum += dots_(i, c - 1) * mix_(j, c);
        mix_(j, i) = -taus_(i, 0) * sum;
      }
    }
    multiply_upper(x.middle_columns(0, rank), mix_.transposed());
    for (Index j = 0; j < rank; ++j) x(top + j, j) += 1;
  }

  /// Rounding errors gather on the pivot rows, and fill the spare columns of a deficient Q. So the rows are
  /// taken where x is large: far out in a tail, they would swamp its high moments.
  static Index first_pivot_row(const Unfolding<T>& x, Index rank) {
    const Index step = x.size < 32 ? 1 : 4;
    Index peak = 0;
    T largest = 0;
    for (Index k = 0; k < x.size; k += step) {
      if (std::abs(x.data[k]) > largest) largest = std::abs(x.data[peak = k]);
    }
    return std::clamp<Index>((largest > 0 ? peak : x.size / 2) - rank / 2, 0, x.rows() - rank);
  }

  /// Of the first column with each.
  void take_dots(const Unfolding<T>& x) { gram(x.middle_columns(0, 1).as_const(), x.as_const(), dots_); }

  /// Turns the first column of x, number j of all, into its reflector's v, and reflects the others.
  void reflect(const Unfolding<T>& x, Index pivot, Index j) {
    T* row = &x(pivot, 0);
    const T scale = dots_are_safe(x.columns) ? 1 : normalize(x);
    const T alpha = row[0];
    const T beta = -std::copysign(std::sqrt(dots_(0, 0)), alpha);
    const T tau = taus_(j, 0) = scale == 0 ? 0 : 1 / (beta * (beta - alpha));
    r_(j, j) = beta * scale;
    // The pivot row is final. Moving it to R lets the later dot products run over whole columns.
    weights_.resize(x.columns, 1);
    for (Index c = 1; c < x.columns; ++c) {
      T& entry = row[c * x.column_step];
      weights_(c, 0) = tau * (dots_(0, c) - beta * entry);  // τ vᵀx_c
      r_(j, j + c) = std::exchange(entry, T(0)) - weights_(c, 0) * (alpha - beta);
    }
    row[0] = 0;
    for_each_tile<kMaxOutputs>(x.columns - 1, [&](Index c, auto columns) {
      reflect_columns<columns()>(x.middle_columns(c + 1, columns), x.data, x.data + x.column_step,
                                 &weights_(c + 1, 0), &dots_(0, c));
    });
    row[0] = alpha - beta;
  }

  /// Whether the first column's products can have neither overflowed nor lost digits to underflow.
  bool dots_are_safe(Index count) const {
    const T smallest = std::sqrt(std::numeric_limits<T>::min());
    const bool moderate =
        dots_(0, 0) >= T(1e-6);  // then a product underflows only where the other column nearly does
    for (Index c = 0; c < count; ++c) {
      const T size = std::abs(dots_(0, c));
      if (!(size <= 1 / smallest && (moderate || size >= smallest))) return std::isnan(dots_(0, 0));
    }
    return true;
  }

  /// Divides the first column by its largest entry, which it returns, and takes its products anew.
  [[gnu::noinline]] T normalize(const Unfolding<T>& x) {
    const auto entries = [&](Index s) { return Eigen::Map<Vector<T>>(x.data + s * x.segment_step, x.size); };
    T largest = 0;
    for (Index s = 0; s < x.segments; ++s) largest = std::max(largest, entries(s).cwiseAbs().maxCoeff());
    if (largest < std::numeric_limits<T>::min()) return 0;
    for (Index s = 0; s < x.segments; ++s) entries(s) *= 1 / largest;
    take_dots(x);
    return largest;
  }

  SmallMatrix<T> r_, taus_, dots_, weights_, mix_;
};

}  // namespace ttkin::detail
