#pragma once

#include <ttkin/linalg/fibres.hpp>
#include <ttkin/linalg/shuffles.hpp>
#include <ttkin/linalg/small_matrix.hpp>

// Dot products between the fibres of two cores: the small product of two tall matrices,
//
//   out(a, c) = Σ_k x(k, a) y(k, c),      x and y of about rN rows and r columns
//
// Every projection onto a basis is one of these. A tile of products is summed in vector registers, and the
// lanes are added up only once, at the end, since that is the slow part.

namespace ttkin::detail {

/// What a tile of dot products starts from, and where it ends. Between calls it is kept as one vector for
/// each product, whose lanes are not yet summed.
template <class T>
struct GramTile {
  const T* earlier = nullptr;  // null for zeros
  T* partial = nullptr;        // the vectors go here, unless
  T* sums = nullptr;           // the finished products are wanted, by columns, with room for a vector more
};

/// A register tile of Rows × Cols dot products.
template <int Rows, int Cols, class T>
[[gnu::always_inline]] inline void gram_tile(const Unfolding<const T>& x, const Unfolding<const T>& y,
                                             const GramTile<T>& tile) {
  constexpr int count = Rows * Cols;
  // A few sums would each wait for their own last product, so those are kept twice.
  constexpr int ways = count <= 6 && kLanes<T> < kLineLength<T> ? 2 : 1;
  Pack<T> sum[ways][count] = {};
  if (tile.earlier != nullptr) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < count; ++i) sum[0][i] = load(tile.earlier + i * kLanes<T>);
  }
  struct Loop {
    Index count, x_step, y_step;
  };
  constexpr Index width = ways * kLanes<T>;
  Loop inner{static_cast<Index>(static_cast<std::size_t>(x.length) / width), width, width};
  Loop outer{x.segments, x.segment_step, y.segment_step};
  if (count > 9 && outer.count > inner.count) std::swap(inner, outer);
  const Index x_step = x.column_step;
  const Index y_step = y.column_step;
  const T* x_first = x.data;
  const T* y_first = y.data;
  do {
    const T* xs = x_first;
    const T* ys = y_first;
    Index n = inner.count;
    do {
      TTKIN_DETAIL_UNROLL
      for (int way = 0; way < ways; ++way) {
        Pack<T> held[Rows];
        TTKIN_DETAIL_UNROLL
        for (int i = 0; i < Rows; ++i) held[i] = load_once(xs + i * x_step + way * kLanes<T>);
        TTKIN_DETAIL_UNROLL
        for (int j = 0; j < Cols; ++j) {
          const Pack<T> passing = load_once(ys + j * y_step + way * kLanes<T>);
          TTKIN_DETAIL_UNROLL
          for (int i = 0; i < Rows; ++i) sum[way][i + Rows * j] += held[i] * passing;
        }
      }
      xs = opaque(xs + inner.x_step);
      ys = opaque(ys + inner.y_step);
    } while (--n > 0);
    x_first += outer.x_step;
    y_first += outer.y_step;
  } while (--outer.count > 0);
  if constexpr (ways == 2) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < count; ++i) sum[0][i] += sum[1][i];
  }
  if (tile.partial == nullptr) return store_sums<T, count>(sum[0], tile.sums);
  TTKIN_DETAIL_UNROLL
  for (int i = 0; i < count; ++i) store(tile.partial + i * kLanes<T>, sum[0][i]);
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
[[gnu::always_inline]] inline void gram_any_tile(const Unfolding<const T>& x, const Unfolding<const T>& y,
                                                 const GramTile<T>& tile) {
  static constexpr auto kernels = table_of<kGramRows * kGramCols>(
      [](auto n) { return &gram_tile<(n() - 1) % kGramRows + 1, (n() - 1) / kGramRows + 1, T>; });
  kernels[x.columns - 1 + kGramRows * (y.columns - 1)](x, y, tile);
}

/// Finishes the tile of `out` that begins at (i, j). It may overwrite what follows the tile in memory.
template <class T>
void finish_gram_tile(const Unfolding<const T>& x, const Unfolding<const T>& y, const Given<T>* earlier,
                      SmallMatrix<T>& out, Index i, Index j) {
  if (y.columns == 1 || x.columns == out.rows()) return gram_any_tile(x, y, {earlier, nullptr, &out(i, j)});
  T sums[kGramRows * kGramCols + kLanes<T>];
  gram_any_tile(x, y, {earlier, nullptr, sums});
  for (Index c = 0; c < y.columns; ++c) {
    T* column = &out(i, j + c);
    TTKIN_DETAIL_UNROLL
    for (int row = 0; row < kGramRows; ++row) {
      if (row < x.columns) column[row] = sums[row + c * x.columns];
    }
  }
}

/// With `upper`, entries below the diagonal may be left unset.
template <class T>
[[gnu::noinline]] void gram_by_tiles(const Unfolding<const T>& x, const Unfolding<const T>& y,
                                     SmallMatrix<T>& out, bool upper) {
  for_each_gram_tile(x.columns, y.columns, [&](Index i, Index j, Index rows, Index cols) {
    if (upper && i >= j + cols) return;
    finish_gram_tile(x.middle_columns(i, rows), y.middle_columns(j, cols), nullptr, out, i, j);
  });
}

/// out = xᵀ y, for tall x and y. 2·rows·x.columns·y.columns flops. With `upper`, entries below the diagonal
/// may be left unset.
template <class T>
[[gnu::always_inline]] inline void gram(const Unfolding<const T>& x, const Unfolding<const T>& y,
                                        SmallMatrix<T>& out, bool upper = false) {
  out.resize(x.columns, y.columns);
  if (x.columns > kGramRows || y.columns > kGramCols) return gram_by_tiles(x, y, out, upper);
  gram_any_tile(x, y, {nullptr, nullptr, &out(0, 0)});
}

/// The dot products of the fibres of two outer cores. Rows and Cols above 0 say how many they have.
template <int Rows, int Cols = Rows, class T>
[[gnu::always_inline]] inline void gram_of_fibres(const Fibres<T>& x, const Fibres<T>& y,
                                                  SmallMatrix<T>& out) {
  if constexpr (Cols > 0) {
    out.resize(Rows, Cols);
    gram_tile<Rows, Cols, T>(by_fibre(x), by_fibre(y), {nullptr, nullptr, &out(0, 0)});
  } else {
    gram(by_fibre(x), by_fibre(y), out);
  }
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
