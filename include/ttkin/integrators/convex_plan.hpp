#pragma once

#include <ttkin/integrators/stage_plan.hpp>

namespace ttkin::detail {

/// For a step that a scheme with negative weights has failed in. It is Heun's method, with backward Euler for
/// Q:
///
///     (I − Δt Q) f₁ = fⁿ + Δt T fⁿ
///   (I − ½Δt Q) fⁿ⁺¹ = ½ fⁿ + ½ (f₁ + Δt T f₁)
///
/// Each solve balances Q against T as the ARS schemes' do, so viscosity and heat conduction stay right at any
/// step. It is of second order in T, and of first order in Q.
inline StagePlan convex_plan() {
  const Stage euler{{{kStart, 1, 1}}, kFirstInner, Implicit::projected, {1}, 1};
  const Stage average{{{kFirstInner, 0.5, 0.5, 1}, {kStart, 0.5}}, kResult, Implicit::projected, {1, 2}, 1};
  return {{euler, average}, 1, {0.5, 0.87, 0.5, 0.6}, true, true};
}

}  // namespace ttkin::detail
