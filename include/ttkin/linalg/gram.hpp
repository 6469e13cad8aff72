#pragma once

#include <ttkin/linalg/fibres.hpp>
#include <ttkin/linalg/simd.hpp>
#include <ttkin/linalg/small_matrix.hpp>

namespace ttkin::detail {

/// A register tile of Rows × Cols dot products, written to the column-major `out`.
template <int Rows, int Cols, class T>
[[gnu::noinline]] void gram_tile(const Unfolding<const T>& x, const Unfolding<const T>& y, T* out,
                                 Index out_step) {
  Pack<T> sum[Cols][Rows] = {};
  for (Index s = 0; s < x.segments; ++s) {
    const T* xs = x.data + s * x.segment_step;
    const T* ys = y.data + s * y.segment_step;
    for (Index k = 0; k < x.length; k += kLanes<T>) {
      Pack<T> held[Rows];
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < Rows; ++i) held[i] = load(xs + i * x.column_step + k);
      TTKIN_DETAIL_UNROLL
      for (int j = 0; j < Cols; ++j) {
        const Pack<T> passing = load(ys + j * y.column_step + k);
        TTKIN_DETAIL_UNROLL
        for (int i = 0; i < Rows; ++i) sum[j][i] += held[i] * passing;
      }
    }
  }
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < Cols; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < Rows; ++i) out[i + j * out_step] = sum_lanes<T>(sum[j][i]);
  }
}

/// out = xᵀ y, for tall x and y. 2·rows·x.columns·y.columns flops.
template <class T>
[[gnu::noinline]] void gram(const Unfolding<const T>& x, const Unfolding<const T>& y, SmallMatrix<T>& out) {
  constexpr int max_rows = kVectorRegisters == 32 ? 5 : 3;
  constexpr int max_cols = kVectorRegisters == 32 ? 5 : 4;
  out.resize(x.columns, y.columns);
  for_each_tile<max_cols>(y.columns, [&](Index j, auto cols) {
    for_each_tile<max_rows>(x.columns, [&](Index i, auto rows) {
      gram_tile<decltype(rows)::value, decltype(cols)::value>(
          x.middle_columns(i, rows), y.middle_columns(j, cols), &out(i, j), x.columns);
    });
  });
}

/// out(b, c) = Σ_{a,k} x(a, k, b) y(a, k, c)
template <class T>
void gram_right(const Fibres<T>& x, const Fibres<T>& y, SmallMatrix<T>& out) {
  gram(by_right(x), by_right(y), out);
}

/// out(a, c) = Σ_{k,b} x(a, k, b) y(c, k, b)
template <class T>
void gram_left(const Fibres<T>& x, const Fibres<T>& y, SmallMatrix<T>& out) {
  gram(by_left(x), by_left(y), out);
}

}  // namespace ttkin::detail
