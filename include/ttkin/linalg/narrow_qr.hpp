#pragma once

#include <ttkin/linalg/gram.hpp>

#include <cmath>
#include <limits>

// Householder's QR, as in thin_qr.hpp, for a few columns whose number is known to the compiler. The time of
// so small a QR is that of one chain of sums, square roots and divisions, and here it stays in registers.

namespace ttkin::detail {

inline constexpr int kNarrow = 5;

/// Rounding errors gather on the pivot rows, and fill the spare columns of a deficient Q. So the rows are
/// taken where x is large: far out in a tail, they would swamp its high moments.
template <class T>
Index first_pivot_row(const Unfolding<T>& x, Index rank) {
  const Index step = std::clamp<Index>(x.size / 8, 1, 4);
  Index peak = x.size / 2;
  T largest = 0;
  for (Index k = 0; k < x.size; k += step) {
    if (std::abs(x.data[k]) > largest) largest = std::abs(x.data[peak = k]);
  }
  return std::max<Index>(peak - rank / 2, 0);
}

/// Whether the products of a column with itself and with the others can have neither overflowed nor lost
/// digits to underflow.
template <class T>
[[gnu::always_inline]] inline bool dots_are_safe(const T* dots, Index count) {
  const T smallest = std::sqrt(std::numeric_limits<T>::min());
  // Beside a moderate column, a product underflows only where the other column nearly does.
  const T least = dots[0] >= T(1e-6) ? 0 : smallest;
  for (Index c = 0; c < count; ++c) {
    if (!(std::abs(dots[c]) <= 1 / smallest && std::abs(dots[c]) >= least)) return std::isnan(dots[0]);
  }
  return true;
}

/// Divides the first column by its largest entry, which it returns, and takes its products anew.
template <class T>
[[gnu::noinline]] T normalize_first_column(const Unfolding<T>& x, T* dots) {
  const auto for_each_pack = [&x](const auto& body) {
    for (Index s = 0; s < x.segments; ++s) {
      for (Index k = 0; k < x.length; k += kLanes<T>) body(x.data + s * x.segment_step + k);
    }
  };
  Pack<T> sizes{};
  for_each_pack([&](const T* entries) { sizes = larger(magnitude(load(entries)), sizes); });
  T lanes[kLanes<T>];
  store(lanes, sizes);
  const T largest = *std::max_element(lanes, lanes + kLanes<T>);
  if (largest < std::numeric_limits<T>::min()) return 0;
  for_each_pack([inverse = 1 / largest](T* entries) { store(entries, inverse * load(entries)); });
  for (Index c = 0; c < x.columns; ++c) {
    Pack<T> sum{};
    for_each_pack([&](const T* entries) { sum += load(entries) * load(entries + c * x.column_step); });
    dots[c] = sum_lanes<T>(sum);
  }
  return largest;
}

/// Sets one entry of a fibre by a store of its whole vector, which can be read again without a stall.
template <class T>
[[gnu::always_inline]] inline void set_entry(T* fibre, Index k, T value) {
  T* pack = fibre + (k & -kLanes<T>);
  store(pack, lane_numbers<T>() == static_cast<T>(k & (kLanes<T> - 1)) ? broadcast(value) : load(pack));
}

/// Calls body(first, sums) for each vector of rows, where `first` points to it in column 0. Returns the
/// totals of what it adds to the `Count` sums.
template <int Count, class T, class Body>
[[gnu::always_inline]] inline std::array<T, Count> sum_over_rows(const Unfolding<T>& x, const Body& body) {
  Pack<T> total[Count] = {};
  T* segment = x.data;
  for (Index s = x.segments; s > 0; --s, segment += x.segment_step) {
    Pack<T> sum[Count] = {};  // segments do not wait for each other
    T* rows = segment;
    do {
      body(rows, sum);
      rows = opaque(rows + kLanes<T>);
    } while (rows < segment + x.length);
    TTKIN_DETAIL_UNROLL
    for (int c = 0; c < Count; ++c) total[c] += sum[c];
  }
  std::array<T, Count> sums;
  TTKIN_DETAIL_UNROLL
  for (int c = 0; c < Count; ++c) sums[c] = sum_lanes<T>(total[c]);
  return sums;
}

/// Turns column J of N into its reflector's v, reflects those after it, and goes on to the next. `dots` has
/// its products with itself and with them.
template <int N, int J, class T>
[[gnu::always_inline]] inline void reflect_narrow(const Unfolding<T>& x, Index top, std::array<T, N - J> dots,
                                                  T* r, T* taus) {
  const Index step = x.column_step;
  T* v = x.data + J * step;
  const Index pivot = top + J;
  T scale = 1;
  if (!dots_are_safe(dots.data(), N - J)) {
    std::array<T, N - J> anew = dots;
    scale = normalize_first_column(x.middle_columns(J, N - J), anew.data());
    dots = anew;
  }
  const T alpha = v[pivot];
  const T norm = std::sqrt(dots[0]);
  const T beta = -std::copysign(norm, alpha);
  const T tau = taus[J] = scale == 0 ? 0 : 1 / (dots[0] + norm * std::abs(alpha));
  TTKIN_DETAIL_UNROLL
  for (int i = J; i < N; ++i) r[i + N * J] = i == J ? beta * scale : 0;
  if constexpr (J + 1 < N) {
    // The pivot row is final. Moving it to R lets the later dot products run over whole columns.
    constexpr int rest = N - J - 1;
    Pack<T> weights[rest];
    TTKIN_DETAIL_UNROLL
    for (int c = 1; c <= rest; ++c) {
      const T entry = v[c * step + pivot];
      const T weight = tau * (dots[c] - beta * entry);  // τ vᵀx_c
      weights[c - 1] = broadcast(weight);
      r[J + N * (J + c)] = entry - weight * (alpha - beta);
      set_entry(v + c * step, pivot, T(0));
    }
    set_entry(v, pivot, T(0));
    const auto next = sum_over_rows<rest>(x.middle_columns(J, N - J), [&](T* rows, Pack<T>* sums) {
      const Pack<T> reflector = load_once(rows);
      Pack<T> reflected[rest];
      TTKIN_DETAIL_UNROLL
      for (int c = 0; c < rest; ++c) {
        reflected[c] = load(rows + (c + 1) * step) - weights[c] * reflector;
        store(rows + (c + 1) * step, reflected[c]);
        sums[c] += reflected[0] * reflected[c];
      }
    });
    set_entry(v, pivot, alpha - beta);
    reflect_narrow<N, J + 1>(x, top, next, r, taus);
  } else {
    set_entry(v, pivot, alpha - beta);
  }
}

/// Replaces the reflectors V by Q = E − V S V₁ᵀ.
template <int N, class T>
[[gnu::always_inline]] inline void form_narrow_q(const Unfolding<T>& x, Index top, const T* taus) {
  const Index step = x.column_step;
  const auto pair = [](int i, int j) { return i + j * (j - 1) / 2; };  // for i < j
  std::array<T, N*(N - 1) / 2> dots{};
  if constexpr (N > 1) {
    dots = sum_over_rows<N*(N - 1) / 2>(x, [&](const T* rows, Pack<T>* sums) {
      TTKIN_DETAIL_UNROLL
      for (int j = 1; j < N; ++j) {
        TTKIN_DETAIL_UNROLL
        for (int i = 0; i < j; ++i)
          sums[pair(i, j)] += load_once(rows + i * step) * load_once(rows + j * step);
      }
    });
  }
  T mix[N][N];  // mix[j] is column j of −S V₁ᵀ
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < N; ++j) {
    TTKIN_DETAIL_UNROLL
    for (int i = j; i >= 0; --i) {
      T sum = x.data[i * step + top + j];
      TTKIN_DETAIL_UNROLL
      for (int c = j; c > i; --c) sum += dots[pair(i, c)] * mix[j][c];
      mix[j][i] = -taus[i] * sum;
    }
  }
  sum_over_rows<1>(x, [&](T* rows, Pack<T>* /*sums*/) {
    Pack<T> v[N];
    TTKIN_DETAIL_UNROLL
    for (int j = 0; j < N; ++j) {
      v[j] = load_once(rows + j * step);
      Pack<T> sum = v[0] * mix[j][0];
      TTKIN_DETAIL_UNROLL
      for (int i = 1; i <= j; ++i) sum += v[i] * mix[j][i];
      store(rows + j * step, sum);
    }
  });
  TTKIN_DETAIL_UNROLL
  for (int j = 0; j < N; ++j) set_entry(x.data + j * step, top + j, x.data[j * step + top + j] + 1);
}

/// Overwrites x with Q, and writes the N × N matrix R by columns. The fibres have N entries or more.
template <int N, class T>
[[gnu::noinline, gnu::flatten]] void narrow_qr(const Unfolding<T>& given, T* r) {
  const Unfolding<T> x = given;
  const auto dots = sum_over_rows<N>(x, [step = x.column_step](const T* rows, Pack<T>* sums) {
    TTKIN_DETAIL_UNROLL
    for (int c = 0; c < N; ++c) sums[c] += load_once(rows) * load(rows + c * step);
  });
  if (N == 1 && dots_are_safe(dots.data(), 1)) {
    const T inverse = 1 / (*r = std::sqrt(dots[0]));
    sum_over_rows<1>(x, [inverse](T* rows, Pack<T>* /*sums*/) { store(rows, inverse * load(rows)); });
    return;
  }
  const Index top = std::min(first_pivot_row(x, N), x.size - N);
  T taus[N];
  reflect_narrow<N, 0>(x, top, dots, r, taus);
  form_narrow_q<N>(x, top, taus);
}

}  // namespace ttkin::detail
