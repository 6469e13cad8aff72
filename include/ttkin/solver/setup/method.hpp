#pragma once

#include <ttkin/integrators/convex_plan.hpp>
#include <ttkin/solver/options.hpp>
#include <ttkin/space/transport_terms.hpp>

namespace ttkin::detail {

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
  /// Rising.
  std::vector<double> step_ends;
  /// In collision times. Above zero, weak Coulomb collisions are saved up.
  double collision_interval = 0;
  bool has_collisions = false, has_only_coulomb = false;

  /// From a Simulation's or a Plasma's options. `stiff` says that there are collisions.
  template <class Options>
  static Method of(const Options& o, bool stiff, bool linear) {
    Method method{{}, {}, o.transport, o.flux, linear, false, o.dt, o.cfl, o.step_ends};
    method.has_collisions = stiff;
    method.set_scheme(o.scheme);
    method.restores = !linear && (method.plan.restores || o.conservative);
    std::sort(method.step_ends.begin(), method.step_ends.end());
    return method;
  }

  void set_scheme(Scheme scheme) {
    plan = plan_of(scheme, has_collisions);
    // The other schemes would feed the short waves that the wide stencils hardly damp.
    if (transport == Transport::hybrid && !plan.has_long_steps) transport = Transport::weno5;
    if (takes_vacuum() && !plan.is_convex())
      positive_plan = plan.has_long_steps ? convex_rk4_plan() : convex_plan();
  }

  double stable_courant_number() const { return courant_limit(plan, transport); }
  /// That of an automatic step, or 0.
  double courant_number() const { return cfl > 0 || dt > 0 ? cfl : kSafety * stable_courant_number(); }
  double transport_rate(const SpaceGrid& space, const VelocityGrid& velocity) const {
    return detail::transport_rate(space, velocity, transport, plan.has_long_steps);
  }
  bool takes_vacuum() const { return detail::takes_vacuum(transport); }
};

}  // namespace ttkin::detail
