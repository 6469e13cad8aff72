#pragma once

#include "driver/driver.hpp"
#include "driver/reading/plasma/plasma_case.hpp"

namespace driver {

/// A case in the library's terms. A value that does not vary is a number there, and a zero is left out, since
/// the library calls its functions in every cell and stage.
struct PlasmaSetup {
  ttkin::SpaceGrid space;
  std::vector<ttkin::Species> species;
  ttkin::PlasmaOptions options;
};

void require_end_time(const PlasmaCase& plasma, const Settings& settings);

/// Notes the defaults that it works out in the settings, so that case.toml has them.
PlasmaSetup plasma_setup(const PlasmaCase& plasma, Settings& settings);

}  // namespace driver
