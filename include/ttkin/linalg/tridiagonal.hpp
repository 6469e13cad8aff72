#pragma once

#include <ttkin/error.hpp>
#include <ttkin/linalg/pointwise.hpp>
#include <ttkin/linalg/shuffles.hpp>

namespace ttkin {

template <class T>
struct Tridiagonal;

namespace detail {

template <class T>
void require_size(const Tridiagonal<T>& a, Index n) {
  require(n >= 1 && a.size() == n && a.lower.size() == n - 1 && a.upper.size() == n - 1,
          "a tridiagonal matrix has diagonals of ", a.lower.size(), ", ", a.size(), " and ", a.upper.size(),
          " entries; for vectors of ", n, " give n - 1, n and n - 1, with n >= 1");
}

}  // namespace detail

/// An n × n tridiagonal matrix A.
template <class T>
struct Tridiagonal {
  Vector<T> lower;     ///< A(k+1, k)
  Vector<T> diagonal;  ///< A(k, k)
  Vector<T> upper;     ///< A(k, k+1)

  /// With bands of the right lengths, to be filled.
  static Tridiagonal zero(Index n) {
    detail::require(n >= 1, "a tridiagonal matrix has size ", n, "; give 1 or more");
    return {Vector<T>::Zero(n - 1), Vector<T>::Zero(n), Vector<T>::Zero(n - 1)};
  }

  Index size() const { return diagonal.size(); }                       ///< n
  Tridiagonal transposed() const { return {upper, diagonal, lower}; }  ///< Aᵀ

  /// A X, for an X of n rows.
  Matrix<T> operator*(const Matrix<T>& x) const {
    detail::require_size(*this, x.rows());
    const Index inner = size() - 1;
    Matrix<T> y = diagonal.asDiagonal() * x;
    y.bottomRows(inner) += lower.asDiagonal() * x.topRows(inner);
    y.topRows(inner) += upper.asDiagonal() * x.bottomRows(inner);
    return y;
  }

  /// With all n² entries.
  Matrix<T> dense() const { return *this * Matrix<T>::Identity(size(), size()); }
};

namespace detail {

/// Sets the diagonal so that each column sums to zero.
template <class T>
void balance_columns(Tridiagonal<T>& j) {
  const Index faces = j.lower.size();
  j.diagonal.resize(faces + 1);
  T* diagonal = j.diagonal.data();
  const T* lower = j.lower.data();
  const T* upper = j.upper.data();
  const auto store_at = [=](Index k) { store(diagonal + k + 1, -load(lower + k + 1) - load(upper + k)); };
  if (!cover_with_packs<T>(faces - 1, store_at)) {
    for (Index k = 1; k < faces; ++k) diagonal[k] = -lower[k] - upper[k - 1];
  }
  diagonal[0] = faces > 0 ? -lower[0] : 0;
  if (faces > 0) diagonal[faces] = -upper[faces - 1];
}

/// A tridiagonal matrix in the kernels' layout: row k is lower[k], diagonal[k], upper[k], each padded.
template <class T>
class Bands {
 public:
  void assign(const Tridiagonal<T>& a, T factor) {
    const Index n = a.size();
    reshape(rows_, 1, n, 3);
    const auto scaled_copy = [factor](const T* from, Index count, T* to) {
      if (cover_with_packs<T>(count, [=](Index k) { store(to + k, factor * load(from + k)); })) return;
      for (Index k = 0; k < count; ++k) to[k] = factor * from[k];
    };
    scaled_copy(a.lower.data(), n - 1, fibre(rows_, 0) + 1);
    scaled_copy(a.diagonal.data(), n, fibre(rows_, 1));
    scaled_copy(a.upper.data(), n - 1, fibre(rows_, 2));
  }

  Index size() const { return rows_.size(); }
  bool is_finite() const { return all_finite(rows_); }
  const T* lower() const { return fibre(rows_, 0); }
  const T* diagonal() const { return fibre(rows_, 1); }
  const T* upper() const { return fibre(rows_, 2); }

  /// The rows from k on, times the fibre whose entry k is at x.
  [[gnu::always_inline]] Pack<T> product(const T* x, Index k) const {
    return load(lower() + k) * load_beside<-1>(x) + load(diagonal() + k) * load(x) +
           load(upper() + k) * load_beside<1>(x);
  }

  /// Multiplies each fibre by the matrix.
  void apply(const Fibres<T>& in, Fibres<T>& out, Update update = Update::assign) const {
    transform_fibres(in, out, update, [this](const T* x, Index k) { return product(x, k); });
  }

  /// Adds the product on a stretch of the fibres that begins at row `first`.
  void add_stretch(const Unfolding<const T>& in, Index first, const Unfolding<T>& out) const {
    constexpr int packs = kVectorRegisters / 8;
    Index k = 0;
    for (; k + packs * kLanes<T> <= in.length; k += packs * kLanes<T>) add_rows<packs>(in, k, first + k, out);
    for (; k < in.length; k += kLanes<T>) add_rows<1>(in, k, first + k, out);
  }

 private:
  /// Holds `Packs` vectors of the matrix's rows in registers, and goes through all fibres from entry k.
  template <int Packs>
  void add_rows(const Unfolding<const T>& in, Index k, Index row, const Unfolding<T>& out) const {
    constexpr Index lanes = kLanes<T>;
    Pack<T> l[Packs], d[Packs], u[Packs];
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p < Packs; ++p) {
      l[p] = load(lower() + row + p * lanes);
      d[p] = load(diagonal() + row + p * lanes);
      u[p] = load(upper() + row + p * lanes);
    }
    for (Index s = 0; s < in.segments; ++s) {
      const T* x = in.data + s * in.segment_step + k;
      T* y = out.data + s * out.segment_step + k;
      for (Index n = in.columns; n > 0; --n, x += in.column_step, y += out.column_step) {
        Pack<T> sum[Packs];  // stored only after all loads, so that the vectors of x are loaded once
        TTKIN_DETAIL_UNROLL
        for (int p = 0; p < Packs; ++p) {
          const T* at = x + p * lanes;
          sum[p] =
              load(y + p * lanes) + l[p] * load_beside<-1>(at) + d[p] * load(at) + u[p] * load_beside<1>(at);
        }
        TTKIN_DETAIL_UNROLL
        for (int p = 0; p < Packs; ++p) store(y + p * lanes, sum[p]);
      }
    }
  }

  Fibres<T> rows_;
};

}  // namespace detail
}  // namespace ttkin
