#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace ttkin {
template <class T>
class KineticRun;
}

namespace driver {

/// The approximations of a run.
enum Cause { by_cells, by_points, by_box, by_rank, by_step, cause_count };
inline constexpr std::array<const char*, cause_count> cause_names{"cells", "points", "box", "rank", "step"};

/// One result of a run, such as a species' final density or the history of the field's energy.
struct QuantityErrors {
  std::string name;
  bool is_history = false;
  double scale = 0;
  /// Mean errors, relative to the scale. NaN where there is no estimate.
  std::array<double, cause_count> errors{};
};

/// On the first process alone.
struct ErrorEstimate {
  std::vector<QuantityErrors> quantities;
  std::vector<std::string> remarks;  ///< why an estimate is missing, or partial
};

/// What a repeat of a run needs of the driver.
struct Repeating {
  double start_time = 0;
  /// Empty unless the run began from another's state. Collective.
  std::function<void(ttkin::KineticRun<double>&)> start_from;
  /// It may throw, to end the repeats. Collective.
  std::function<void(double time)> before_step;
};

}  // namespace driver
