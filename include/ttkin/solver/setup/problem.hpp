#pragma once

#include <ttkin/solver/setup/field_setup.hpp>
#include <ttkin/solver/setup/method.hpp>
#include <ttkin/velocity/gaussian_train.hpp>

#include <memory>

namespace ttkin::detail {

/// For the step control. A species' place is its number among the kinetic ones, which the prescribed ones
/// follow.
struct FrequencyFactor {
  std::size_t first, second;
  std::function<double(const LocalState&)> value;
};

/// One kind of particle. Its f is a number density, and its temperatures are per unit of mass.
struct SpeciesSetup {
  std::string name;
  double mass, charge;
  VelocityGrid velocity;
  Ranks rank;  // the fixed ranks or, with a tolerance, their cap
  double rank_tolerance;
  std::array<Sides, 3> sides{};
  /// The acceleration from outside; may be empty.
  std::function<Vector3(const LocalState&)> force{};
  std::vector<std::function<Gaussian(const Vector3&, double)>> sources{};
  /// Those of the pairs that it is the first kinetic member of.
  std::vector<FrequencyFactor> frequency_factors{};
  /// Maxwellians, besides those of the sides, that the velocity grid must hold.
  std::vector<Primitives> backgrounds{};
  /// Of what passes through the sides, and what the sources add.
  bool keeps_ledger = false;
  /// Its grid may be cut to the gas's own spread along each axis. Otherwise it must hold the Maxwellian.
  bool grid_fits_each_axis = false;
  /// To begin a message with.
  std::string label{};
  /// The share of f's part beyond rank 1 that adaptive ranks may drop.
  double departure_tolerance = 0;
};

/// The step that transport and the options allow.
inline double usual_step(const SpaceGrid& space, const std::vector<SpeciesSetup>& species,
                         const Method& method) {
  double step = method.dt > 0 ? method.dt : std::numeric_limits<double>::infinity();
  for (const SpeciesSetup& kind : species) {
    if (method.courant_number() > 0)
      step = std::min(step, method.courant_number() / method.transport_rate(space, kind.velocity));
  }
  return step;
}

/// Gives the field solver what it must know of the rest of the run.
inline void tell_field(const SpaceGrid& space, const std::vector<SpeciesSetup>& species, const Method& method,
                       FieldSetup& field) {
  field.expects_fronts = method.takes_vacuum();
  field.has_first_order_steps = method.plan.order == 1;
  // The field answers from stage to stage, and a long step has twice as many.
  field.usual_step = usual_step(space, species, method) / (method.plan.has_long_steps ? 2 : 1);
  for (const SpeciesSetup& kind : species)
    field.has_charged_sources |= kind.charge != 0 && !kind.sources.empty();
  for (const PrescribedSpecies& kind : field.prescribed) field.has_charged_sources |= kind.charge != 0;
}

/// The options that a run's files state, and that the engine has no other use for.
struct Description {
  Scheme scheme;
  bool conservative;
  /// A Plasma's files name each species. A Simulation's have one without a name.
  bool names_species;
  /// Of a Simulation.
  double eta;
  /// Of a Plasma.
  std::string collisions;
  /// Of each species in the user's list. If it is empty, all are kinetic.
  std::vector<std::size_t> places{};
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

  const std::vector<PrescribedSpecies>& prescribed() const { return field.prescribed; }

  std::size_t place_of(std::size_t number) const {
    const std::size_t count = species.size() + prescribed().size();
    require(number < count, "species is ", number, "; give 0 to ", count - 1);
    return description.places.empty() ? number : description.places[number];
  }

  bool is_kinetic(std::size_t place) const { return place < species.size(); }
  double mass_at(std::size_t place) const {
    return is_kinetic(place) ? species[place].mass : prescribed()[place - species.size()].mass;
  }

  /// Side 2·axis is the lower one, and the next the upper.
  bool has_sheath(int side) const {
    return rule_of(side % 2 == 0 ? space.axis(side / 2).lower : space.axis(side / 2).upper).is_sheath;
  }

  /// Side 0 is the lower one.
  bool is_beside(Index slot, int axis, int side) const {
    return partition.neighbour(slot, axis, 2 * side - 1) == Partition::kBeyond;
  }

  double transport_rate(const SpeciesSetup& kind) const {
    return method.transport_rate(space, kind.velocity);
  }

  /// Times a particle's speed along the axis, it is its Courant number in a usual long step. Otherwise 0.
  double courant_per_speed(const SpeciesSetup& kind, int d) const {
    if (!method.plan.has_long_steps || !has_transport(space.axis(d))) return 0;
    return usual_step(space, species, method) * transport_rate(kind) / fastest(kind.velocity.axis(d));
  }

  bool feels_own_field(const SpeciesSetup& kind) const {
    return field.traits[FieldTraits::acts] && kind.charge != 0;
  }

  /// The density at which a quasineutral plasma's electrons turn by a radian in a step. Others have none.
  std::optional<double> tied_density(const SpeciesSetup& kind) const {
    const auto weight = [](const SpeciesSetup& one) { return one.charge * one.charge / one.mass; };
    const auto answers_faster = [&](const SpeciesSetup& other) { return weight(other) > weight(kind); };
    if (!field.traits[FieldTraits::is_quasineutral] || field.has_boltzmann_species() || kind.charge >= 0 ||
        std::any_of(species.begin(), species.end(), answers_faster))
      return {};
    return field.epsilon0 / (weight(kind) * field.usual_step * field.usual_step);
  }

  bool is_accelerated(const SpeciesSetup& kind) const { return kind.force || feels_own_field(kind); }

  bool is_magnetised(const SpeciesSetup& kind) const {
    return kind.charge != 0 && (field.external_magnetic || field.traits[FieldTraits::has_magnetic]);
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
    for (int d = 0; d < 3 && method.takes_vacuum(); ++d) {
      const bool has_field =
          feels_own_field(kind) && (d < space.dimensions() || field.traits[FieldTraits::has_magnetic]);
      axes[d] = has_transport(space.axis(d)) || has_field || kind.force;
    }
    for (int side = 0; side < 6; ++side) axes[side / 2] = axes[side / 2] || has_sheath(side);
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
