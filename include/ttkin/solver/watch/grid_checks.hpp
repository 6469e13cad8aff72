#pragma once

#include <ttkin/solver/watch/evidence.hpp>

// Checks of whether a species fits its velocity grid.

namespace ttkin::detail {

/// The midpoint rule's error in a Maxwellian's energy passes 1e-4 near this bound, and near the next check's.
inline Doubt coarse_velocity_grid(const SpeciesEvidence& seen) {
  constexpr double widest_spacing = 1.25;
  if (seen[Findings::coarseness] <= widest_spacing) return {};
  return text("the velocity grid does not resolve the Maxwellian: its spacing is ",
              seen[Findings::coarseness], " thermal speeds; use more points, for a spacing of at most ",
              widest_spacing);
}

inline Doubt small_velocity_box(const SpeciesEvidence& seen) {
  constexpr double nearest_edge = 4.5;
  if (seen[Findings::tightness] <= 1 / nearest_edge) return {};
  return text("the velocity box does not contain the Maxwellian: its edge is ", 1 / seen[Findings::tightness],
              " thermal speeds from the bulk velocity; widen it to ", nearest_edge, " or more");
}

inline Doubt spread_to_edge(const SpeciesEvidence& seen) {
  if (seen[Findings::edge_height] <= 1e-3) return {};  // a Gaussian's at 3.7 thermal speeds
  return text("f has spread to the edge of the velocity box, where it has ", seen[Findings::edge_height],
              " of its peak and is held back; widen the box");
}

/// It adds up until collisions mend it.
inline Doubt smeared_by_gyration(const SpeciesEvidence& seen) {
  const double smeared =
      seen[Findings::smearing] * seen.time / (1 + seen[Findings::collision_rate] * seen.time);
  if (smeared <= 0.05) return {};
  return text("turning across the velocity grid has by now deformed f by about ", smeared,
              "; use more points",
              kind_of(seen.problem.method.transport).order < 5 ? ", or the weno5 transport" : "");
}

inline Doubt faster_than_light(const SpeciesEvidence& seen) {
  const FieldSetup& field = seen.problem.field;
  if (!field.traits[FieldTraits::has_magnetic] || seen[Findings::reach] <= field.light_speed) return {};
  return text("the speed of light, ", field.light_speed, ", is below the gas's own speeds, which reach ",
              seen[Findings::reach], ", and the equations are not relativistic; give a larger c");
}

/// At this bound on a temperature's rounding, its error is about 0.1%.
inline constexpr double kMostRounding = 5e-3;
inline constexpr const char* kRoundingRemedy =
    "centre the velocity grid on the gas, use double, or work in a frame that moves with it";

inline Doubt spoilt_by_rounding(const SpeciesEvidence& seen) {
  if (seen[Findings::rounding] <= kMostRounding) return {};
  return text("the gas moves so fast that rounding spoils its temperature; ", kRoundingRemedy);
}

}  // namespace ttkin::detail
