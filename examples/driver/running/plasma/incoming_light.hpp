#pragma once

#include "driver/driver.hpp"
#include "driver/reading/plasma/plasma_case.hpp"
#include "driver/running/plasma/run_span.hpp"

namespace driver {

/// One for each side whose incoming wave is too short for the cells.
std::vector<std::string> incoming_light_warnings(const PlasmaCase& plasma, const ttkin::SpaceGrid& space,
                                                 const RunSpan& span);

}  // namespace driver
