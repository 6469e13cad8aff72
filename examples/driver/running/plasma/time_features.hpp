#pragma once

#include "driver/running/plasma/case_formulas.hpp"
#include "driver/running/plasma/run_span.hpp"

// To the library a formula is a black box, and a pulse between two of its samples does not exist.

namespace driver {

struct TimeFeatures {
  /// Each jump, and enough times to follow what is narrower than a step. Those within the span do not depend
  /// on the span.
  std::vector<double> step_ends;
  /// Of what these times cannot follow.
  std::vector<std::string> warnings;
};

/// No step is longer than `step`.
TimeFeatures time_features(const std::vector<PlacedFormula>& formulas, const ttkin::SpaceGrid& space,
                           const RunSpan& span, double step);

}  // namespace driver
