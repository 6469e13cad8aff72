#pragma once

#include <array>

namespace ttkin::detail {

/// Δx ∂f/∂x from f at −Radius … Radius, to the order 2·Radius − 1, for a flow up the axis. It is the central
/// difference, whose weights are odd, plus a damping by the 2·Radius-th difference, whose weights are even.
template <int Radius>
constexpr std::array<double, 2 * Radius + 1> upwind_difference() {
  std::array<double, 2 * Radius + 1> weights{};
  weights[Radius] = 1. / Radius;
  double ratio = 1;  // (−1)ᵐ R!²/((R − m)! (R + m)!)
  for (int m = 1; m <= Radius; ++m) {
    ratio *= -static_cast<double>(Radius - m + 1) / (Radius + m);
    weights[Radius + m] = ratio / Radius - ratio / m;
    weights[Radius - m] = ratio / Radius + ratio / m;
  }
  return weights;
}

}  // namespace ttkin::detail
