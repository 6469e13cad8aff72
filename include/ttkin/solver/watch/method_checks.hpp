#pragma once

#include <ttkin/solver/watch/evidence.hpp>

// Checks of whether the scheme, the transport and the ranks suit a species.

namespace ttkin::detail {

/// Restoration removes the error's first-order effect, so it may then be far larger. It grows with the step.
inline Doubt moments_stray(const SpeciesEvidence& seen) {
  const Method& method = seen.problem.method;
  const double error = seen[Findings::mass_error];
  const double most = std::max(method.plan.has_long_steps ? 3e-3 : 1e-3, seen.kind.departure_tolerance);
  if (method.restores ? error <= most : seen.summed_mass_error <= 5e-5) return {};
  const char* remedy = method.plan.restores ? "use a higher rank or a wider velocity box"
                       : method.restores || method.is_linear
                           ? "use the split or split2 scheme, or a higher rank"
                           : "use the split or split2 scheme, conservative, or a higher rank";
  return text("the step's moments stray from the moment update: a cell's density by ", error,
              " in this step and ", seen.summed_mass_error, " so far; ", remedy);
}

inline Doubt pressed_on_mirror(const SpeciesEvidence& seen) {
  const Transport transport = seen.problem.method.transport;
  if (kind_of(transport).order == 5 || seen[Findings::pressed_on_wall] == 0) return {};
  return text("a force presses the gas on a specular wall, where the ", to_string(transport),
              " transport is of first order and heats or cools it; use ", kRecommended);
}

/// Viscosity matters at a diffuse wall, and elsewhere once it has spread over a tenth of a cell.
inline Doubt wrong_viscosity(const SpeciesEvidence& seen) {
  const Method& method = seen.problem.method;
  const double viscosity = seen[Findings::unresolved_viscosity];
  if (viscosity == 0 || (kind_of(method.transport).order == 5 && method.plan.keeps_departure)) return {};
  for (int d = 0; d < 3; ++d) {
    const SpaceAxis& axis = seen.problem.space.axis(d);
    const bool has_wall =
        rule_of(seen.kind.sides[d][0]).returns_mass || rule_of(seen.kind.sides[d][1]).returns_mass;
    if (has_transport(axis) && (has_wall || 100 * viscosity * seen.time > std::pow(axis.spacing(), 2))) {
      return text(
          "the step is as long as the collision time or longer, and there this scheme and transport give "
          "the wrong viscosity and heat flux; use ",
          kRecommended);
    }
  }
  return {};
}

inline Doubt blurred_by_retaking(const SpeciesEvidence& seen) {
  const double error = seen.record[Records::blurred_time] / seen.time;
  if (!seen.is_seasoned || !(error > 0.01)) return {};
  return text("steps that failed were taken again with collisions of first order, which moves its rates by ",
              error, " or more", "; use a shorter step");
}

inline Doubt rank_cap_binds(const SpeciesEvidence& seen) {
  const auto [r1, r2] = seen.kind.rank;
  if (seen[Findings::rank_capped] == 0) return {};
  if (seen.kind.rank_tolerance == 0)
    return text("the starting f is cut to fit the rank (", r1, ",", r2, "); raise the rank");
  return text("the rank cap (", r1, ",", r2,
              ") binds, so f is cut by more than the tolerance; raise the rank");
}

inline Doubt rank_too_low(const SpeciesEvidence& seen) {
  if (seen[Findings::projection_loss] <= 0.02 * seen[Findings::movement]) return {};
  return text("the rank (", seen.kind.rank.r1, ",", seen.kind.rank.r2,
              ") is too low: the projection loses about ",
              seen[Findings::projection_loss] / seen[Findings::movement],
              " of what a step moves; raise the rank, or give a rank tolerance");
}

}  // namespace ttkin::detail
