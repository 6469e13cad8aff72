#pragma once

#include <ttkin/solver/watch/evidence.hpp>

// If ions gain more than their thermal speed from one cell to the next, each of their velocities fills only
// one cell, which the limiter takes for a jump. Well below the speed of sound, its diffusion steepens an
// expansion into a step.

namespace ttkin::detail {

/// That gain in thermal speeds, from the middle cell of a row along axis d. Fast or thin ions have none.
template <class T>
double gain_of_slow_ions(const Row<T>& row, int d, const Response& response, double peak_density) {
  const auto is_dense = [&](int offset) {
    return row[offset].cell != nullptr && row[offset].cell->gas.density > 0.1 * peak_density;
  };
  if (!is_dense(0) || !is_dense(1) || !(response.screening > 0)) return 0;
  const Primitives& gas = row[0].cell->gas;
  if (std::abs(gas.velocity[d]) > 0.6 * std::sqrt(response.of_ions / response.screening)) return 0;
  return (row[1].cell->gas.velocity[d] - gas.velocity[d]) / std::sqrt(gas.temperature);
}

/// An expansion from a sharp edge outgrows this, so only the times that were asked for count.
inline Doubt cold_ions_outrun_cells(const SpeciesEvidence& seen) {
  if (!seen.is_last || !seen.problem.method.takes_vacuum() || seen[Findings::expansion] <= 1) return {};
  return text("the cells do not resolve a cold beam: slow ions gain ", seen[Findings::expansion],
              " thermal speeds from one cell to the next, so their density may have a false step of up to a "
              "fifth; use more cells or warmer ions, for a gain of under a half");
}

}  // namespace ttkin::detail
