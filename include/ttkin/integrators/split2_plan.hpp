#pragma once

#include <ttkin/integrators/stage_plan.hpp>

namespace ttkin::detail {

/// Heun's method with R(τ) = exp(τQ) between its stages:
///
///     f₀ = R(Δt/3) fⁿ
///     f₁ = R(Δt/3) (f₀ + Δt T f₀)
///   fⁿ⁺¹ = R(Δt/3) [ ½ (f₁ + Δt T f₁) + ½ R(2Δt/3) fⁿ ]
///
/// Without a stiff part R is the identity, and the first line is left out.
inline StagePlan split2_plan(bool stiff) {
  const Share third{1, 3};
  const int f0 = stiff ? kResult : kStart;  // the result's memory is free until the last line
  const int f1 = kFirstInner;
  StagePlan plan{{}, 2, {0.5, 0.87, 0.5, 0.6}};
  const auto add = [&](int output, std::vector<StageInput> inputs) {
    plan.stages.push_back({std::move(inputs), output, Implicit::sdirk2, third});
  };
  if (stiff) add(f0, {{kStart}});
  add(f1, {{f0, 1, 1}});
  add(kResult, {{f1, 0.5, 0.5, 1}, {kStart, 0.5, 0, 0, {stiff ? 2.0 : 0.0, 3}}});
  return plan;
}

}  // namespace ttkin::detail
