#pragma once

#include <ttkin/linalg/simd.hpp>

// Moves between the lanes of vector registers. Without vector types a pack is one lane, and none is needed.

namespace ttkin::detail {

template <class T, class Source, std::size_t... Lane>
[[gnu::always_inline]] inline Pack<T> shuffle_lanes(Pack<T> a, [[maybe_unused]] Pack<T> b,
                                                    std::index_sequence<Lane...> /*lanes*/) {
#if !TTKIN_DETAIL_VECTORS
  return a;
#elif defined(__clang__)
  return __builtin_shufflevector(a, b, Source::of(Lane)...);
#else
  return __builtin_shuffle(a, b, decltype(a < b){Source::of(Lane)...});
#endif
}

/// Lane i of the result is lane Source::of(i) of a followed by b.
template <class T, class Source>
[[gnu::always_inline]] inline Pack<T> shuffle(Pack<T> a, Pack<T> b) {
  return shuffle_lanes<T, Source>(a, b, std::make_index_sequence<kLanes<T>>{});
}

/// Up by `By` lanes, or down if it is negative; the lanes left free come from b.
template <int Lanes, int By>
struct Shifted {
  static constexpr int of(int lane) { return (lane - By + 2 * Lanes) % (2 * Lanes); }
};

template <int Lane>
struct Spread {
  static constexpr int of(int /*lane*/) { return Lane; }
};

/// The even (Odd = 0) or odd blocks of `Block` lanes, from a and b in turn.
template <int Lanes, int Block, int Odd>
struct Woven {
  static constexpr int of(int lane) {
    return (lane & ~Block) + Odd * Block + ((lane & Block) != 0 ? Lanes : 0);
  }
};

/// load(x + Offset) for an Offset of ±1 and an aligned x. A vector as long as a cache line would straddle
/// two, which is slower than joining the two.
template <int Offset, class T>
[[gnu::always_inline]] inline Pack<T> load_beside(const T* x) {
  if constexpr (sizeof(Pack<T>) == 64) {
    return shuffle<T, Shifted<kLanes<T>, -Offset>>(load_once(x), load_once(x + Offset * kLanes<T>));
  } else {
    return load(x + Offset);
  }
}

/// Transposes kLanes packs in place.
template <class T, int Block = 1>
[[gnu::always_inline]] inline void transpose(Pack<T>* rows) {
  if constexpr (Block < kLanes<T>) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < kLanes<T> / 2; ++i) {
      const int row = i + (i & -Block);
      const Pack<T> a = rows[row];
      rows[row] = shuffle<T, Woven<kLanes<T>, Block, 0>>(a, rows[row + Block]);
      rows[row + Block] = shuffle<T, Woven<kLanes<T>, Block, 1>>(a, rows[row + Block]);
    }
    transpose<T, 2 * Block>(rows);
  }
}

template <int Block>
struct Swapped {
  static constexpr int of(int lane) { return lane ^ Block; }
};

/// Lane i is the sum of the lanes of packs[i], for i < Count ≤ kLanes. The other lanes are of no use.
template <class T, int Count, int Width = kLanes<T>>
[[gnu::always_inline]] inline Pack<T> sums_of_packs(const Pack<T>* packs) {
  constexpr int half = Width / 2;
  if constexpr (Width == 1) {
    return packs[0];
  } else if constexpr (Count <= half) {
    const Pack<T> a = sums_of_packs<T, Count, half>(packs);
    return a + shuffle<T, Swapped<half>>(a, a);
  } else {
    const Pack<T> a = sums_of_packs<T, half, half>(packs);
    const Pack<T> b = sums_of_packs<T, Count - half, half>(packs + half);
    return shuffle<T, Woven<kLanes<T>, half, 0>>(a, b) + shuffle<T, Woven<kLanes<T>, half, 1>>(a, b);
  }
}

/// sums[i] is the sum of the lanes of packs[i]. Whole vectors are stored, so `sums` needs room beyond Count.
template <class T, int Count>
[[gnu::always_inline]] inline void store_sums(const Pack<T>* packs, T* sums) {
  constexpr int now = Count < kLanes<T> ? Count : kLanes<T>;
  store(sums, sums_of_packs<T, now>(packs));
  if constexpr (Count > now) store_sums<T, Count - now>(packs + now, sums + now);
}

}  // namespace ttkin::detail
