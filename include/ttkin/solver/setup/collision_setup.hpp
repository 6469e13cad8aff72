#pragma once

#include <ttkin/collisions/bgk.hpp>
#include <ttkin/collisions/coulomb.hpp>
#include <ttkin/collisions/dougherty_mixture.hpp>
#include <ttkin/solver/setup/several_species.hpp>

namespace ttkin::detail {

/// The pairs that have this operator. They refer to the options, which must outlive them.
inline std::vector<CollidingPair> pairs_with(CollisionOperator kind, const std::vector<Species>& species,
                                             const PlasmaOptions& o) {
  std::vector<CollidingPair> pairs;
  for (const Collisions& pair : o.collisions) {
    if (pair.kind != kind) continue;
    const auto s = static_cast<Index>(place_of(species, pair.first));
    const auto r = static_cast<Index>(place_of(species, pair.second));
    CollisionFrequency frequency{pair.frequency, {}, "a collision frequency times its factor"};
    if (pair.frequency_factor) frequency.factor = factor_of(species, pair).value;
    pairs.push_back({s, r, frequency, kind == CollisionOperator::shakhov ? pair.prandtl : 1});
  }
  return pairs;
}

/// Relaxations come first, since they change the equation that Dougherty's collisions then solve.
template <class T>
CollisionModels<T> collision_models_of(const std::vector<Species>& species, const PlasmaOptions& o) {
  Mixture mixture{{}, std::vector<double>(species.size()), o.flux};
  for (const Species& kind : species) {
    if (is_kinetic(kind)) mixture.grids.push_back(kind.velocity);
    mixture.masses[place_of(species, kind.name)] = kind.mass;
  }
  CollisionModels<T> models;
  add_relaxations(mixture, pairs_with(CollisionOperator::bgk, species, o), models);
  add_relaxations(mixture, pairs_with(CollisionOperator::shakhov, species, o), models);
  add_dougherty(mixture, pairs_with(CollisionOperator::dougherty, species, o), models);
  add_coulomb(mixture, pairs_with(CollisionOperator::coulomb, species, o), models);
  return models;
}

}  // namespace ttkin::detail
