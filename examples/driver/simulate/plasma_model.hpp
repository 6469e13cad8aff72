#pragma once

#include "driver/model.hpp"
#include "driver/simulate/plasma_case.hpp"

namespace driver {

/// The checked Plasma of a case, and its tables. Collective; throws ttkin::InvalidInput.
Model plasma_model(const PlasmaCase& given, Settings& settings, const ttkin::Processes& processes);

}  // namespace driver
