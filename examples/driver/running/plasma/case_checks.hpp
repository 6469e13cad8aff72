#pragma once

#include "driver/running/plasma/plasma_setup.hpp"

namespace driver {

/// The library's checks, with the line or the flag that a refusal is about.
void check_options(const PlasmaCase& plasma, const PlasmaSetup& setup, const Settings& settings);

/// Of each formula in every cell or on every wall face, at t = 0 and, if it uses t, at a few later times.
void check_values(const PlasmaCase& plasma, const PlasmaSetup& setup, double end_time);

}  // namespace driver
