#pragma once

#include <ttkin/error.hpp>
#include <ttkin/linalg/fibres.hpp>
#include <ttkin/linalg/simd.hpp>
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
  void compute(SmallView<T> a) {
    n_ = a.rows;
    if (2 * n_ > stack_.size()) stack_ = Fibres<T>(1, 2 * n_, n_);
    T scale = 0;
    T poison = 0;
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < n_; ++i) {
        scale = std::max(scale, std::abs(a(i, j)));
        poison += 0 * a(i, j);
      }
    }
    if (poison != 0) fail<NumericalError>("a projected operator is not finite");
    if (scale < std::numeric_limits<T>::min()) scale = 1;
    const T inverse = 1 / scale;
    for (Index j = 0; j < n_; ++j) {
      std::fill_n(fibre(stack_, j), length(stack_), T(0));
      for (Index i = 0; i < n_; ++i) at(i, j) = a(i, j) * inverse;
      at(n_ + j, j) = 1;
    }
    reduce_to_hessenberg();
    iterate();
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < n_; ++i) at(i, j) = i <= j + 1 ? at(i, j) * scale : 0;
    }
  }

  SmallView<T> w() const { return {fibre(stack_, 0), n_, n_, 1, stride(stack_)}; }
  SmallView<T> u() const { return {fibre(stack_, 0) + n_, n_, n_, 1, stride(stack_)}; }

 private:
  static constexpr T kNegligible = std::numeric_limits<T>::epsilon();  // entries are scaled to at most 1

  T& at(Index i, Index j) { return fibre(stack_, j)[i]; }

  /// The similarity by the reflector, on indices k..k+M−1, that takes v to a multiple of its first axis.
  /// Those rows are zero left of `first_column`.
  template <int M>
  void reflect(Index k, std::array<T, M> v, Index first_column) {
    T tail = 0;
    for (int m = 1; m < M; ++m) tail += v[m] * v[m];
    if (tail < std::numeric_limits<T>::min() / kNegligible) return;
    const T beta = -std::copysign(std::sqrt(v[0] * v[0] + tail), v[0]);
    v[0] -= beta;
    const T tau = -1 / (beta * v[0]);
    for (Index j = first_column; j < n_; ++j) {
      T* x = &at(k, j);
      T dot = v[0] * x[0];
      TTKIN_DETAIL_UNROLL
      for (int m = 1; m < M; ++m) dot += v[m] * x[m];
      TTKIN_DETAIL_UNROLL
      for (int m = 0; m < M; ++m) x[m] -= dot * (tau * v[m]);
    }
    for (Index i = 0; i < 2 * n_; i += kLanes<T>) {
      Pack<T> dot = v[0] * load(&at(i, k));
      TTKIN_DETAIL_UNROLL
      for (int m = 1; m < M; ++m) dot += v[m] * load(&at(i, k + m));
      TTKIN_DETAIL_UNROLL
      for (int m = 0; m < M; ++m) store(&at(i, k + m), load(&at(i, k + m)) - dot * (tau * v[m]));
    }
  }

  /// Zeroes the one or two entries of column j below row k, up to row `last`.
  void eliminate(Index k, Index j, Index last) {
    if (k + 2 <= last) {
      reflect<3>(k, {at(k, j), at(k + 1, j), at(k + 2, j)}, j);
      at(k + 2, j) = 0;
    } else {
      reflect<2>(k, {at(k, j), at(k + 1, j)}, j);
    }
    at(k + 1, j) = 0;
  }

  void reduce_to_hessenberg() {
    for (Index j = 0; j + 2 < n_; ++j) {
      for (Index last = n_ - 1; last > j + 1; last -= 2) eliminate(std::max(last - 2, j + 1), j, last);
    }
  }

  void iterate() {
    int sweeps = 0;
    for (Index last = n_ - 1; last > 0;) {
      Index first = last;
      while (first > 0 && std::abs(at(first, first - 1)) > kNegligible) --first;
      if (first > 0) at(first, first - 1) = 0;
      if (first + 1 >= last) {
        if (first < last) standardize(first);
        last = first - 1;
        sweeps = 0;
      } else if (++sweeps > 1000) {
        fail<NumericalError>("the Schur iteration did not converge on a matrix of size ", n_);
      } else {
        chase_bulge(first, last, sweeps);
      }
    }
  }

  /// One sweep over rows first..last. The two shifts are the eigenvalues of [a b; c d], the trailing block;
  /// every tenth sweep displaces them, which breaks the cycles that permutation-like matrices fall into.
  void chase_bulge(Index first, Index last, int sweep) {
    T a = at(last - 1, last - 1);
    T d = at(last, last);
    T bc = at(last - 1, last) * at(last, last - 1);
    if (sweep % 10 == 0) {
      const T size = std::abs(at(last, last - 1)) + std::abs(at(last - 1, last - 2));
      a = d = (sweep % 20 == 0 ? at(first, first) : d) + T(0.7) * size;
      bc = T(-0.4) * size * size;
    }
    const T top = at(first, first);
    const T below = at(first + 1, first);
    reflect<3>(first,
               {((top - a) * (top - d) - bc) / below + at(first, first + 1),
                (at(first + 1, first + 1) - a) + (top - d), at(first + 2, first + 1)},
               first);
    for (Index k = first + 1; k < last; ++k) eliminate(k, k - 1, last);
  }

  /// Gives the block at k equal diagonal entries if its eigenvalues are complex, else makes it triangular.
  void standardize(Index k) {
    const auto half_gap = [&] { return (at(k, k) - at(k + 1, k + 1)) / 2; };
    const auto discriminant = [&] { return half_gap() * half_gap() + at(k, k + 1) * at(k + 1, k); };
    if (discriminant() < 0) {
      const T sum = at(k, k + 1) + at(k + 1, k);
      const T gap = 2 * half_gap();
      reflect<2>(k, {std::sqrt(sum * sum + gap * gap) + std::abs(sum), sum < 0 ? gap : -gap}, k);
      at(k, k) = at(k + 1, k + 1) = (at(k, k) + at(k + 1, k + 1)) / 2;
      if (discriminant() < 0) return;
    }
    reflect<2>(k, {half_gap() + std::copysign(std::sqrt(discriminant()), half_gap()), at(k + 1, k)}, k);
    at(k + 1, k) = 0;
  }

  Index n_ = 0;
  Fibres<T> stack_;  // W above U, so that one loop reflects the columns of both
};

}  // namespace ttkin::detail
