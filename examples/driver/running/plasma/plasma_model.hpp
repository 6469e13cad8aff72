#pragma once

#include "driver/reading/plasma/plasma_case.hpp"
#include "driver/running/model.hpp"

namespace driver {

/// The checked Plasma of a case, and its tables. Collective; throws ttkin::InvalidInput.
Model plasma_model(const PlasmaCase& given, Settings& settings, double start_time,
                   const ttkin::Processes& processes);

}  // namespace driver
