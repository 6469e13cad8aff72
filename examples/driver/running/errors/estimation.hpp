#pragma once

#include "driver/running/errors/repeats.hpp"

namespace driver {

/// Repeats a finished run with each approximation changed in turn. The report has its tables. Collective.
ErrorEstimate estimate_errors(const PlasmaCase& given, Settings& settings, const Plasma& run,
                              const Report& report, const Repeating& repeating);

}  // namespace driver
