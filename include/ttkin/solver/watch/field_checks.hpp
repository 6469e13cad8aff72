#pragma once

#include <ttkin/solver/watch/evidence.hpp>

// Checks of the field that a run starts from.

namespace ttkin::detail {

/// The differences of a smooth field with no divergence leave less, even on six cells a wave.
inline constexpr double kMostDivergence = 0.05;

inline Doubt starting_b_diverges(const StartingDivergences& found) {
  if (found.magnetic <= kMostDivergence) return {};
  return text(
      "the starting B has a divergence, ", found.magnetic,
      " of its terms' size, which stays for ever; give a B without one, such as a curl, or more cells");
}

inline Doubt starting_e_diverges(const StartingDivergences& found) {
  if (found.electric <= kMostDivergence) return {};
  return text(
      "the starting E has a divergence, ", found.electric,
      " of its terms' size, with no charge to match, and it will diffuse away; give the charge through "
      "the densities");
}

}  // namespace ttkin::detail
