#pragma once

#include <ttkin/linalg/combine.hpp>

// Products with triangular matrices. They work in place, which keeps a second copy of a core out of the
// cache.

namespace ttkin::detail {

template <int Size, class T>
[[gnu::noinline]] void triangular_columns(const Unfolding<T>& x, const SmallView<T>& u) {
  T entries[Size][Size];
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < Size; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i <= j; ++i) entries[j][i] = u(i, j);
  }
  const Index step = x.column_step;
  for (Index s = 0; s < x.segments; ++s) {
    for (T *row = x.data + s * x.segment_step, *end = row + x.length; row < end; row += kLanes<T>) {
      Pack<T> old[Size];
      T* column = row;
      TTKIN_DETAIL_UNROLL
      for (int j = 0; j < Size; ++j, column = opaque(column + step)) {
        old[j] = load_once(column);
        Pack<T> sum = old[0] * entries[j][0];
        TTKIN_DETAIL_UNROLL
        for (int i = 1; i <= j; ++i) sum += old[i] * entries[j][i];
        store(column, sum);
      }
    }
  }
}

/// x ← x·u, for a square u of which only the upper triangle is read.
template <class T>
void multiply_upper(const Unfolding<T>& x, const SmallView<T>& u) {
  static constexpr auto kernels = table_of<kMaxOutputs>([](auto n) { return &triangular_columns<n(), T>; });
  for (Index first = x.columns; first > 0;) {
    const Index size = tile_size<kMaxOutputs>(first);
    first -= size;
    const Unfolding<T> tile = x.middle_columns(first, size);
    kernels[size - 1](tile, u.block(first, first, size, size));
    if (first > 0)
      combine(x.middle_columns(0, first).as_const(), u.block(0, first, first, size), tile, Update::add);
  }
}

/// The first l.cols columns of x become x·l, for a lower trapezoid l with zeros above its diagonal.
template <class T>
void multiply_lower(const Unfolding<T>& x, const SmallView<T>& l) {
  const Index n = l.cols;
  if (l.rows == n && n <= kMostFixedRank) return combine(x.as_const(), l, x, Update::assign);
  const Unfolding<T> kept = x.middle_columns(0, n);
  multiply_upper(kept.reversed(), l.block(0, 0, n, n).reversed());
  if (l.rows > n)
    combine(x.middle_columns(n, l.rows - n).as_const(), l.block(n, 0, l.rows - n, n), kept, Update::add);
}

}  // namespace ttkin::detail
