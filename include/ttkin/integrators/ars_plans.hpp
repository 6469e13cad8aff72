#pragma once

#include <ttkin/integrators/stage_plan.hpp>

#include <cmath>
#include <numeric>

// The IMEX Runge–Kutta schemes of Ascher, Ruuth and Spiteri (Appl. Numer. Math. 25, 1997). From f₀ = fⁿ,
//
//   f_i = f₀ + Δt Σ_{j<i} e_ij T f_j + Δt Σ_{1≤j≤i} a_ij Q f_j,
//
// and the last stage is fⁿ⁺¹. That stage ends with a solve that balances Q against T, not with a relaxation,
// so f keeps its small departure from equilibrium, which is viscosity and heat conduction, at any step.

namespace ttkin::detail {

/// Row i − 1 has stage i's coefficients: e_i0 … e_i,i−1, or a_i1 … a_ii.
using Tableau = std::vector<std::vector<double>>;

/// Stage j has solved f_j − Δt a_jj Q f_j = K_j, so Δt Q f_j = (f_j − K_j)/a_jj. With that, each K is a sum
/// of earlier stages and their explicit terms, and Q is never applied to a train.
inline StagePlan plan_from_tableaus(const Tableau& e, const Tableau& a, int order, CourantLimits courant) {
  const int count = static_cast<int>(e.size());
  StagePlan plan{{}, order, courant, true, true};
  std::vector<std::vector<StageInput>> k(count + 1);  // k[i][j]: how f_j enters K_i
  std::vector<double> times{0};
  for (int i = 1; i <= count; ++i) {
    for (int j = 0; j < i; ++j)
      k[i].push_back({j == 0 ? kStart : kFirstInner + j - 1, 0, e[i - 1][j], times[j]});
    for (int j = 1; j < i; ++j) {
      const double share = a[i - 1][j - 1] / a[j - 1][j - 1];
      k[i][j].weight += share;
      for (int m = 0; m < j; ++m) {
        k[i][m].weight -= share * k[j][m].weight;
        k[i][m].explicit_share -= share * k[j][m].explicit_share;
      }
    }
    // Weights on a binary grid sum to exactly 1, so that no rounding error feeds the mass step after step.
    k[i][0].weight = 1;
    for (int j = 1; j < i; ++j) {
      k[i][j].weight = std::round(k[i][j].weight * 0x1p48) * 0x1p-48;
      k[i][0].weight -= k[i][j].weight;
    }
    times.push_back(i == count ? 1 : std::accumulate(e[i - 1].begin(), e[i - 1].end(), 0.0));
    plan.stages.push_back({{k[i].rbegin(), k[i].rend()},
                           i == count ? kResult : kFirstInner + i - 1,
                           Implicit::projected,
                           {a[i - 1][i - 1]},
                           times[i],
                           times[i]});
  }
  return plan;
}

/// ARS(2,2,2). Its explicit part is stable where Heun's method is.
inline StagePlan ars2_plan(bool /*stiff*/) {
  const double gamma = 1 - std::sqrt(0.5);
  const double delta = 1 - 1 / (2 * gamma);
  return plan_from_tableaus({{gamma}, {delta, 1 - delta}}, {{gamma}, {1 - gamma, gamma}}, 2,
                            {0.5, 0.87, 0.5, 0.6});
}

/// ARS(4,4,3).
inline StagePlan ars3_plan(bool /*stiff*/) {
  return plan_from_tableaus(
      {{1. / 2}, {11. / 18, 1. / 18}, {5. / 6, -5. / 6, 1. / 2}, {1. / 4, 7. / 4, 3. / 4, -7. / 4}},
      {{1. / 2}, {1. / 6, 1. / 2}, {-1. / 2, 1. / 2, 1. / 2}, {3. / 2, -3. / 2, 1. / 2, 1. / 2}}, 3,
      {0.5, 1.3, 1.2, 1.0});
}

}  // namespace ttkin::detail
