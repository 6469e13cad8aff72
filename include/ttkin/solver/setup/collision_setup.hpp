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

inline Mixture mixture_of(const std::vector<Species>& species, const PlasmaOptions& o) {
  Mixture mixture{{}, std::vector<double>(species.size()), o.flux};
  mixture.keeps_coulomb_on_grid = o.coulomb.method == CoulombMethod::grid;
  for (const Species& kind : species) {
    mixture.masses[place_of(species, kind.name)] = kind.mass;
    if (!is_kinetic(kind)) continue;
    mixture.grids.push_back(kind.velocity);
    mixture.terms.emplace_back();
    if (kind.fokker_planck)
      mixture.terms.back() = [&kind](const LocalState& here) {
        return kind.fokker_planck(with_mass(here, kind.mass));
      };
  }
  return mixture;
}

/// A relaxation changes the equation that a species' other collisions solve, so it comes before them. But
/// Coulomb collisions move the moments of all species, so whatever can wait for those does.
template <class T>
CollisionModels<T> collision_models_of(const std::vector<Species>& species, const PlasmaOptions& o) {
  const Mixture mixture = mixture_of(species, o);
  const std::vector coulomb = pairs_with(CollisionOperator::coulomb, species, o);
  const std::vector dougherty = pairs_with(CollisionOperator::dougherty, species, o);
  const auto is_with_coulomb = [&](Index s) {
    const auto has = [&](const CollidingPair& pair) { return pair.first == s || pair.second == s; };
    return s < static_cast<Index>(mixture.grids.size()) &&
           (mixture.terms[s] || std::any_of(coulomb.begin(), coulomb.end(), has));
  };
  std::array<std::vector<CollidingPair>, 2> relaxations;
  for (const CollisionOperator kind : {CollisionOperator::bgk, CollisionOperator::shakhov}) {
    for (const CollidingPair& pair : pairs_with(kind, species, o))
      relaxations[is_with_coulomb(pair.first)].push_back(pair);
  }
  CollisionModels<T> models;
  if (coulomb.empty() && !has_own_terms(species)) {
    add_relaxations(mixture, relaxations[0], models);
    add_dougherty(mixture, dougherty, models);
  } else if constexpr (std::is_same_v<T, double>) {
    auto others = dougherty.empty() ? nullptr
                                    : std::make_unique<DoughertyMixture<T>>(mixture.grids, mixture.masses,
                                                                            dougherty, o.flux);
    add_relaxations(mixture, relaxations[1], models);
    models.push_back(std::make_unique<Coulomb<T>>(mixture, coulomb, others.get()));
    add_relaxations(mixture, relaxations[0], models);
    if (others) models.push_back(std::move(others));
  } else {
    fail<InvalidInput>(coulomb.empty() ? "Fokker–Planck terms" : "coulomb collisions",
                       " need more digits than float has; use Plasma<double>");
  }
  return models;
}

}  // namespace ttkin::detail
