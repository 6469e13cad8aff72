#pragma once

#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin {

/// What lies beyond one side of the domain.
struct Boundary {
  enum class Kind { periodic, outflow, inflow, specular, diffuse };

  Kind kind = Kind::periodic;
  Primitives gas;  ///< the Maxwellian that an inflow or a diffuse wall emits

  static Boundary periodic() { return {}; }

  /// The last cell continues outwards.
  static Boundary outflow() { return {Kind::outflow, {}}; }

  /// Particles that enter come from this Maxwellian; those that leave are gone.
  static Boundary inflow(const Primitives& gas) { return {Kind::inflow, gas}; }

  /// A mirror. The velocity axis normal to it must be symmetric about zero.
  static Boundary specular() { return {Kind::specular, {}}; }

  /// Returns the mass that hits it as a Maxwellian of the wall's temperature and velocity along itself.
  static Boundary diffuse(double temperature, const Vector3& sliding = Vector3::Zero()) {
    return {Kind::diffuse, {1, sliding, temperature}};
  }
};

namespace detail {

/// It gives the incoming f on the face itself, not in cells beyond it.
inline bool emits(const Boundary& side) {
  return side.kind == Boundary::Kind::inflow || side.kind == Boundary::Kind::diffuse;
}

}  // namespace detail
}  // namespace ttkin
