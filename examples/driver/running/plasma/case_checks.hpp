#pragma once

#include "driver/running/plasma/plasma_setup.hpp"

// Refusals that need the whole case. The library has most of them too, but cannot name the line.

namespace driver {

/// Of parts that do not go together.
void check_combinations(const PlasmaCase& plasma, const PlasmaSetup& setup);

/// Of each formula in every cell or on every wall face, at t = 0 and, if it uses t, at a few later times.
void check_values(const PlasmaCase& plasma, const PlasmaSetup& setup, double end_time);

}  // namespace driver
