#pragma once

#include <ttkin/fields/maxwell.hpp>
#include <ttkin/fields/nonlinear_poisson.hpp>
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

inline bool is_kinetic(const Species& kind) { return kind.model == SpeciesModel::kinetic; }

inline bool has_own_terms(const std::vector<Species>& species) {
  return std::any_of(species.begin(), species.end(),
                     [](const Species& kind) { return bool(kind.fokker_planck); });
}

inline std::vector<std::size_t> kinetic_numbers(const std::vector<Species>& species) {
  std::vector<std::size_t> numbers;
  for (std::size_t s = 0; s < species.size(); ++s) {
    if (is_kinetic(species[s])) numbers.push_back(s);
  }
  return numbers;
}

/// The engine has the kinetic species first.
inline std::size_t place_of(const std::vector<Species>& species, const std::string& name) {
  const auto own = species.begin() + static_cast<std::ptrdiff_t>(species_number(species, name));
  const auto is_alike = [&](const Species& kind) { return is_kinetic(kind) == is_kinetic(*own); };
  return std::count_if(species.begin(), own, is_alike) +
         (is_kinetic(*own) ? 0 : std::count_if(species.begin(), species.end(), is_kinetic));
}

/// What lies beyond an axis for a species: its own boundaries, or else the grid's. A sheath holds only
/// negative particles back.
inline Sides sides_of(const SpaceGrid& space, const Species& kind, int d) {
  Sides sides{kind.lower[d].value_or(space.axis(d).lower), kind.upper[d].value_or(space.axis(d).upper)};
  for (Boundary& side : sides) {
    if (rule_of(side).is_sheath && kind.charge >= 0) side = Boundary::absorbing();
  }
  return sides;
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
  return with_changed_gas(side, lighter);
}

inline SpeciesSetup species_of(const SpaceGrid& space, const Species& kind, const PlasmaOptions& o) {
  SpeciesSetup setup{kind.name, kind.mass, kind.charge, kind.velocity, kind.rank, kind.rank_tolerance};
  setup.departure_tolerance = kind.departure_tolerance;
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
  return setup;
}

inline FrequencyFactor factor_of(const std::vector<Species>& species, const Collisions& pair) {
  const double first = species[species_number(species, pair.first)].mass;
  const double second = species[species_number(species, pair.second)].mass;
  return {place_of(species, pair.first), place_of(species, pair.second),
          [&pair, first, second](LocalState here) {
            here.partner.temperature *= second;
            return pair.frequency_factor(with_mass(here, first));
          }};
}

inline std::vector<SpeciesSetup> kinetic_species_of(const SpaceGrid& space,
                                                    const std::vector<Species>& species,
                                                    const PlasmaOptions& o) {
  std::vector<SpeciesSetup> setups;
  for (const Species& kind : species) {
    if (is_kinetic(kind)) setups.push_back(species_of(space, kind, o));
  }
  for (const Collisions& pair : o.collisions) {
    if (pair.frequency == 0 || !pair.frequency_factor) continue;
    const FrequencyFactor factor = factor_of(species, pair);
    setups[std::min(factor.first, factor.second)].frequency_factors.push_back(factor);
  }
  return setups;
}

inline PrescribedSpecies prescribed_species_of(const Species& kind) {
  const bool is_boltzmann = kind.model == SpeciesModel::boltzmann;
  const auto gas = [&kind, is_boltzmann](const Vector3& position, double time) {
    Primitives given = kind.maxwellian(position, time);
    try {
      if (!is_vacuum(given)) require_physical(given);
      require(!is_boltzmann || given.velocity.isZero(0),
              "a boltzmann species is at rest; give it no velocity");
    } catch (const InvalidInput& error) {
      fail<InvalidInput>("for ", kind.name, ", at x = ", position[0], " and t = ", time, ": ", error.what());
    }
    given.temperature /= kind.mass;
    return given;
  };
  return {kind.name, kind.mass, kind.charge, is_boltzmann, gas};
}

inline FieldSetup own_field_of(Field kind, const SpaceGrid& space, const FieldParameters& parameters) {
  if (kind == Field::maxwell) return field_setup<MaxwellField>(kind, parameters);
  if (kind == Field::poisson && !PoissonField::suits(space, parameters))
    return field_setup<NonlinearPoissonField<false>>(kind, parameters);
  if (kind == Field::quasineutral && parameters.has_boltzmann_species())
    return field_setup<NonlinearPoissonField<true>>(kind, parameters);
  if (kind == Field::quasineutral) return field_setup<QuasineutralField>(kind, parameters);
  return basic_field(kind, parameters);
}

inline FieldSetup field_of(const SpaceGrid& space, const std::vector<Species>& species,
                           const PlasmaOptions& o) {
  FieldParameters parameters{o.epsilon0, o.light_speed, o.starting_electric_field, o.starting_magnetic_field};
  for (const Species& kind : species) {
    if (!is_kinetic(kind)) parameters.prescribed.push_back(prescribed_species_of(kind));
  }
  FieldSetup field = own_field_of(o.field, space, parameters);
  field.external_magnetic = o.external_magnetic_field;
  return field;
}

inline Method method_of(const std::vector<Species>& species, const PlasmaOptions& o) {
  const bool stiff = std::any_of(o.collisions.begin(), o.collisions.end(),
                                 [](const Collisions& pair) { return pair.frequency > 0; });
  Method method = Method::of(o, stiff || has_own_terms(species), false);
  const auto is_coulomb = [](const Collisions& pair) { return pair.kind == CollisionOperator::coulomb; };
  if (std::any_of(o.collisions.begin(), o.collisions.end(), is_coulomb) && !has_own_terms(species))
    method.collision_interval = o.coulomb.interval;
  method.has_only_coulomb = std::all_of(o.collisions.begin(), o.collisions.end(), is_coulomb);
  return method;
}

inline Description description_of(const std::vector<Species>& species, const PlasmaOptions& o) {
  std::vector<std::size_t> places;
  places.reserve(species.size());
  for (const Species& kind : species) places.push_back(place_of(species, kind.name));
  std::string collisions;
  for (const Collisions& pair : o.collisions) {
    collisions +=
        text(collisions.empty() ? "" : ",", to_string(pair.kind), ":", pair.first, ":", pair.second);
  }
  return {o.scheme, o.conservative, /*names_species=*/true, 0, collisions, places};
}

}  // namespace ttkin::detail
