#pragma once

#include "driver/running/plasma/plasma_setup.hpp"
#include "driver/running/plasma/time_features.hpp"

namespace driver {

/// A case's setup, with steps that end on its pulses.
struct CaseRun {
  PlasmaSetup setup;
  double longest_step = HUGE_VAL;
  TimeFeatures features{};

  ttkin::Plasma<double> plasma(const ttkin::Processes& processes) const {
    return {setup.space, setup.species, setup.options, processes};
  }
};

/// Collective. Refuses options that do not go together.
CaseRun case_run(const PlasmaCase& given, Settings& settings, const RunSpan& span,
                 const ttkin::Processes& processes);

}  // namespace driver
