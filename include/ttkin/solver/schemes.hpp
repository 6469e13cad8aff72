#pragma once

#include <ttkin/integrators/ars_plans.hpp>
#include <ttkin/integrators/euler_plans.hpp>
#include <ttkin/integrators/rk4_plans.hpp>
#include <ttkin/integrators/split2_plan.hpp>
#include <ttkin/space/transport.hpp>

#include <array>
#include <string>

namespace ttkin {

/// The time schemes.
enum class Scheme {
  imex,    ///< the paper's five substeps; first order
  split,   ///< transport, collisions core by core, moment restoration; first order
  split2,  ///< its second-order form
  ars2,    ///< IMEX Runge–Kutta of second order, with the right viscosity and heat flux at any step
  ars3,    ///< the same, of third order
  rk4      ///< four stages with long steps; fourth order without collisions, and as ars2 with them
};

namespace detail {

struct NamedScheme {
  Scheme scheme;
  const char* name;
  StagePlan (*plan)(bool stiff);
};

/// All that the library and the drivers know of the schemes.
inline constexpr std::array kSchemes{
    NamedScheme{Scheme::imex, "imex", imex_plan},       NamedScheme{Scheme::split, "split", split_plan},
    NamedScheme{Scheme::split2, "split2", split2_plan}, NamedScheme{Scheme::ars2, "ars2", ars2_plan},
    NamedScheme{Scheme::ars3, "ars3", ars3_plan},       NamedScheme{Scheme::rk4, "rk4", rk4_plan},
};

inline StagePlan plan_of(Scheme scheme, bool stiff) {
  for (const NamedScheme& entry : kSchemes) {
    if (entry.scheme == scheme) return entry.plan(stiff);
  }
  fail<InvalidInput>("the scheme is number ", static_cast<int>(scheme), "; give a named value of Scheme");
}

/// An automatic step is this share of the longest that is safe.
inline constexpr double kSafety = 0.8;

/// The phase that a plasma oscillation may turn through in a step. At 0.8 of it, a second-order scheme
/// changes its energy by under 3% in 100 plasma times.
inline constexpr double kPlasmaPhase = 0.13;

/// At 0.8 of rk4's, the energy changes by 0.5%, and a period still has 20 steps to draw it with.
inline double plasma_phase(const StagePlan& plan) { return plan.has_long_steps ? 0.4 : kPlasmaPhase; }

/// The same for a force that oscillates or brakes. The trapezoidal rule then errs by 0.5%.
inline constexpr double kForcePhase = 0.25;

inline double courant_limit(const StagePlan& plan, Transport transport) {
  if (takes_vacuum(transport)) return plan.courant.fifth_limited;
  const int order = kind_of(transport).order;
  return order == 5 ? plan.courant.fifth : order == 3 ? plan.courant.third : plan.courant.second;
}

}  // namespace detail

/// Its name in flags and files.
inline std::string to_string(Scheme scheme) {
  for (const detail::NamedScheme& entry : detail::kSchemes) {
    if (entry.scheme == scheme) return entry.name;
  }
  return "unknown";
}

}  // namespace ttkin
