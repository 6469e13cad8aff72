#pragma once

#include <ttkin/solver/watch/evidence.hpp>

// Checks of the field that a run starts from.

namespace ttkin::detail {

/// The differences of a smooth field with no divergence leave less, even on six cells a wave.
inline constexpr double kMostDivergence = 0.05;

inline Doubt starting_b_diverges(const StartingFaults& found) {
  if (found.magnetic <= kMostDivergence) return {};
  return text(
      "the starting B has a divergence, ", found.magnetic,
      " of its terms' size, which stays for ever; give a B without one, such as a curl, or more cells");
}

inline Doubt starting_e_diverges(const StartingFaults& found) {
  if (found.electric <= kMostDivergence) return {};
  return text("the starting E has a divergence, ", found.electric,
              " of its terms' size, with no charge to match, which is left out; give the charge through "
              "the densities");
}

inline Doubt electric_field_dropped(const StartingFaults& found) {
  if (found.dropped_electric == 0) return {};
  return text("a part of the stored E, with the energy ", found.dropped_electric,
              ", does not carry over, since this run's field has no such part; to keep it, use the stored "
              "run's field "
              "or maxwell");
}

inline Doubt magnetic_field_dropped(const StartingFaults& found) {
  if (found.dropped_magnetic == 0) return {};
  return text("the stored B, with the energy ", found.dropped_magnetic,
              ", does not carry over; to keep it, use the maxwell field, or give it as an external one");
}

}  // namespace ttkin::detail
