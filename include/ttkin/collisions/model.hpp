#pragma once

#include <ttkin/collisions/implicit_stage.hpp>
#include <ttkin/velocity/collisions.hpp>
#include <ttkin/velocity/fokker_planck_term.hpp>

#include <functional>
#include <memory>
#include <vector>

namespace ttkin::detail {

/// Where and when collisions act, and for how long.
struct CollisionSite {
  Vector3 position;
  double time, duration;
  /// Weak Coulomb collisions act in few steps, for this multiple of the duration.
  double coulomb_share = 1;
  /// They act once in the step, by the midpoint rule.
  bool is_kick = false;
};

/// ν = scale · factor(position, time, gas)
struct CollisionFrequency {
  double scale = 0;
  std::function<double(const LocalState&)> factor{};
  const char* name = "eta times eta_factor";

  double at(const CollisionSite& site, const Primitives& gas) const { return at(site, gas, gas); }

  double at(const CollisionSite& site, const Primitives& gas, const Primitives& partner) const {
    if (scale == 0 || !factor) return scale;
    const double value = scale * factor({site.position, site.time, gas, partner});
    require_non_negative(name, value);
    return value;
  }
};

/// A pair of species, or one with itself. The frequency is the first's.
struct CollidingPair {
  Index first, second;
  CollisionFrequency frequency;
  double prandtl = 1;
};

using TermOfSpecies = std::function<FokkerPlanckTerm(const LocalState&)>;

/// What the models of a run are made from, besides their pairs. The kinetic species come first, and only they
/// have grids.
struct Mixture {
  std::vector<VelocityGrid> grids;
  std::vector<double> masses;
  Flux flux;
  /// The user's, for each kinetic species; may be empty.
  std::vector<TermOfSpecies> terms{};
  bool keeps_coulomb_on_grid = false;
};

/// Solves (I − duration · Q) f = K in one cell. Each thread has its own, so a model may own workspace.
template <class T>
class CollisionModel {
 public:
  virtual ~CollisionModel() = default;

  /// For a model whose moments obey equations of their own: moves momentum and energy between the species, of
  /// which each has one stage. All models do this before any solves.
  virtual void exchange(const CollisionSite& /*site*/, Stages<T>& /*species*/) {}

  /// Finds f and, if they depend on it, the moments too. A stage that no model solves goes without a
  /// Fokker–Planck operator.
  virtual void solve(const CollisionSite& site, Stages<T>& species) = 0;
};

template <class T>
using CollisionModels = std::vector<std::unique_ptr<CollisionModel<T>>>;

}  // namespace ttkin::detail
