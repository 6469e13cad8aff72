#pragma once

#include "driver/reading/plasma/plasma_case.hpp"
#include "driver/running/plasma/plasma_reports.hpp"

namespace driver {

/// One step, for which each box that the driver chose is first widened if its gas needs that. The case gets
/// the new grids, and `rebuild` makes a Plasma of it, which replaces the given one where it stands. Returns
/// lines that tell of the changes.
///
/// It depends on the present state alone, so a restart widens where an unbroken run does. Collective.
std::string step_in_wide_boxes(Plasma& plasma, double end_time, PlasmaCase& given,
                               const std::function<Plasma()>& rebuild);

}  // namespace driver
