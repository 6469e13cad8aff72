#pragma once

#include <algorithm>
#include <cmath>

namespace ttkin::detail {

/// The step from `time` to `time + dt`.
struct StepSpan {
  double time, dt;
  /// When the next step's field is found. It follows from the clock alone, so a restart finds the same.
  double after = 0;
  /// Whether that end is a time that the user has named. A function may jump there.
  bool has_named_start = false, has_named_end = false;

  /// When the user's functions are evaluated, for a share of the step: never beyond a jump.
  double at(double share) const {
    const double offset = share == 0 && has_named_start ? margin()
                          : share == 1 && has_named_end ? -margin()
                                                        : 0;
    return time + share * dt + offset;
  }

 private:
  double margin() const { return std::min(dt / 4, 1e-9 * dt + 1e-14 * std::abs(time)); }
};

}  // namespace ttkin::detail
