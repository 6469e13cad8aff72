#pragma once

#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin {

/// What lies beyond one side of the domain.
class Boundary {
 public:
  enum class Kind { periodic, outflow, inflow, specular, diffuse };

  /// Periodic.
  Boundary() = default;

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

  Kind kind() const { return kind_; }
  /// The Maxwellian that an inflow emits, or that of a diffuse wall at density 1.
  const Primitives& gas() const { return gas_; }

 private:
  Boundary(Kind kind, Primitives gas) : kind_(kind), gas_(std::move(gas)) {}

  Kind kind_ = Kind::periodic;
  Primitives gas_;
};

inline std::string to_string(Boundary::Kind kind) {
  switch (kind) {
    case Boundary::Kind::periodic: return "periodic";
    case Boundary::Kind::outflow: return "outflow";
    case Boundary::Kind::inflow: return "inflow";
    case Boundary::Kind::specular: return "specular";
    case Boundary::Kind::diffuse: return "diffuse";
  }
  return "unknown";
}

namespace detail {

/// It gives the incoming f on the face itself, not in cells beyond it.
inline bool emits(const Boundary& side) {
  return side.kind() == Boundary::Kind::inflow || side.kind() == Boundary::Kind::diffuse;
}

}  // namespace detail
}  // namespace ttkin
