#pragma once

#include <vector>

namespace driver {

struct RunSpan {
  double start, end;
  /// Whether the run began from the case's Maxwellians and fields, and not from another run's state.
  bool uses_start = true;

  /// Times at which to try a formula. The uneven shares keep a periodic drive from being met at one phase
  /// only.
  std::vector<double> samples() const {
    std::vector<double> times;
    for (const double share : {0.0, 0.013, 0.11, 0.25, 0.382, 0.5, 0.618, 0.75, 0.87, 1.0})
      times.push_back(start + share * (end - start));
    return times;
  }
};

}  // namespace driver
