#pragma once

#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <algorithm>
#include <array>

namespace ttkin::detail {

/// The worst of what the cells saw in a step. Each figure is a maximum, so the order of cells does not
/// matter.
struct Findings {
  enum Kind {
    coarseness,  ///< Δv over the thermal speed
    tightness,   ///< the thermal speed over the distance from the bulk velocity to the box's edge
    mass_error,  ///< of the projected step, relative to the moment update
    stiffness,   ///< η Δt
    rank_capped,
    kinds
  };
  std::array<double, kinds> worst{};

  void note(Kind kind, double value) { worst[kind] = std::max(worst[kind], value); }

  void note_maxwellian(const VelocityGrid& grid, const Primitives& gas) {
    const double thermal = std::sqrt(gas.temperature);
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& axis = grid.axis(d);
      const double room = std::min(axis.max - gas.velocity[d], gas.velocity[d] - axis.min);
      note(coarseness, axis.spacing() / thermal);
      note(tightness, thermal / std::max(room, 1e-3 * thermal));
    }
  }

  void merge(const Findings& other) {
    for (int kind = 0; kind < kinds; ++kind) note(static_cast<Kind>(kind), other.worst[kind]);
  }
};

}  // namespace ttkin::detail
