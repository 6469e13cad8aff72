#pragma once

#include "driver/running/plasma/plasma_setup.hpp"
#include "driver/running/plasma/run_span.hpp"

namespace driver {

/// The library's checks, with the line or the flag that a refusal is about.
void check_options(const PlasmaCase& plasma, const PlasmaSetup& setup, const Settings& settings);

/// Of each formula that the run uses, in every cell or on every wall face, at the start and, if it uses t, at
/// a few later times.
void check_values(const PlasmaCase& plasma, const PlasmaSetup& setup, const RunSpan& span);

}  // namespace driver
