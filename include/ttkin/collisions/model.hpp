#pragma once

#include <ttkin/collisions/implicit_stage.hpp>

#include <functional>
#include <memory>
#include <vector>

namespace ttkin::detail {

/// Where and when collisions act, and for how long.
struct CollisionSite {
  Vector3 position;
  double time, duration;
};

/// ν = scale · factor(position, time, gas)
struct CollisionFrequency {
  double scale = 0;
  std::function<double(const LocalState&)> factor{};
  const char* name = "eta times eta_factor";

  double at(const CollisionSite& site, const Primitives& gas) const {
    if (scale == 0 || !factor) return scale;
    const double value = scale * factor({site.position, site.time, gas});
    require_non_negative(name, value);
    return value;
  }
};

/// A pair of species, or one with itself. The frequency is the first's.
struct CollidingPair {
  Index first, second;
  CollisionFrequency frequency;
};

/// Solves (I − duration · Q) f = K in one cell. Each thread has its own, so a model may own workspace.
template <class T>
class CollisionModel {
 public:
  virtual ~CollisionModel() = default;

  /// First of all, moves momentum and energy between the species, of which each has one stage.
  virtual void exchange(const CollisionSite& /*site*/, Stages<T>& /*species*/) {}

  /// A stage that no model solves goes without a Fokker–Planck operator.
  virtual void solve(const CollisionSite& site, Stages<T>& species) = 0;
};

template <class T>
using CollisionModels = std::vector<std::unique_ptr<CollisionModel<T>>>;

}  // namespace ttkin::detail
