#pragma once

#include <ttkin/parallel/processes.hpp>
#include <ttkin/velocity/gaussian_train.hpp>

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
    collision_rate,
    inverse_free_path,
    smearing,         ///< the rate at which the magnetic force's stencil deforms a Maxwellian
    reach,            ///< the bulk speed and three thermal speeds
    pressed_on_wall,  ///< 1 if an external force acts along the normal of a specular wall, beside it
    courant_rate,     ///< a stage's Courant number over Δt
    edge_height,      ///< a marginal at the box's edge, over its peak
    rounding,         ///< the relative error that the scalar's precision leaves in the temperature
    projection_loss,  ///< the norm of what a fixed rank loses in a step
    movement,         ///< the norm of what a step moves
    lost_contrast,    ///< that of a start whose wave is too near rounding for adaptive ranks
    expansion,        ///< what slow ions gain in velocity from one cell to the next, over their thermal speed
    kinds
  };
  std::array<double, kinds> worst{};

  void note(Kind kind, double value) { worst[kind] = std::max(worst[kind], value); }

  void note_gaussian(const VelocityGrid& grid, const Gaussian& gas, bool is_known_to_fit = false) {
    if (gas.density == 0) return;
    const Vector3 thermal = gas.temperature.cwiseSqrt();
    for (int d = 0; d < 3; ++d) note(coarseness, grid.axis(d).spacing() / thermal[d]);
    if (!is_known_to_fit) note(tightness, tightness_of(grid, gas.velocity, thermal));
    note(reach, gas.velocity.norm() + 3 * thermal.maxCoeff());
  }

  void note_maxwellian(const VelocityGrid& grid, const Primitives& gas) {
    note_gaussian(grid, Gaussian::of(gas));
  }

  /// A force may push f out of the box. Without collisions f can be beams, which reach less far than a
  /// Maxwellian of their temperature. So only an edge within three thermal speeds counts, and only if f is
  /// there: `height_at_edge()` is called for such cells alone.
  template <class Height>
  void note_driven_gas(const VelocityGrid& grid, const Vector3& velocity, const Vector3& thermal,
                       const Height& height_at_edge) {
    const double value = tightness_of(grid, velocity, thermal);
    double edge = velocity.norm();  // beams have a wide spread, but no particles beyond the box
    for (int d = 0; d < 3; ++d) edge = std::max(edge, fastest(grid.axis(d)));
    note(reach, std::min(edge, velocity.norm() + 3 * thermal.maxCoeff()));
    constexpr double negligible = 1e-4;  // a Gaussian's height at 4.3 thermal speeds
    if (value > 1. / 3 && height_at_edge() > negligible) note(tightness, value);
  }

  static double tightness_of(const VelocityGrid& grid, const Vector3& velocity, const Vector3& thermal) {
    double value = 0;
    for (int d = 0; d < 3; ++d) {
      const double room = std::min(grid.axis(d).max - velocity[d], velocity[d] - grid.axis(d).min);
      value = std::max(value, thermal[d] / std::max(room, 1e-3 * thermal[d]));
    }
    return value;
  }

  /// Collective.
  void share(const Processes& processes) { communicator(processes).maximum(worst.data(), kinds); }

  void merge(const Findings& other) {
    for (int kind = 0; kind < kinds; ++kind) note(static_cast<Kind>(kind), other.worst[kind]);
  }
};

}  // namespace ttkin::detail
