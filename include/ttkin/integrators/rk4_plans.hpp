#pragma once

#include <ttkin/integrators/ars_plans.hpp>

#include <algorithm>

// Schemes of four stages, each of which is a step of IMEX Euler from a blend of the earlier ones:
//
//   f_i = f₀ + Δt Σ_{1≤j≤i} a_ij (T f_{j−1} + Q f_j)
//
// T and Q have the same tableau. So a stage projects the transport of one level only, and it balances Q
// against T, which keeps viscosity and heat conduction at any step.

namespace ttkin::detail {

inline StagePlan euler_chain(const Tableau& a, int order) {
  StagePlan plan = plan_from_tableaus(a, a, order, {0.69, 1.7, 1.7, 1.6});
  for (Stage& stage : plan.stages) {
    const auto older = stage.inputs.begin() + 1;
    std::for_each(older, stage.inputs.end(), [](StageInput& input) { input.explicit_share = 0; });
    const auto is_idle = [](const StageInput& input) { return input.weight == 0; };
    stage.inputs.erase(std::remove_if(older, stage.inputs.end(), is_idle), stage.inputs.end());
  }
  plan.has_long_steps = true;
  return plan;
}

/// Without Q it is the classical Runge–Kutta method, which would be of first order in Q. The other tableau
/// has the same amplification for T, and is of third order in T and of second in both. Its third stage's time
/// c solves 64c³ − 56c² − 2c + 5 = 0.
inline StagePlan rk4_plan(bool stiff) {
  if (!stiff) return euler_chain({{0.5}, {0, 0.5}, {0, 0, 1}, {1. / 6, 1. / 3, 1. / 3, 1. / 6}}, 4);
  const double c = 0.7891493157526874;
  const double b3 = (16 * c * c - 8 * c - 4) / 3;
  const double b2 = 1 - 2 * c / 3 - b3 / 2;
  const double a32 = 0.75 - 1.5 * b3;
  return euler_chain({{0.5}, {-0.25, 0.5}, {c - 0.5 - a32, a32, 0.5}, {2. / 3 - b2 - b3, b2, b3, 1. / 3}}, 2);
}

/// For a step that rk4 has failed in: four Euler steps of Δt/2 and one average. It is of third order in T,
/// and of first order in Q.
inline StagePlan convex_rk4_plan() {
  return euler_chain({{0.5}, {0.5, 0.5}, {1. / 6, 1. / 6, 1. / 6}, {1. / 6, 1. / 6, 1. / 6, 0.5}}, 1);
}

}  // namespace ttkin::detail
