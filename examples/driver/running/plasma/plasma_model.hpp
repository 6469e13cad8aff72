#pragma once

#include "driver/reading/plasma/plasma_case.hpp"
#include "driver/running/model.hpp"
#include "driver/running/program.hpp"

namespace driver {

/// The checked Plasma of a case, and its tables. It refers to the settings. Collective; throws
/// ttkin::InvalidInput.
Model plasma_model(PlasmaCase read, Settings& settings, const Beginning& beginning,
                   const ttkin::Processes& processes);

}  // namespace driver
