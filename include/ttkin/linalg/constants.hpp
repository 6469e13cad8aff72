#pragma once

// C++17 has none of these.

namespace ttkin::detail {

inline constexpr double kEuler = 2.71828182845904523536;
inline constexpr double kRootTwo = 1.41421356237309504880;
inline constexpr double kRootHalf = 0.70710678118654752440;
inline constexpr double kTwoOverRootPi = 1.12837916709551257390;

}  // namespace ttkin::detail
