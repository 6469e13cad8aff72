#pragma once

#include <ttkin/solver/options.hpp>
#include <ttkin/velocity/gaussian_train.hpp>

// Each species obeys ∂ₜf + v·∇ₓf + [(q/m) (E + v × B) + a]·∇ᵥf = collisions + sources, in any consistent
// units of SI's form. A temperature is an energy: a Maxwellian is exp(−m|v − u|²/2T). Functions are called
// from several threads at once, and more than once for a cell and step.

namespace ttkin {

struct Species {
  /// Letters, digits, _, + and −. It names the species in files, messages and collisions.
  std::string name;
  VelocityGrid velocity;
  double mass = 1, charge = 0;

  /// The fixed ranks or, with a tolerance, their cap.
  Ranks rank{5, 5};
  /// Above zero, each cell's ranks follow this relative error of one step.
  double rank_tolerance = 0;

  /// From outside, besides that of the fields.
  std::function<Vector3(const LocalState&)> acceleration{};
  /// Each gives what is added at a position in a unit of time.
  std::vector<std::function<Gaussian(const Vector3& position, double time)>> sources{};
  /// Its own boundaries on each axis, where they are not the grid's.
  std::array<std::optional<Boundary>, 3> lower{}, upper{};
};

enum class CollisionOperator {
  dougherty,  ///< Fokker–Planck collisions, within a species or between two
  bgk,        ///< relaxation to the species' own Maxwellian
  shakhov,    ///< the same, with a given Prandtl number
  coulomb     ///< Landau's operator, within a species or between two
};

inline std::string to_string(CollisionOperator kind) {
  switch (kind) {
    case CollisionOperator::dougherty: return "dougherty";
    case CollisionOperator::bgk: return "bgk";
    case CollisionOperator::shakhov: return "shakhov";
    case CollisionOperator::coulomb: return "coulomb";
  }
  return "unknown";
}

struct Collisions {
  /// Names of species; one name twice for a species with itself.
  std::string first, second;
  CollisionOperator kind = CollisionOperator::dougherty;
  /// The first's with the second. The second's follows, so that momentum is conserved. For coulomb it is the
  /// strength, q₁²q₂² ln Λ/(8πε₀²).
  double frequency = 1;
  /// Multiplies the frequency. It is given the first's gas.
  std::function<double(const LocalState&)> frequency_factor{};
  /// For shakhov.
  double prandtl = 2. / 3;
};

/// SimulationOptions explains the fields that it has too.
struct PlasmaOptions {
  std::vector<Collisions> collisions{};

  /// Walls hold poisson to the potentials of the grid's boundaries, and are conductors for maxwell. A
  /// periodic box has a uniform background that makes it neutral.
  Field field = Field::none;
  double epsilon0 = 1;
  std::function<Vector3(const Vector3&position, double time)> external_electric_field{},
      external_magnetic_field{};

  /// For maxwell. The starting E is added to that of Gauss's law.
  double light_speed = 1;
  std::function<Vector3(const Vector3&position)> starting_electric_field{}, starting_magnetic_field{};

  Scheme scheme = Scheme::ars2;
  Transport transport = Transport::weno5;
  Flux flux = Flux::chang_cooper;
  bool conservative = false;
  double dt = 0;
  double cfl = 0;
  int threads = 0;
};

}  // namespace ttkin
