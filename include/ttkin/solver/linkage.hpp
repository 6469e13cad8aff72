#pragma once

#include <ttkin/linalg/simd.hpp>

#include <type_traits>

// Simulation and Plasma are declared apart from their definitions, which bring the whole solver with them. A
// program gets those from the headers or, with TTKIN_COMPILED, from the files of compiled/.

#if !defined(TTKIN_COMPILED) && !defined(TTKIN_DETAIL_DEFINITIONS)
#define TTKIN_DETAIL_DEFINITIONS
#endif

// The layout of Eigen's matrices and of the kernels depends on the instruction set. So the compiled files
// define this name, and a program with other flags fails to link.
#if defined(__AVX512F__)
#define TTKIN_DETAIL_SAME_FLAGS compile_ttkin_with_the_same_march_flag_avx512
#elif defined(__AVX__)
#define TTKIN_DETAIL_SAME_FLAGS compile_ttkin_with_the_same_march_flag_avx
#else
#define TTKIN_DETAIL_SAME_FLAGS compile_ttkin_with_the_same_march_flag_none
#endif

namespace ttkin::detail {

#ifdef TTKIN_COMPILED
extern const char TTKIN_DETAIL_SAME_FLAGS;
[[gnu::used, maybe_unused]] static const char* const kSameFlags = &TTKIN_DETAIL_SAME_FLAGS;
#endif

#ifdef TTKIN_DETAIL_DEFINITIONS
template <class T>
constexpr bool kIsAvailable = true;
#else
template <class T>
constexpr bool kIsAvailable = std::is_same_v<T, double>;
#endif

}  // namespace ttkin::detail
