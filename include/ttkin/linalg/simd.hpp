#pragma once

#include <ttkin/linalg/types.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

// Whether the compiler has GCC's vector types and builtins. Clang for Windows does, without __GNUC__.
#if defined(__GNUC__) || defined(__clang__)
#define TTKIN_DETAIL_VECTORS 1
#else
#define TTKIN_DETAIL_VECTORS 0
#endif

// The kernels' register tiles exist only if their short loops are unrolled, at -O2 too.
#if TTKIN_DETAIL_VECTORS
#define TTKIN_DETAIL_UNROLL _Pragma("GCC unroll 32")
#else
#define TTKIN_DETAIL_UNROLL
#endif

namespace ttkin::detail {

#if defined(__AVX512F__)
inline constexpr int kPackBytes = 64;
#elif defined(__AVX__)
inline constexpr int kPackBytes = 32;
#else
inline constexpr int kPackBytes = 16;
#endif

#if defined(__AVX512F__) || defined(__aarch64__)
inline constexpr int kVectorRegisters = 32;
#else
inline constexpr int kVectorRegisters = 16;
#endif

/// Typical sizes. They choose between ways to the same result, and speed is flat around them.
inline constexpr Index kFirstCacheBytes = Index{1} << 15;
inline constexpr Index kSecondCacheBytes = Index{1} << 20;

template <class T, int Bytes>
struct PackOf {
#if TTKIN_DETAIL_VECTORS
  using type [[gnu::vector_size(Bytes)]] = T;
#else
  using type = T;
#endif
};

/// One vector register of T, with the arithmetic operators.
template <class T>
using Pack = typename PackOf<T, kPackBytes>::type;

template <class T>
inline constexpr Index kLanes = sizeof(Pack<T>) / sizeof(T);

template <class T>
[[gnu::always_inline]] inline Pack<T> load(const T* from) {
  Pack<T> pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

/// For a vector that is used several times. GCC would else read it from memory for each.
template <class T>
[[gnu::always_inline]] inline Pack<T> load_once(const T* from) {
  Pack<T> pack = load(from);
#if TTKIN_DETAIL_VECTORS && defined(__AVX__) && !defined(__clang__)
  asm("" : "+v"(pack));
#endif
  return pack;
}

template <class T>
[[gnu::always_inline]] inline void store(T* to, Pack<T> pack) {
  // An assignment through a vector of T, unlike memcpy, lets the compiler keep pointers in registers.
#if TTKIN_DETAIL_VECTORS
  using Unaligned [[gnu::aligned(sizeof(T))]] = Pack<T>;
  *reinterpret_cast<Unaligned*>(to) = pack;
#else
  *to = pack;
#endif
}

template <class T>
[[gnu::always_inline]] inline Pack<T> broadcast(T value) {
  return value - Pack<T>{};
}

template <class P>
[[gnu::always_inline]] inline P larger(P a, P b) {
  return a > b ? a : b;
}

/// `b` if a is NaN.
template <class P>
[[gnu::always_inline]] inline P smaller(P a, P b) {
  return a < b ? a : b;
}

template <class P>
[[gnu::always_inline]] inline P magnitude(P a) {
  return larger(a, -a);
}

/// Calls store_at(first) for vectors that cover 0..count exactly: the last overlaps the one before. False if
/// there are too few entries for one.
template <class T, class StoreAt>
[[gnu::always_inline]] inline bool cover_with_packs(Index count, const StoreAt& store_at) {
  if (count < kLanes<T>) return false;
  for (Index k = 0; k < count; k += kLanes<T>) store_at(std::min(k, count - kLanes<T>));
  return true;
}

/// 0, 1, 2, …
template <class T>
[[gnu::always_inline]] inline Pack<T> lane_numbers() {
  static constexpr T numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load(numbers);
}

template <class T>
[[gnu::flatten]] Pack<T> exp(Pack<T> x) {
  Eigen::Array<T, kLanes<T>, 1> lanes;
  store(lanes.data(), x);
  lanes = lanes.exp();
  return load(lanes.data());
}

template <class T>
Pack<T> sqrt(Pack<T> x) {
  Eigen::Array<T, kLanes<T>, 1> lanes;
  store(lanes.data(), x);
  lanes = lanes.sqrt();
  return load(lanes.data());
}

/// Sum of the lanes, by halves.
template <class T, class P>
[[gnu::always_inline]] inline T sum_lanes(P pack) {
  if constexpr (sizeof(P) == sizeof(T)) {
    T value;
    std::memcpy(&value, &pack, sizeof value);
    return value;
  } else if constexpr (sizeof(P) == 2 * sizeof(T)) {
    return pack[0] + pack[1];
  } else {
    typename PackOf<T, sizeof(P) / 2>::type half[2];
    std::memcpy(half, &pack, sizeof pack);
    return sum_lanes<T>(half[0] + half[1]);
  }
}

template <class T>
T largest_lane(Pack<T> pack) {
  T lanes[kLanes<T>];
  store(lanes, pack);
  return *std::max_element(lanes, lanes + kLanes<T>);
}

/// Calls body(std::integral_constant<int, count>) for a run-time count in 1..Max.
template <int Max, class Body>
[[gnu::always_inline]] inline void with_constant(Index count, const Body& body) {
  if constexpr (Max == 1) {
    body(std::integral_constant<int, 1>{});
  } else if (count == Max) {
    body(std::integral_constant<int, Max>{});
  } else {
    with_constant<Max - 1>(count, body);
  }
}

/// At ranks this low, a kernel's set-up would cost more than its arithmetic, so the compiler is told them.
inline constexpr int kMostFixedRank = 3;

/// Calls body(constant rank) for a rank from 1 to kMostFixedRank, and else body(constant 0), which kernels
/// take to mean any shape.
template <class Body>
[[gnu::always_inline]] inline void with_fixed_rank(Index rank, const Body& body) {
  if (rank < 1 || rank > kMostFixedRank) return body(std::integral_constant<int, 0>{});
  with_constant<kMostFixedRank>(rank, body);
}

/// The next of near-equal tiles of at most Max, when `rest` is left to cover.
template <int Max>
constexpr Index tile_size(Index rest) {
  return rest <= Max ? rest : rest < Index{2} * Max ? (rest + 1) / 2 : Max;
}

template <int Max>
constexpr Index tile_count(Index count) {
  return (count + Max - 1) / Max;
}

/// Calls body(first, constant size) for each tile of 0..count.
template <int Max, class Body>
[[gnu::always_inline]] inline void for_each_tile(Index count, const Body& body) {
  for (Index first = 0, size = 0; first < count; first += size) {
    size = tile_size<Max>(count - first);
    with_constant<Max>(size, [&](auto constant) { body(first, constant); });
  }
}

template <class Make, int... N>
constexpr auto table_of(Make make, std::integer_sequence<int, N...> /*indices*/) {
  return std::array{make(std::integral_constant<int, N + 1>{})...};
}

/// {make(constant 1), …, make(constant Count)}
template <int Count, class Make>
constexpr auto table_of(Make make) {
  return table_of(make, std::make_integer_sequence<int, Count>{});
}

/// Asks for `Packs` vectors to be brought into the cache of this level, 1 or 2. Any address is safe.
template <int Level, int Packs>
[[gnu::always_inline]] inline void prefetch([[maybe_unused]] const void* address) {
#if TTKIN_DETAIL_VECTORS
  TTKIN_DETAIL_UNROLL
  for (int byte = 0; byte < Packs * kPackBytes; byte += 64) {
    __builtin_prefetch(static_cast<const char*>(address) + byte, 0, 4 - Level);
  }
#endif
}

/// Hides how a pointer was computed. Otherwise compilers precompute an offset for every vector of a tile, and
/// run out of registers for them.
template <class Pointer>
[[gnu::always_inline]] inline Pointer opaque(Pointer pointer) {
#if TTKIN_DETAIL_VECTORS
  asm("" : "+r"(pointer));
#endif
  return pointer;
}

/// While it lives, this thread treats subnormal numbers as zero. Cold tails are full of them, and each
/// would cost over a hundred cycles.
class FlushSubnormals {
 public:
  FlushSubnormals() : saved_(read()) {
    if ((saved_ & kBits) != kBits) write(saved_ | kBits);
  }
  ~FlushSubnormals() {
    if ((saved_ & kBits) != kBits) write(saved_);
  }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
#if defined(__SSE2__)
  static constexpr std::uint64_t kBits = 0x8040;  // MXCSR: flush to zero, denormals are zero
  static std::uint64_t read() { return _mm_getcsr(); }
  static void write(std::uint64_t bits) { _mm_setcsr(static_cast<unsigned>(bits)); }
#elif defined(__aarch64__) && TTKIN_DETAIL_VECTORS
  static constexpr std::uint64_t kBits = 1U << 24U;  // FPCR: flush to zero
  static std::uint64_t read() {
    std::uint64_t bits = 0;
    asm volatile("mrs %0, fpcr" : "=r"(bits));
    return bits;
  }
  static void write(std::uint64_t bits) { asm volatile("msr fpcr, %0" : : "r"(bits) : "memory"); }
#else
  static constexpr std::uint64_t kBits = 0;
  static std::uint64_t read() { return 0; }
  static void write(std::uint64_t /*bits*/) {}
#endif
  std::uint64_t saved_;
};

}  // namespace ttkin::detail
