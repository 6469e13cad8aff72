#pragma once

#include <ttkin/error.hpp>
#include <ttkin/linalg/fibres.hpp>
#include <ttkin/linalg/schur_blocks.hpp>
#include <ttkin/linalg/small_matrix.hpp>

#include <array>
#include <cmath>
#include <limits>

namespace ttkin::detail {

/// A = U W Uᵀ with U orthogonal and W upper triangular but for 2 × 2 blocks [a b; c a], bc < 0, one for each
/// complex pair of eigenvalues. Francis's double-shift iteration.
///
/// Eigen's RealSchur is not used because a step needs four of these per cell: it allocates when the rank
/// changes, leaves the blocks unstandardised, and is slower at these sizes (see the benchmarks).
template <class T>
class RealSchur {
 public:
  [[gnu::noinline]] void compute(const SmallView<T>& a) {
    n_ = a.rows;
    if (2 * n_ > stack_.size()) stack_ = Fibres<T>(1, 2 * n_, n_ + 1);
    bool done = false;
    if (n_ <= 3) with_constant<3>(n_, [&](auto n) { done = compute_directly<n>(a); });
    if (!done) compute_by_iteration(a);
  }

  SmallView<T> w() const { return {fibre(stack_, 0), n_, n_, 1, stride(stack_)}; }
  SmallView<T> u() const { return {fibre(stack_, 0) + n_, n_, n_, 1, stride(stack_)}; }

 private:
  using Triple = std::array<T, 3>;
  using Columns = SchurStack<T>;

  /// In registers. False if the matrix needs the iteration after all.
  template <int N>
  bool compute_directly(const SmallView<T>& a) {
    T values[2 * N * N] = {};
    const Columns w{values, 2 * N};
    T scale = std::numeric_limits<T>::min();
    T poison = 0;
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < N * N; ++i) {
      scale = std::max(scale, std::abs(a(i % N, i / N)));
      poison += 0 * a(i % N, i / N);
    }
    if (poison != 0) return false;
    const T inverse = N == 1 ? 1 : 1 / scale;
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < N * N; ++i) w(i % N, i / N) = a(i % N, i / N) * inverse;
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < N; ++i) w(N + i, i) = 1;
    if constexpr (N == 3) {
      if (!deflate_real_eigenvalue(w)) return false;
    }
    if constexpr (N > 1) standardize_block<N>(w, N, N - 2);
    const Columns out = columns();
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < N * N; ++i) {
      out(i % N, i / N) = w(i % N, i / N) * (N == 1 ? 1 : scale);
      out(N + i % N, i / N) = w(N + i % N, i / N);
    }
    return true;
  }

  [[gnu::noinline]] void compute_by_iteration(const SmallView<T>& a) {
    const T scale = take(a);
    reduce_to_hessenberg();
    iterate();
    const Columns w = columns();
    for (Index k = 0; k + 1 < n_; ++k) {
      if (w(k + 1, k) != 0) standardize_block<0>(w, n_, k++);
    }
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i <= std::min(j + 1, n_ - 1); ++i) w(i, j) *= scale;
    }
  }

  Columns columns() { return {fibre(stack_, 0), stride(stack_)}; }

  /// Starts from W = A/scale and U = I, and returns the scale.
  T take(const SmallView<T>& a) {
    T scale = 0;
    T poison = 0;
    for (Index j = 0; j < n_; ++j) {
      T largest = 0;
      T sum = 0;
      for (Index i = 0; i < n_; ++i) {
        largest = std::max(largest, std::abs(a(i, j)));
        sum += 0 * a(i, j);
      }
      scale = std::max(scale, largest);
      poison += sum;
    }
    if (poison != 0) fail<NumericalError>("a projected operator is not finite");
    if (scale < std::numeric_limits<T>::min()) scale = 1;
    const T inverse = 1 / scale;
    const Columns w = columns();
    for (Index j = 0; j <= n_; ++j) {  // a reflector of two rows reads one column more
      for (Index i = 0; i < 2 * n_; i += kLanes<T>) store(&w(i, j), unit_vector(n_ + j - i));
      for (Index i = 0; i < n_ && j < n_; ++i) w(i, j) = a(i, j) * inverse;
    }
    return scale;
  }

  /// 1 in this lane, if there is such a one.
  static Pack<T> unit_vector(Index lane) {
    return lane_numbers<T>() == static_cast<T>(lane) ? broadcast(T(1)) : Pack<T>{};
  }

  /// The similarity by a reflector on `size` (2 or 3) indices from k. Those rows are zero left of `first`,
  /// but for the reflector's own v in column first − 1, if `clears`.
  ///
  /// Columns are only ever stored as whole vectors: reading one after storing its entries stalls a processor.
  [[gnu::always_inline]] void reflect(const Reflector<T>& h, Index k, Index size, Index first, bool clears) {
    constexpr Index lanes = kLanes<T>;
    constexpr int most_packs = lanes == 1 ? 3 : 2;
    const Columns w = columns();
    const Index n = n_;
    const Index top = k & -lanes;
    const Index packs = (k + size - 1 - top) / lanes + 1;
    Pack<T> u[most_packs] = {};
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p < most_packs; ++p) {
      if (p >= packs) break;
      const Pack<T> place = lane_numbers<T>() + static_cast<T>(top + p * lanes - k);
      const Pack<T> rest = place == T(1) ? broadcast(h.u[1]) : place == T(2) ? broadcast(h.u[2]) : Pack<T>{};
      u[p] = h.tau * (place == T(0) ? broadcast(h.u[0]) : rest);
      if (!clears) continue;
      T* cleared = &w(top + p * lanes, first - 1);
      const Pack<T> kept = place * (place - static_cast<T>(size)) < Pack<T>{} ? Pack<T>{} : load(cleared);
      store(cleared, place == T(0) ? broadcast(h.beta) : kept);
    }
    for (Index j = first; j < n; ++j) {
      const T* x = &w(k, j);
      const Pack<T> dot = h.u[2] * broadcast(x[2]) + h.u[1] * broadcast(x[1]) + h.u[0] * broadcast(x[0]);
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p < most_packs; ++p) {
        if (p < packs) store(&w(top + p * lanes, j), load(&w(top + p * lanes, j)) - dot * u[p]);
      }
    }
    for (Index i = 0; i < 2 * n; i += lanes) {
      const Pack<T> x[3] = {load(&w(i, k)), load(&w(i, k + 1)), load(&w(i, k + 2))};
      const Pack<T> dot = h.u[0] * x[0] + h.u[1] * x[1] + h.u[2] * x[2];
      TTKIN_DETAIL_UNROLL
      for (int m = 0; m < 3; ++m) store(&w(i, k + m), x[m] - dot * (h.tau * h.u[m]));
    }
  }

  void reduce_to_hessenberg() {
    const Columns w = columns();
    for (Index j = 0; j + 2 < n_; ++j) {
      T below = w(n_ - 1, j);
      for (Index last = n_ - 1; last > j + 1; last -= 2) {
        const Index k = std::max(last - 2, j + 1);
        const Reflector<T> h(k + 2 == last ? Triple{w(k, j), w(k + 1, j), below} : Triple{w(k, j), below, 0});
        reflect(h, k, last - k + 1, j + 1, true);
        below = h.beta;
      }
    }
  }

  /// Leaves blocks of size 1 and 2 on the diagonal.
  void iterate() {
    const Columns w = columns();
    int sweeps = 0;
    for (Index last = n_ - 1; last > 0;) {
      Index first = last;
      while (first > 0 && std::abs(w(first, first - 1)) > kNegligible<T>) --first;
      if (first > 0 && w(first, first - 1) != 0) w(first, first - 1) = 0;
      if (first + 1 >= last) {
        last = first - 1;
        sweeps = 0;
      } else if (++sweeps > 1000) {
        fail<NumericalError>("the Schur iteration did not converge on a matrix of size ", n_);
      } else {
        chase_bulge(first, last, first_bulge(first, last, sweeps));
      }
    }
  }

  /// The first column of (W − s₁)(W − s₂) on rows first..last. The two shifts are the eigenvalues of the
  /// trailing block [a b; c d]; every tenth sweep displaces them, which breaks the cycles that
  /// permutation-like matrices fall into.
  Triple first_bulge(Index first, Index last, int sweep) {
    const Columns w = columns();
    T a = w(last - 1, last - 1);
    T d = w(last, last);
    T bc = w(last - 1, last) * w(last, last - 1);
    if (sweep % 10 == 0) {
      const T size = std::abs(w(last, last - 1)) + std::abs(w(last - 1, last - 2));
      a = d = (sweep % 20 == 0 ? w(first, first) : d) + T(0.7) * size;
      bc = T(-0.4) * size * size;
    }
    const T top = w(first, first);
    const T below = w(first + 1, first);
    return {((top - a) * (top - d) - bc) + w(first, first + 1) * below,
            ((w(first + 1, first + 1) - a) + (top - d)) * below, w(first + 2, first + 1) * below};
  }

  /// One sweep. The next bulge is column k of H W H. As H e_k = v/β, that is H (W v)/β, which need not wait
  /// for W to be reflected.
  void chase_bulge(Index first, Index last, Triple v) {
    const Columns w = columns();
    for (Index k = first; k < last; ++k) {
      const Reflector<T> h(v);
      const bool is_triple = k + 1 < last;
      Triple next{};
      if (is_triple && h.tau == 0) {
        next = {w(k + 1, k), w(k + 2, k), 0};
      } else if (is_triple) {
        const auto row = [&](Index i) { return w(i, k) * v[0] + w(i, k + 1) * v[1] + w(i, k + 2) * v[2]; };
        const Triple y{row(k), row(k + 1), row(k + 2)};
        const T share = h.tau * (h.u[2] * y[2] + h.u[1] * y[1] + h.u[0] * y[0]);
        const T per_beta = -h.tau * h.u[0];
        next = {(y[1] - share * v[1]) * per_beta, (y[2] - share * v[2]) * per_beta,
                k + 3 <= last ? w(k + 3, k + 2) * v[2] * per_beta : 0};
      }
      reflect(h, k, is_triple ? 3 : 2, k, k > first);
      v = next;
    }
  }

  Index n_ = 0;
  Fibres<T> stack_;  // W above U, so that one loop reflects the columns of both
};

}  // namespace ttkin::detail
