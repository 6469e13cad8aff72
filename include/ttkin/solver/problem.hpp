#pragma once

#include <ttkin/fields/ampere.hpp>
#include <ttkin/solver/options.hpp>
#include <ttkin/space/row.hpp>
#include <ttkin/velocity/gaussian_train.hpp>

#include <memory>

namespace ttkin::detail {

/// One kind of particle. Its f is a number density, and its temperatures are per unit of mass.
struct SpeciesSetup {
  std::string name;  // empty in a Simulation
  double mass, charge;
  VelocityGrid velocity;
  Ranks rank;  // the fixed ranks or, with a tolerance, their cap
  double rank_tolerance;
  std::array<Sides, 3> sides{};
  /// The acceleration from outside; may be empty.
  std::function<Vector3(const LocalState&)> force{};
  std::vector<std::function<Gaussian(const Vector3&, double)>> sources{};
  /// Maxwellians, besides those of the sides, that the velocity grid must hold.
  std::vector<Primitives> backgrounds{};
  /// Of what passes through the sides, and what the sources add.
  bool keeps_ledger = false;

  /// To begin a message with.
  std::string label() const { return name.empty() ? "" : "for " + name + ", "; }
};

/// How a run is stepped. SimulationOptions explains the fields that it has too.
struct Method {
  StagePlan plan;
  /// For a step that has failed: a plan whose weights are all positive, where `plan` has others.
  std::optional<StagePlan> positive_plan;
  Transport transport;
  Flux flux;
  /// The collisions exchange momentum and energy with something outside f.
  bool is_linear;
  bool restores;
  double dt, cfl;

  /// `stiff` says that there are collisions.
  static Method of(Scheme scheme, Transport transport, bool stiff, bool linear, bool conservative, Flux flux,
                   double dt, double cfl) {
    const StagePlan plan = plan_of(scheme, stiff);
    std::optional<StagePlan> positive;
    if (transport == Transport::weno5 && !plan.is_convex()) positive = split2_plan(stiff);
    return {plan, positive, transport, flux, linear, !linear && (plan.restores || conservative), dt, cfl};
  }

  double stable_courant_number() const { return courant_limit(plan, transport); }
  bool takes_vacuum() const { return transport == Transport::weno5; }
};

using MakeFieldSolver = std::function<std::unique_ptr<FieldSolver>(const Partition&)>;

struct FieldSetup {
  Field kind;
  MakeFieldSolver make_solver;
  double epsilon0 = 1, light_speed = 1;
  std::function<Vector3(const Vector3&, double)> external_magnetic{};
};

/// Maxwell's equations are named in several_species.hpp, so that a Simulation does not compile them.
inline MakeFieldSolver electrostatic_solver(Field kind, double epsilon0) {
  return [=](const Partition& partition) -> std::unique_ptr<FieldSolver> {
    if (kind == Field::ampere) return std::make_unique<AmpereField>(partition, epsilon0);
    if (kind == Field::poisson) return std::make_unique<PoissonField>(partition, epsilon0);
    return std::make_unique<FieldSolver>();
  };
}

/// The options that a run's files state, and that the engine has no other use for.
struct Description {
  Scheme scheme;
  bool conservative;
  /// Of a Simulation.
  double eta;
  /// Of a Plasma.
  std::string collisions;
};

/// All that stays fixed during a run.
struct Problem {
  SpaceGrid space;
  std::vector<SpeciesSetup> species;
  Method method;
  FieldSetup field;
  Description description;
  Processes processes;
  Partition partition{space, processes, kind_of(method.transport).radius()};

  const Vector3& position(Index slot) const { return partition.position(slot); }

  /// Side 0 is the lower one.
  bool is_beside(Index slot, int axis, int side) const {
    return partition.neighbour(slot, axis, 2 * side - 1) == Partition::kBeyond;
  }

  bool is_accelerated(const SpeciesSetup& kind) const {
    return kind.force || (field.kind != Field::none && kind.charge != 0);
  }

  bool is_magnetised(const SpeciesSetup& kind) const {
    return kind.charge != 0 && (field.external_magnetic || field.kind == Field::maxwell);
  }

  /// Ω = qB/m, with the external field's B and the plasma's own.
  Vector3 gyrofrequency(const SpeciesSetup& kind, Index slot, double time, const Vector3& magnetic) const {
    if (!field.external_magnetic) return kind.charge / kind.mass * magnetic;
    const Vector3 external = field.external_magnetic(position(slot), time);
    require_finite("the external magnetic field", external.sum());
    return kind.charge / kind.mass * (external + magnetic);
  }

  template <class T>
  CellGauge<T> gauge(const SpeciesSetup& kind) const {
    MarginalAxes axes{};
    for (int d = 0; d < 3 && method.transport == Transport::weno5; ++d) {
      const bool has_field = field.kind != Field::none && kind.charge != 0 &&
                             (d < space.dimensions() || field.kind == Field::maxwell);
      axes[d] = has_transport(space.axis(d)) || has_field || kind.force;
    }
    return CellGauge<T>(kind.velocity, axes);
  }

  /// The force on a unit of mass: the external one, and that of the field.
  Vector3 acceleration(const SpeciesSetup& kind, Index slot, double time, const Primitives& gas,
                       const Vector3& electric) const {
    Vector3 own = kind.charge / kind.mass * electric;
    if (!kind.force) return own;
    const Vector3 external = kind.force({position(slot), time, gas});
    require_finite("the external force", external.sum());
    return external + own;
  }

  std::string describe_cell(Index slot) const {
    std::string place = text("cell ", partition.cells()[slot]);
    for (int d = 0; d < space.dimensions(); ++d)
      place += text(d == 0 ? " (" : ", ", "xyz"[d], " = ", position(slot)[d]);
    return place + ")";
  }
};

}  // namespace ttkin::detail
