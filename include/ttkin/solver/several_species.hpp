#pragma once

#include <ttkin/collisions/bgk.hpp>
#include <ttkin/collisions/coulomb.hpp>
#include <ttkin/collisions/dougherty.hpp>
#include <ttkin/collisions/dougherty_mixture.hpp>
#include <ttkin/fields/maxwell.hpp>
#include <ttkin/solver/check_plasma.hpp>
#include <ttkin/solver/problem.hpp>

// What Species and PlasmaOptions mean to the engine. It works per unit of mass, so temperatures are divided
// by the mass on their way in, and multiplied on their way to the user's functions. What is made here refers
// to the species and options, which must outlive it.

namespace ttkin::detail {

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
  const auto lighter = [mass](Primitives gas) {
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
  const SpaceGrid own = space_for(space, kind);
  for (int d = 0; d < 3; ++d) {
    setup.sides[d] = {per_mass(own.axis(d).lower, kind.mass), per_mass(own.axis(d).upper, kind.mass)};
    setup.keeps_ledger = setup.keeps_ledger || !own.axis(d).is_periodic();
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

inline FieldSetup field_of(const PlasmaOptions& o) {
  FieldSetup field{o.field, electrostatic_solver(o.field, o.epsilon0), o.epsilon0, o.light_speed,
                   o.external_magnetic_field};
  if (o.field == Field::maxwell) {
    field.make_solver = [&o](const Partition& partition) {
      return std::make_unique<MaxwellField>(partition, o.epsilon0, o.light_speed, o.starting_electric_field,
                                            o.starting_magnetic_field);
    };
  }
  return field;
}

inline Method method_of(const PlasmaOptions& o) {
  const bool stiff = std::any_of(o.collisions.begin(), o.collisions.end(),
                                 [](const Collisions& pair) { return pair.frequency > 0; });
  return Method::of(o.scheme, o.transport, stiff, false, o.conservative, o.flux, o.dt, o.cfl);
}

inline Description description_of(const PlasmaOptions& o) {
  std::string collisions;
  for (const Collisions& pair : o.collisions) {
    collisions +=
        text(collisions.empty() ? "" : ",", to_string(pair.kind), ":", pair.first, ":", pair.second);
  }
  return {o.scheme, o.conservative, 0, collisions};
}

/// Relaxations come first, since they change the equation that Dougherty's collisions then solve.
template <class T>
CollisionModels<T> collision_models_of(const std::vector<Species>& species, const PlasmaOptions& o) {
  CollisionModels<T> models;
  std::vector<VelocityGrid> grids;
  std::vector<double> masses;
  for (const Species& kind : species) {
    grids.push_back(kind.velocity);
    masses.push_back(kind.mass);
  }
  std::vector<CollidingPair> pairs, coulomb_pairs;
  for (const Collisions& pair : o.collisions) {
    const auto s = static_cast<Index>(species_number(species, pair.first));
    CollisionFrequency frequency{pair.frequency, {}, "a collision frequency times its factor"};
    if (pair.frequency_factor) {
      frequency.factor = [&pair, mass = species[s].mass](const LocalState& here) {
        return pair.frequency_factor(with_mass(here, mass));
      };
    }
    const auto r = static_cast<Index>(species_number(species, pair.second));
    if (pair.kind == CollisionOperator::dougherty) {
      pairs.push_back({s, r, frequency});
    } else if (pair.kind == CollisionOperator::coulomb) {
      coulomb_pairs.push_back({s, r, frequency});
    } else {
      models.push_back(std::make_unique<Bgk<T>>(s, species[s].velocity, frequency,
                                                pair.kind == CollisionOperator::bgk ? 1 : pair.prandtl));
    }
  }
  if (models.empty() &&
      std::all_of(pairs.begin(), pairs.end(), [](const CollidingPair& p) { return p.first == p.second; })) {
    for (const CollidingPair& pair : pairs) {
      models.push_back(
          std::make_unique<Dougherty<T>>(pair.first, species[pair.first].velocity, pair.frequency, o.flux));
    }
  } else if (!pairs.empty()) {
    models.push_back(std::make_unique<DoughertyMixture<T>>(grids, masses, pairs, o.flux));
  }
  if constexpr (std::is_same_v<T, double>) {
    if (!coulomb_pairs.empty()) models.push_back(std::make_unique<Coulomb<T>>(grids, masses, coulomb_pairs));
  } else {
    require(coulomb_pairs.empty(), "coulomb collisions need more digits than float has; use Plasma<double>");
  }
  return models;
}

}  // namespace ttkin::detail
