#pragma once

#include "driver/driver.hpp"
#include "driver/reading/plasma/plasma_case.hpp"

// Sides that do not give the pressure which they may seem to.

namespace driver {

/// Each species that shares an opening of [space] gets its whole pressure.
std::vector<std::string> shared_pressure_warnings(const PlasmaCase& plasma);

/// Says so where a gas with collisions has ended far from the pressures of two inflows at rest.
void remark_on_inflows(const PlasmaCase& plasma, Report& report);

}  // namespace driver
