#pragma once

#include <ttkin/linalg/narrow_qr.hpp>
#include <ttkin/linalg/triangular.hpp>

// X = Q R for a core seen as a tall matrix X, of N or rN rows and r columns. Q replaces X, and R is r × r.
//
// Trains are usually rank-deficient, since they carry directions of no weight. Cholesky's and Gram and
// Schmidt's QR would then break down or lose orthogonality, so this is Householder's.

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
      const Pack<T> reflector = load_once(v + k);
      Pack<T> leader{};
      T* column = x.data + k;
      TTKIN_DETAIL_UNROLL
      for (int c = 0; c < Columns; ++c, column = opaque(column + step)) {
        const Pack<T> reflected = load(column) - weight[c] * reflector;
        store(column, reflected);
        if (c == 0) leader = load_once(next + k);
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
  void factor(const Unfolding<T>& x) {
    static constexpr auto kernels = table_of<kNarrow>([](auto n) { return &narrow_qr<n(), T>; });
    if (x.columns > kNarrow || x.columns > x.size) return factor_wide(x);
    r_.resize(x.columns, x.columns);
    kernels[x.columns - 1](x, &r_(0, 0));
  }

  [[gnu::noinline]] void factor_wide(const Unfolding<T>& x) {
    const Index rank = std::min(x.columns, x.rows());
    const Index top = std::min(first_pivot_row(x, rank), x.rows() - rank);
    r_.set_zero(rank, x.columns);
    taus_.resize(rank, 1);
    gram(x.middle_columns(0, 1).as_const(), x.as_const(), dots_);
    for (Index j = 0; j < rank; ++j) reflect(x.middle_columns(j, x.columns - j), top + j, j);

    // Q = E − V S V₁ᵀ, where E and V₁ are the identity's and V's pivot rows. S⁻¹ is VᵀV above its diagonal
    // and 1/τ on it, so each column of −S V₁ᵀ comes by back substitution.
    const Unfolding<const T> v = x.middle_columns(0, rank).as_const();
    if (rank > 1) gram(v.middle_columns(0, rank - 1), v.middle_columns(1, rank - 1), dots_, true);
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

  /// Turns the first column of x, number j of all, into its reflector's v, and reflects the others.
  void reflect(const Unfolding<T>& x, Index pivot, Index j) {
    T* row = &x(pivot, 0);
    const T scale = dots_are_safe(&dots_(0, 0), x.columns) ? 1 : normalize_first_column(x, &dots_(0, 0));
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

  SmallMatrix<T> r_, taus_, dots_, weights_, mix_;
};

}  // namespace ttkin::detail
