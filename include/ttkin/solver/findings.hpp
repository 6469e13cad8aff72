#pragma once

#include <ttkin/parallel/processes.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <algorithm>
#include <array>
#include <limits>

namespace ttkin::detail {

/// The worst of what one species' cells saw in a step. Each figure is a maximum, so the order of cells does
/// not matter.
struct Findings {
  enum Kind {
    coarseness,            ///< Δv over the thermal speed
    tightness,             ///< the thermal speed over the distance from the bulk velocity to the box's edge
    mass_error,            ///< of the projected step, relative to the moment update
    stiffness,             ///< η Δt
    unresolved_viscosity,  ///< T/(2η), where the step is as long as the collision time or longer
    rank_capped,
    pressed_on_wall,  ///< 1 if an external force acts along the normal of a specular wall, beside it
    courant_rate,     ///< a stage's Courant number over Δt
    edge_height,      ///< a marginal at the box's edge, over its peak
    rounding,         ///< the relative error that the scalar's precision leaves in the temperature
    projection_loss,  ///< the norm of what a fixed rank loses in a step
    movement,         ///< the norm of what a step moves
    kinds
  };
  std::array<double, kinds> worst{};

  void note(Kind kind, double value) { worst[kind] = std::max(worst[kind], value); }

  void note_maxwellian(const VelocityGrid& grid, const Primitives& gas) {
    if (gas.density == 0) return;
    const double thermal = std::sqrt(gas.temperature);
    for (int d = 0; d < 3; ++d) note(coarseness, grid.axis(d).spacing() / thermal);
    note(tightness, tightness_of(grid, gas));
  }

  /// A force may push f out of the box. Without collisions f can be beams, which reach less far than a
  /// Maxwellian of their temperature, so only an edge within three thermal speeds counts.
  void note_driven_gas(const VelocityGrid& grid, const Primitives& gas) {
    const double value = tightness_of(grid, gas);
    if (value > 1. / 3) note(tightness, value);
  }

  static double tightness_of(const VelocityGrid& grid, const Primitives& gas) {
    const double thermal = std::sqrt(gas.temperature);
    double room = std::numeric_limits<double>::infinity();
    for (int d = 0; d < 3; ++d) {
      room = std::min({room, grid.axis(d).max - gas.velocity[d], gas.velocity[d] - grid.axis(d).min});
    }
    return thermal / std::max(room, 1e-3 * thermal);
  }

  /// Collective.
  void share(const Processes& processes) { communicator(processes).maximum(worst.data(), kinds); }

  void merge(const Findings& other) {
    for (int kind = 0; kind < kinds; ++kind) note(static_cast<Kind>(kind), other.worst[kind]);
  }
};

}  // namespace ttkin::detail
