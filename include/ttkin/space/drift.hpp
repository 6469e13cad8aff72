#pragma once

#include <ttkin/space/row.hpp>
#include <ttkin/velocity/measured_terms.hpp>

namespace ttkin::detail {

/// Carries all of f through the lower and the upper face of a row's middle cell, at these outward velocities,
/// from the upwind cell. A face on a side must have none.
template <class T>
void add_drift(const Row<T>& row, int d, const std::array<double, 2>& outwards, double dt_over_dx,
               MeasuredTerms<T>& terms) {
  for (int face = 0; face < 2; ++face) {
    if (outwards[face] == 0) continue;
    const int offset = outwards[face] > 0 ? 0 : 2 * face - 1;
    const auto [cell, number] = row[offset];
    if (cell->is_empty()) continue;
    const auto out = terms.target(*cell, d, {offset, number});
    scale_fibres<T>(static_cast<T>(-dt_over_dx * outwards[face]), cell->f.core(d), out.core, out.update);
  }
}

}  // namespace ttkin::detail
