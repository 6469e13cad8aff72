#pragma once

#include <ttkin/solver/options.hpp>
#include <ttkin/velocity/fokker_planck_term.hpp>
#include <ttkin/velocity/gaussian_train.hpp>

// Each species obeys ∂ₜf + v·∇ₓf + [(q/m) (E + v × B) + a]·∇ᵥf = collisions + sources, in any consistent
// units of SI's form. A temperature is an energy: a Maxwellian is exp(−m|v − u|²/2T). Functions are called
// from several threads at once, and more than once for a cell and step.

namespace ttkin {

/// How a species is described.
enum class SpeciesModel {
  kinetic,   ///< by its f, which is stepped
  fixed,     ///< it keeps a given Maxwellian, which counts in the charge and which others collide with
  boltzmann  ///< its density is n₀ exp(−qφ/T)
};

/// Its name in flags and files.
inline std::string to_string(SpeciesModel model) {
  switch (model) {
    case SpeciesModel::kinetic: return "kinetic";
    case SpeciesModel::fixed: return "fixed";
    case SpeciesModel::boltzmann: return "boltzmann";
  }
  return "unknown";
}

/// One kind of particle in a Plasma.
struct Species {
  /// Letters, digits, _, + and −. It names the species in files, messages and collisions.
  std::string name;
  VelocityGrid velocity;  ///< where its f is sampled
  double mass = 1;        ///< of one particle
  double charge = 0;      ///< of one particle, with its sign

  /// The fixed ranks or, with a tolerance, their cap.
  Ranks rank{5, 5};
  /// Above zero, each cell's ranks follow this relative error of one step.
  double rank_tolerance = 0;

  /// From outside, besides that of the fields.
  std::function<Vector3(const LocalState&)> acceleration{};
  /// Each gives what is added at a position in a unit of time.
  std::vector<std::function<Gaussian(const Vector3& position, double time)>> sources{};
  /// Its own boundary at the lower end of each axis, where that is not the grid's.
  std::array<std::optional<Boundary>, 3> lower{};
  /// The same at the upper end.
  std::array<std::optional<Boundary>, 3> upper{};

  /// Only a kinetic species has a grid, ranks, forces, sources and boundaries.
  SpeciesModel model = SpeciesModel::kinetic;
  /// The gas of a fixed species, or the n₀ and T of a boltzmann one.
  Boundary::Variation maxwellian{};

  /// A term of your own, which is solved implicitly, together with the species' collisions.
  std::function<FokkerPlanckTerm(const LocalState&)> fokker_planck{};

  /// Where f is far from a product of three factors, adaptive ranks may drop more than `rank_tolerance`: this
  /// share of the difference, or of what f varies by between cells if that is less.
  double departure_tolerance = 0;

  /// One that takes no steps.
  static Species prescribed(SpeciesModel model, std::string name, double mass, double charge,
                            Boundary::Variation maxwellian) {
    Species kind{std::move(name), VelocityGrid::cube(1, 1), mass, charge};
    kind.model = model;
    kind.maxwellian = std::move(maxwellian);
    return kind;
  }
};

/// The models of collisions.
enum class CollisionOperator {
  dougherty,  ///< Fokker–Planck collisions, within a species or between two
  bgk,        ///< relaxation to the species' own Maxwellian
  shakhov,    ///< the same, with a given Prandtl number
  coulomb     ///< Landau's operator, within a species or between two
};

/// Its name in flags and files.
inline std::string to_string(CollisionOperator kind) {
  switch (kind) {
    case CollisionOperator::dougherty: return "dougherty";
    case CollisionOperator::bgk: return "bgk";
    case CollisionOperator::shakhov: return "shakhov";
    case CollisionOperator::coulomb: return "coulomb";
  }
  return "unknown";
}

/// The collisions of one pair of species.
struct Collisions {
  /// The name of a species.
  std::string first;
  /// That of its partner; the same name for a species with itself.
  std::string second;
  CollisionOperator kind = CollisionOperator::dougherty;  ///< the model
  /// The first's with the second. The second's follows, so that momentum is conserved. For coulomb it is the
  /// strength, q₁²q₂² ln Λ/(8πε₀²).
  double frequency = 1;
  /// Multiplies the frequency. It is given the first's gas, and the second's as the partner.
  std::function<double(const LocalState&)> frequency_factor{};
  /// For shakhov.
  double prandtl = 2. / 3;
};

/// How a stage with Coulomb collisions is solved.
enum class CoulombMethod {
  automatic,  ///< in Hermite's functions where they hold f, and elsewhere on the grid
  grid        ///< always by differences on the grid, which is far slower, but follows faint, fast tails
};

/// How all Coulomb collisions of a Plasma are taken.
struct CoulombOptions {
  CoulombMethod method = CoulombMethod::automatic;  ///< of a stage
  /// Weak collisions are saved up over several steps, for at most this share of a collision time. At zero
  /// they act in every step.
  double interval = 0.2;
};

/// All of a Plasma that does not belong to one species.
struct PlasmaOptions {
  /// Pairs that are not listed do not collide.
  std::vector<Collisions> collisions{};

  /// Walls hold poisson to the potentials of the grid's boundaries, and conduct unless open to light. A
  /// periodic box has a uniform background that makes it neutral.
  Field field = Field::none;
  /// The permittivity of vacuum, in your units.
  double epsilon0 = 1;
  /// Acts beside the plasma's own E.
  std::function<Vector3(const Vector3& position, double time)> external_electric_field{};
  /// Acts beside the plasma's own B.
  std::function<Vector3(const Vector3& position, double time)> external_magnetic_field{};

  /// For maxwell.
  double light_speed = 1;
  /// For maxwell. It is added to the E of Gauss's law.
  std::function<Vector3(const Vector3& position)> starting_electric_field{};
  /// For maxwell.
  std::function<Vector3(const Vector3& position)> starting_magnetic_field{};

  Scheme scheme = Scheme::rk4;              ///< in time
  Transport transport = Transport::hybrid;  ///< the differences in x and v
  Flux flux = Flux::chang_cooper;           ///< of Dougherty's collisions
  bool conservative = false;                ///< restores the moments with imex too
  double dt = 0;                            ///< the time step or, with `cfl`, its cap; 0 for an automatic one
  double cfl = 0;                           ///< above zero, the Courant number of each step
  int threads = 0;                          ///< zero takes OpenMP's default

  /// Times that steps must end on, such as the two ends of a short pulse.
  std::vector<double> step_ends{};
  CoulombOptions coulomb{};  ///< for pairs with that operator
};

}  // namespace ttkin
