#pragma once

#include <ttkin/linalg/fibres.hpp>
#include <ttkin/linalg/simd.hpp>
#include <ttkin/linalg/small_matrix.hpp>

// Linear combinations of a core's fibres: the product of a tall matrix with a small one,
//
//   out(:, j) = Σ_b in(:, b) m(b, j),      in and out of about rN rows, m of about r × r
//
// This is a third of a step's time. A general matrix product would first pack its operands, which at such
// shapes costs as much as the arithmetic. Here a tile of the output stays in registers while the inputs go
// by.

namespace ttkin::detail {

enum class Update { assign, add };

/// Coefficients for one tile of outputs: input i has its own at data + i·step, side by side.
template <class T>
struct Coefficients {
  const T* data;
  Index step;
};

/// A register tile of `Packs` vectors along the fibre by `Outputs` columns. It prefetches the inputs of the
/// next tile, `next` entries on: they lie too far apart for the processor to foresee.
template <int Packs, int Outputs, class T>
[[gnu::always_inline]] inline void combine_tile(const T* in, Index inputs, Index in_step, Coefficients<T> m,
                                                T* out, Index out_step, bool adds, Index next) {
  constexpr Index lanes = kLanes<T>;
  Pack<T> sum[Outputs][Packs] = {};
  if (adds) {
    const T* old = out;
    TTKIN_DETAIL_UNROLL
    for (int j = 0; j < Outputs; ++j, old = opaque(old + out_step)) {
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p < Packs; ++p) sum[j][p] = load(old + p * lanes);
    }
  }
  do {
    Pack<T> x[Packs];
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p < Packs; ++p) x[p] = load_once(in + p * lanes);
    if constexpr (Outputs > 2 && Packs > 1) prefetch<1, Packs>(in + next);
    TTKIN_DETAIL_UNROLL
    for (int j = 0; j < Outputs; ++j) {
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p < Packs; ++p) sum[j][p] += x[p] * m.data[j];
    }
    in += in_step;
    m.data += m.step;
  } while (--inputs > 0);
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < Outputs; ++j, out = opaque(out + out_step)) {
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p < Packs; ++p) store(out + p * lanes, sum[j][p]);
  }
}

template <int Packs, class T>
[[gnu::always_inline]] inline void prefetch_ahead(const Unfolding<const T>& of, const T* tile) {
  if (of.ahead == 0) return;
  tile += of.ahead;
  for (Index n = of.columns; n > 0; --n, tile += of.column_step) prefetch<2, Packs>(tile);
}

template <int Outputs, class T>
[[gnu::noinline]] void combine_columns(const Unfolding<const T>& in, Coefficients<T> m,
                                       const Unfolding<T>& out, bool adds) {
  constexpr int packs = 4 * (Outputs + 2) <= kVectorRegisters ? 4 : 2;
  constexpr Index lanes = kLanes<T>;
  const T* x = in.data;
  T* y = out.data;
  for (Index s = in.segments; s > 0; --s, x += in.segment_step, y += out.segment_step) {
    Index k = 0;
    for (; k + packs * lanes <= in.length; k += packs * lanes) {
      prefetch_ahead<packs>(in, x + k);
      prefetch_ahead<packs>(out.as_const(), y + k);
      const Index next = k + packs * lanes < in.length ? packs * lanes : in.segment_step - k;
      combine_tile<packs, Outputs>(x + k, in.columns, in.column_step, m, y + k, out.column_step, adds, next);
    }
    for (; k < in.length; k += lanes) {
      combine_tile<1, Outputs>(x + k, in.columns, in.column_step, m, y + k, out.column_step, adds, 0);
    }
  }
}

inline constexpr int kMaxOutputs = kVectorRegisters == 32 ? 8 : 6;

template <class T>
void combine_any_columns(const Unfolding<const T>& in, Coefficients<T> m, const Unfolding<T>& out,
                         bool adds) {
  static constexpr auto kernels = table_of<kMaxOutputs>([](auto n) { return &combine_columns<n(), T>; });
  kernels[out.columns - 1](in, m, out, adds);
}

/// For a matrix whose rows are not contiguous: tile by tile, with its entries copied into the kernel's order.
template <class T>
[[gnu::noinline]] void combine_packed(const Unfolding<const T>& in, const SmallView<T>& m,
                                      const Unfolding<T>& out, Update update) {
  constexpr Index max_inputs = 64;
  T packed[max_inputs * kMaxOutputs];
  for (Index first = 0; first < m.rows; first += max_inputs) {
    const Index inputs = std::min(max_inputs, m.rows - first);
    for (Index j = 0, count = 0; j < m.cols; j += count) {
      count = tile_size<kMaxOutputs>(m.cols - j);
      for (Index i = 0; i < inputs; ++i) {
        const T* entry = m.block(first + i, j, 1, count).data;
        TTKIN_DETAIL_UNROLL
        for (int c = 0; c < kMaxOutputs; ++c) {
          if (c < count) packed[i * kMaxOutputs + c] = entry[c * m.col_step];
        }
      }
      combine_any_columns<T>(in.middle_columns(first, inputs), {packed, kMaxOutputs},
                             out.middle_columns(j, count), first > 0 || update == Update::add);
    }
  }
}

/// A matrix so small that it stays in registers, while the columns go by.
template <int Inputs, int Outputs, class T>
[[gnu::always_inline]] inline void combine_few(const Unfolding<const T>& in, const SmallView<T>& m,
                                               const Unfolding<T>& out, Update update) {
  Pack<T> entries[Outputs][Inputs];
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < Outputs; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < Inputs; ++i) entries[j][i] = broadcast(m(i, j));
  }
  const Index in_step = in.column_step;
  const Index out_step = out.column_step;
  const T* first_in = in.data;
  T* first_out = out.data;
  Index segments = in.segments;
  do {
    const T* x = first_in;
    T* y = first_out;
    const T* end = x + in.length;
    do {
      Pack<T> given[Inputs];
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < Inputs; ++i) given[i] = load_once(x + i * in_step);
      TTKIN_DETAIL_UNROLL
      for (int j = 0; j < Outputs; ++j) {
        Pack<T> sum = given[0] * entries[j][0];
        TTKIN_DETAIL_UNROLL
        for (int i = 1; i < Inputs; ++i) sum += given[i] * entries[j][i];
        store(y + j * out_step, update == Update::add ? sum + load(y + j * out_step) : sum);
      }
      x = opaque(x + kLanes<T>);
      y = opaque(y + kLanes<T>);
    } while (x < end);
    first_in += in.segment_step;
    first_out += out.segment_step;
  } while (--segments > 0);
}

template <class T>
[[gnu::noinline]] void combine_any(const Unfolding<const T>& in, const SmallView<T>& m,
                                   const Unfolding<T>& out, Update update) {
  constexpr int few = kVectorRegisters == 32 ? 4 : 3;
  static constexpr auto kernels =
      table_of<few * few>([](auto n) { return &combine_few<(n() - 1) % few + 1, (n() - 1) / few + 1, T>; });
  if (m.rows <= few && m.cols <= few && in.ahead == 0)
    return kernels[m.rows - 1 + few * (m.cols - 1)](in, m, out, update);
  if (m.col_step != 1 && m.cols > 1) return combine_packed(in, m, out, update);
  if (m.cols <= kMaxOutputs)
    return combine_any_columns<T>(in, {m.data, m.row_step}, out, update == Update::add);
  for (Index j = 0, count = 0; j < m.cols; j += count) {
    count = tile_size<kMaxOutputs>(m.cols - j);
    combine_any_columns<T>(in, {m.data + j, m.row_step}, out.middle_columns(j, count), update == Update::add);
  }
}

/// out (=, +=) in · m, for tall `in` and `out` that do not overlap or, up to kMostFixedRank columns, are the
/// same. 2·rows·m.rows·m.cols flops. It is quickest if the rows of m are contiguous. A Rank above 0 says that
/// m is Rank × Rank.
template <class T, int Rank = 0>
[[gnu::always_inline]] inline void combine(const Unfolding<const T>& in, const SmallView<T>& m,
                                           const Unfolding<T>& out, Update update) {
  if constexpr (Rank > 0) {
    combine_few<Rank, Rank>(in, m, out, update);
  } else {
    combine_any(in, m, out, update);
  }
}

/// out(a, k, j) = Σ_b in(a, k, b) m(b, j)
template <class T>
void multiply_right(const Fibres<T>& in, const SmallView<T>& m, Fibres<T>& out,
                    Update update = Update::assign) {
  reshape(out, in.left(), in.size(), m.cols);
  combine(by_right(in), m, by_right(out), update);
}

/// out(i, k, b) = Σ_a m(i, a) in(a, k, b)
template <class T>
void multiply_left(const SmallView<T>& m, const Fibres<T>& in, Fibres<T>& out,
                   Update update = Update::assign) {
  reshape(out, m.rows, in.size(), in.right());
  combine(by_left(in), m.transposed(), by_left(out), update);
}

}  // namespace ttkin::detail
