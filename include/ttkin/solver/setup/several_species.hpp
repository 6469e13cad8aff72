#pragma once

#include <ttkin/fields/maxwell.hpp>
#include <ttkin/solver/plasma_options.hpp>
#include <ttkin/solver/setup/problem.hpp>

// What Species and PlasmaOptions mean to the engine. It works per unit of mass, so temperatures are divided
// by the mass on their way in, and multiplied on their way to the user's functions. What is made here refers
// to the species and options, which must outlive it.

namespace ttkin::detail {

inline std::size_t species_number(const std::vector<Species>& species, const std::string& name) {
  std::string known;
  for (std::size_t s = 0; s < species.size(); ++s) {
    if (species[s].name == name) return s;
    known += (s == 0 ? "" : ", ") + species[s].name;
  }
  fail<InvalidInput>("there is no species \"", name, "\"; give one of ", known);
}

/// What lies beyond an axis for a species: its own boundaries, or else the grid's.
inline Sides sides_of(const SpaceGrid& space, const Species& kind, int d) {
  return {kind.lower[d].value_or(space.axis(d).lower), kind.upper[d].value_or(space.axis(d).upper)};
}

inline LocalState with_mass(LocalState here, double mass) {
  here.gas.temperature *= mass;
  return here;
}

inline Gaussian per_mass(Gaussian gas, double mass) {
  require_sound(gas);
  gas.temperature /= mass;
  return gas;
}

inline Boundary per_mass(const Boundary& side, double mass) {
  const auto lighter = [mass, kind = side.kind()](Primitives gas) {
    if (gas.density != 0 || kind == Boundary::Kind::diffuse)
      require_positive("the temperature", gas.temperature);
    gas.temperature /= mass;
    return gas;
  };
  const Primitives gas = lighter(side.gas());
  Boundary converted = side.kind() == Boundary::Kind::inflow ? Boundary::inflow(gas)
                       : side.kind() == Boundary::Kind::diffuse
                           ? Boundary::diffuse(gas.temperature, gas.velocity)
                           : side;
  if (!side.variation()) return converted;
  return converted.varying(
      [=](const Vector3& position, double time) { return lighter(side.variation()(position, time)); });
}

inline SpeciesSetup species_of(const SpaceGrid& space, const Species& kind, const PlasmaOptions& o) {
  SpeciesSetup setup{kind.name, kind.mass, kind.charge, kind.velocity, kind.rank, kind.rank_tolerance};
  setup.grid_fits_each_axis = true;
  setup.label = "for " + kind.name + ", ";
  for (int d = 0; d < 3; ++d) {
    const Sides own = sides_of(space, kind, d);
    setup.sides[d] = {per_mass(own[0], kind.mass), per_mass(own[1], kind.mass)};
    setup.keeps_ledger = setup.keeps_ledger || !space.axis(d).is_periodic();
  }
  const bool feels_field = o.external_electric_field && kind.charge != 0;
  if (kind.acceleration || feels_field) {
    setup.force = [&kind, &o, feels_field](const LocalState& here) {
      Vector3 force = kind.acceleration ? kind.acceleration(with_mass(here, kind.mass)) : Vector3::Zero();
      if (feels_field) force += kind.charge / kind.mass * o.external_electric_field(here.position, here.time);
      return force;
    };
  }
  for (const auto& source : kind.sources) {
    setup.sources.emplace_back(
        [&source, &kind](const Vector3& x, double t) { return per_mass(source(x, t), kind.mass); });
    setup.keeps_ledger = true;
  }
  for (const Collisions& pair : o.collisions) {
    if (pair.first != kind.name || pair.frequency == 0 || !pair.frequency_factor) continue;
    setup.frequency_factors.emplace_back(
        [&pair, &kind](const LocalState& here) { return pair.frequency_factor(with_mass(here, kind.mass)); });
  }
  return setup;
}

inline FieldSetup own_field_of(Field kind, const FieldParameters& parameters) {
  if (kind == Field::maxwell) return field_setup<MaxwellField>(kind, parameters);
  return basic_field(kind, parameters);
}

inline FieldSetup field_of(const PlasmaOptions& o) {
  FieldSetup field = own_field_of(
      o.field, {o.epsilon0, o.light_speed, o.starting_electric_field, o.starting_magnetic_field});
  field.external_magnetic = o.external_magnetic_field;
  return field;
}

inline Method method_of(const PlasmaOptions& o) {
  const bool stiff = std::any_of(o.collisions.begin(), o.collisions.end(),
                                 [](const Collisions& pair) { return pair.frequency > 0; });
  return Method::of(o, stiff, false);
}

inline Description description_of(const PlasmaOptions& o) {
  std::string collisions;
  for (const Collisions& pair : o.collisions) {
    collisions +=
        text(collisions.empty() ? "" : ",", to_string(pair.kind), ":", pair.first, ":", pair.second);
  }
  return {o.scheme, o.conservative, /*names_species=*/true, 0, collisions};
}

}  // namespace ttkin::detail
