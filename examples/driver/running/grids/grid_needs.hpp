#pragma once

#include "driver/running/grids/gas_range.hpp"
#include "driver/running/plasma/plasma_setup.hpp"

namespace driver {

/// What one velocity axis of a species must offer.
struct AxisNeeds {
  AxisRange gas;
  double spacing = 0.75;  ///< in thermal speeds of the narrowest gas
  /// In units of velocity: the spacing beyond which a wave would come back before the end.
  double recurrence_spacing = HUGE_VAL;

  void refine_to(double thermal_speeds) { spacing = std::min(spacing, thermal_speeds); }
};

/// Adds to a species' own gases what collisions, fields and sides will make of them. There is a range for
/// each species. The setup's velocity grids are not used.
std::array<AxisNeeds, 3> grid_needs(const PlasmaCase& plasma, const PlasmaSetup& setup,
                                    const std::vector<GasRange>& ranges, std::size_t s, const RunSpan& span);

/// Whether a side of this axis turns particles round, so that the box must be symmetric.
bool has_wall(const CaseSpecies& species, int axis);

}  // namespace driver
