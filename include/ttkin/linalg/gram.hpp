#pragma once

#include <ttkin/linalg/fibres.hpp>
#include <ttkin/linalg/shuffles.hpp>
#include <ttkin/linalg/small_matrix.hpp>

namespace ttkin::detail {

/// A register tile of Rows × Cols dot products, whose lanes are not yet summed: Rows·Cols vectors at
/// `partial`.
template <int Rows, int Cols, class T>
[[gnu::noinline]] void gram_tile(const Unfolding<const T>& x, const Unfolding<const T>& y, T* partial,
                                 bool adds) {
  Pack<T> sum[Cols][Rows] = {};
  if (adds) {
    TTKIN_DETAIL_UNROLL
    for (int j = 0; j < Cols; ++j) {
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < Rows; ++i) sum[j][i] = load(partial + (i + Rows * j) * kLanes<T>);
    }
  }
  struct Loop {
    Index count, x_step, y_step;
  };
  Loop inner{x.length / kLanes<T>, kLanes<T>, kLanes<T>};
  Loop outer{x.segments, x.segment_step, y.segment_step};
  if (outer.count > inner.count) std::swap(inner, outer);
  const Index x_step = x.column_step;
  const Index y_step = y.column_step;
  for (Index s = 0; s < outer.count; ++s) {
    const T* xs = x.data + s * outer.x_step;
    const T* ys = y.data + s * outer.y_step;
    for (Index n = inner.count; n > 0; --n, xs = opaque(xs + inner.x_step), ys = opaque(ys + inner.y_step)) {
      Pack<T> held[Rows];
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < Rows; ++i) held[i] = load(xs + i * x_step);
      TTKIN_DETAIL_UNROLL
      for (int j = 0; j < Cols; ++j) {
        const Pack<T> passing = load(ys + j * y_step);
        TTKIN_DETAIL_UNROLL
        for (int i = 0; i < Rows; ++i) sum[j][i] += held[i] * passing;
      }
    }
  }
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < Cols; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < Rows; ++i) store(partial + (i + Rows * j) * kLanes<T>, sum[j][i]);
  }
}

inline constexpr int kGramRows = kVectorRegisters == 32 ? 5 : 3;
inline constexpr int kGramCols = kVectorRegisters == 32 ? 5 : 4;

template <class T>
inline constexpr Index kGramTileValues = kLanes<T>* kGramRows* kGramCols;

/// Calls body(i, j, rows, cols) for the register tiles of a Gram matrix.
template <class Body>
[[gnu::always_inline]] inline void for_each_gram_tile(Index rows, Index cols, const Body& body) {
  for (Index j = 0, width = 0; j < cols; j += width) {
    width = tile_size<kGramCols>(cols - j);
    for (Index i = 0, height = 0; i < rows; i += height) {
      height = tile_size<kGramRows>(rows - i);
      body(i, j, height, width);
    }
  }
}

template <class T>
void gram_any_tile(const Unfolding<const T>& x, const Unfolding<const T>& y, T* partial, bool adds) {
  static constexpr auto kernels = table_of<kGramRows * kGramCols>(
      [](auto n) { return &gram_tile<(n() - 1) % kGramRows + 1, (n() - 1) / kGramRows + 1, T>; });
  kernels[x.columns - 1 + kGramRows * (y.columns - 1)](x, y, partial, adds);
}

/// Sums the lanes of a tile's vectors into a column-major block.
template <class T>
void finish_gram_tile(const T* partial, Index rows, Index cols, T* out, Index out_step) {
  const Index count = rows * cols;
  T sums[kGramRows * kGramCols];
  T* target = cols == 1 || out_step == rows ? out : sums;
  Index done = 0;
  for (; done + kLanes<T> <= count; done += kLanes<T>)
    store(target + done, sums_of_packs(partial + done * kLanes<T>));
  for (; done < count; ++done) target[done] = sum_lanes<T>(load(partial + done * kLanes<T>));
  if (target == out) return;
  for (Index j = 0; j < cols; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < kGramRows; ++i) {
      if (i < rows) out[i + j * out_step] = sums[i + j * rows];
    }
  }
}

/// out = xᵀ y, for tall x and y. 2·rows·x.columns·y.columns flops.
template <class T>
void gram(const Unfolding<const T>& x, const Unfolding<const T>& y, SmallMatrix<T>& out) {
  out.resize(x.columns, y.columns);
  alignas(kPackBytes) T partial[kGramTileValues<T>];
  if (x.columns <= kGramRows && y.columns <= kGramCols) {
    gram_any_tile(x, y, partial, false);
    finish_gram_tile(partial, x.columns, y.columns, &out(0, 0), x.columns);
    return;
  }
  for_each_gram_tile(x.columns, y.columns, [&](Index i, Index j, Index rows, Index cols) {
    gram_any_tile(x.middle_columns(i, rows), y.middle_columns(j, cols), partial, false);
    finish_gram_tile(partial, rows, cols, &out(i, j), x.columns);
  });
}

/// As gram(), but entries below the diagonal may be left unset.
template <class T>
void gram_upper(const Unfolding<const T>& x, const Unfolding<const T>& y, SmallMatrix<T>& out) {
  out.resize(x.columns, y.columns);
  alignas(kPackBytes) T partial[kGramTileValues<T>];
  for_each_gram_tile(x.columns, y.columns, [&](Index i, Index j, Index rows, Index cols) {
    if (i >= j + cols) return;
    gram_any_tile(x.middle_columns(i, rows), y.middle_columns(j, cols), partial, false);
    finish_gram_tile(partial, rows, cols, &out(i, j), x.columns);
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
