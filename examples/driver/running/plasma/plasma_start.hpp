#pragma once

#include "driver/running/plasma/case_samples.hpp"

namespace driver {

/// Gives each kinetic species the sum of its Maxwellians and its `distribution`, at t = 0. Collective.
void start_plasma(const PlasmaCase& given, ttkin::Plasma<double>& plasma);

}  // namespace driver
