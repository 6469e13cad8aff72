#pragma once

#include <ttkin/solver/watch/evidence.hpp>

namespace ttkin::detail {

/// Only the start is judged, since every damped wave ends in rounding.
inline Doubt wave_lost_in_rounding(const SpeciesEvidence& seen) {
  if (seen[Findings::lost_contrast] == 0) return {};
  return text(
      "the starting f differs between cells by only about ", seen[Findings::lost_contrast],
      " of itself, too near rounding for adaptive ranks to follow; give a larger amplitude, or a fixed rank");
}

}  // namespace ttkin::detail
