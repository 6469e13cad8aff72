#pragma once

#include <ttkin/linalg/fibres.hpp>
#include <ttkin/linalg/simd.hpp>
#include <ttkin/linalg/small_matrix.hpp>

namespace ttkin::detail {

enum class Update { assign, add, subtract };

/// A register tile of `Packs` vectors along the fibre by `Outputs` columns.
template <int Packs, int Outputs, class T>
[[gnu::always_inline]] inline void combine_tile(const T* in, Index in_step, SmallView<T> m, T* out,
                                                Index out_step, Update update) {
  constexpr Index lanes = kLanes<T>;
  Pack<T> sum[Outputs][Packs];
  Pack<T> x[Packs];
  TTKIN_DETAIL_UNROLL
  for (int p = 0; p < Packs; ++p) x[p] = load(in + p * lanes);
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < Outputs; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p < Packs; ++p) sum[j][p] = x[p] * m(0, j);
  }
  for (Index i = 1; i < m.rows; ++i) {
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p < Packs; ++p) x[p] = load(in + i * in_step + p * lanes);
    TTKIN_DETAIL_UNROLL
    for (int j = 0; j < Outputs; ++j) {
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p < Packs; ++p) sum[j][p] += x[p] * m(i, j);
    }
  }
  if (update != Update::assign) {
    const T sign = update == Update::add ? 1 : -1;
    TTKIN_DETAIL_UNROLL
    for (int j = 0; j < Outputs; ++j) {
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p < Packs; ++p) sum[j][p] = load(out + j * out_step + p * lanes) + sign * sum[j][p];
    }
  }
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < Outputs; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p < Packs; ++p) store(out + j * out_step + p * lanes, sum[j][p]);
  }
}

template <int Outputs, class T>
[[gnu::noinline]] void combine_columns(const Unfolding<const T>& in, SmallView<T> m, const Unfolding<T>& out,
                                       Update update) {
  constexpr int packs = kVectorRegisters == 32 || Outputs <= 2 ? 4 : 2;
  constexpr Index lanes = kLanes<T>;
  for (Index s = 0; s < in.segments; ++s) {
    const T* x = in.data + s * in.segment_step;
    T* y = out.data + s * out.segment_step;
    Index k = 0;
    for (; k + packs * lanes <= in.length; k += packs * lanes) {
      combine_tile<packs, Outputs>(x + k, in.column_step, m, y + k, out.column_step, update);
    }
    for (; k < in.length; k += lanes) {
      combine_tile<1, Outputs>(x + k, in.column_step, m, y + k, out.column_step, update);
    }
  }
}

/// out (=, +=, -=) in · m, for tall `in` and `out` that do not overlap. 2·rows·m.rows·m.cols flops.
template <class T>
[[gnu::noinline]] void combine(const Unfolding<const T>& in, SmallView<T> m, const Unfolding<T>& out,
                               Update update) {
  for (Index s = 0, run = m.cols <= 6 ? in.segments : 1; s < in.segments; s += run) {
    // With several tiles of outputs, finish one segment while its inputs are in the nearest cache.
    Unfolding<const T> x = in.segment(s);
    x.segments = run;
    for_each_tile<6>(m.cols, [&](Index j, auto outputs) {
      combine_columns<outputs()>(x, m.block(0, j, m.rows, outputs), out.segment(s).middle_columns(j, outputs),
                                 update);
    });
  }
}

/// out(a, k, j) = Σ_b in(a, k, b) m(b, j)
template <class T>
void multiply_right(const Fibres<T>& in, SmallView<T> m, Fibres<T>& out, Update update = Update::assign) {
  reshape(out, in.left(), in.size(), m.cols);
  combine(by_right(in), m, by_right(out), update);
}

/// out(i, k, b) = Σ_a m(i, a) in(a, k, b)
template <class T>
void multiply_left(SmallView<T> m, const Fibres<T>& in, Fibres<T>& out, Update update = Update::assign) {
  reshape(out, m.rows, in.size(), in.right());
  combine(by_left(in), m.transposed(), by_left(out), update);
}

}  // namespace ttkin::detail
