#pragma once

#include <ttkin/fields/elliptic_operator.hpp>
#include <ttkin/fields/field_solver.hpp>

// What the solvers by finite volumes share: the potential on the sides, and the field that follows.

namespace ttkin::detail {

inline const Boundary& boundary_at(const SpaceGrid& space, int side) {
  return side % 2 == 0 ? space.axis(side / 2).lower : space.axis(side / 2).upper;
}

/// Gives a side that no flux passes the potential of the cell beside it. A sheath's edge goes on with the
/// plasma's slope.
inline void close_side(const Partition& partition, int side, const SlotValues& phi, FieldState& state) {
  const bool is_sheath = rule_of(boundary_at(partition.space(), side)).is_sheath;
  for_each_beside(partition, side, [&](Index slot) {
    const Index inner = partition.neighbour(slot, side / 2, side % 2 == 0 ? 1 : -1);
    state.side_potentials(side, slot) = phi[slot] + (is_sheath ? (phi[slot] - phi[inner]) / 2 : 0);
  });
}

/// By how much a sheath's edge must be lowered for Bohm's condition. Ions that are slower than sound in the
/// last cell gain the rest of that speed in a layer that no cell resolves, so the edge is at least (T/e)(1 −
/// u/c_s) below the cell.
inline double bohm_deficit(const FieldState& state, const SlotValues& phi, Index slot, int side) {
  const Response& response = state.response[slot];
  if (!(response.of_ions > 0 && response.screening > 0)) return 0;
  const double outwards = side % 2 == 0 ? -1 : 1;
  const double mach = outwards * response.ion_flow[side / 2] / response.of_ions /
                      std::sqrt(response.of_ions / response.screening);
  if (mach >= 1) return 0;
  return std::max(0.0, state.side_potentials(side, slot) - phi[slot] +
                           response.thermal_voltage() * (1 - std::max(mach, 0.0)));
}

/// Stores φ, and E as the difference of φ between each cell's faces. φ has its halo, and the sides their
/// potentials.
inline void store_potential(const Partition& partition, const SlotValues& phi, FieldState& state) {
  state.potential.assign(phi.data(), phi.data() + partition.owned());
  for (Index slot = 0; slot < partition.owned(); ++slot) {
    for (int d = 0; d < 3; ++d) {
      const auto rise_to_face = [&](int direction) {
        const Index other = partition.neighbour(slot, d, direction);
        return other == Partition::kBeyond ? state.side_potentials(2 * d + (direction > 0), slot) - phi[slot]
                                           : (phi[other] - phi[slot]) / 2;
      };
      state.electric[slot][d] = (rise_to_face(-1) - rise_to_face(1)) / partition.space().axis(d).spacing();
    }
  }
}

}  // namespace ttkin::detail
