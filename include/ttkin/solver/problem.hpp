#pragma once

#include <ttkin/parallel/partition.hpp>
#include <ttkin/solver/options.hpp>
#include <ttkin/space/row.hpp>
#include <ttkin/velocity/cell_gauge.hpp>

namespace ttkin::detail {

/// One kind of particle. Its f is a number density, and its temperatures are per unit of mass.
struct SpeciesSetup {
  double mass, charge;
  VelocityGrid velocity;
  /// The fixed ranks or, with a tolerance, their cap.
  Ranks rank;
  std::array<Sides, 3> sides;
  /// The acceleration from outside; may be empty.
  std::function<Vector3(const LocalState&)> force;
  /// Maxwellians, besides those of the sides, that the velocity grid must hold.
  std::vector<Primitives> backgrounds;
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
  double rank_tolerance, dt, cfl;

  double stable_courant_number() const { return courant_limit(plan, transport); }
  bool takes_vacuum() const { return transport == Transport::weno5; }
};

/// All that stays fixed during a run.
struct Problem {
  SpaceGrid space;
  std::vector<SpeciesSetup> species;
  Method method;
  Field field;
  Processes processes;
  Partition partition{space, processes, kind_of(method.transport).radius()};

  const Vector3& position(Index slot) const { return partition.position(slot); }

  bool is_accelerated(const SpeciesSetup& kind) const {
    return kind.force || (field != Field::none && kind.charge != 0);
  }

  template <class T>
  CellGauge<T> gauge(const SpeciesSetup& kind) const {
    MarginalAxes axes{};
    for (int d = 0; d < 3 && method.transport == Transport::weno5; ++d) {
      const bool has_field = field != Field::none && kind.charge != 0 && d < space.dimensions();
      axes[d] = has_transport(space.axis(d)) || has_field || kind.force;
    }
    return CellGauge<T>(kind.velocity, axes);
  }

  /// The force on a unit of mass: the external one, and that of the field.
  Vector3 acceleration(const SpeciesSetup& kind, Index slot, double time, const Primitives& gas,
                       const Vector3& electric) const {
    const Vector3 own = kind.charge / kind.mass * electric;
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
