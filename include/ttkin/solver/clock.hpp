#pragma once

#include <cstdint>

namespace ttkin {

/// How many steps each bound has decided.
struct StepCounts {
  std::int64_t by_dt = 0;         ///< the given time step
  std::int64_t by_transport = 0;  ///< the Courant number, mostly through max|v| / Δx
  std::int64_t by_force = 0;      ///< the Courant number, mostly through |F| / Δv
  std::int64_t by_end_time = 0;

  std::int64_t total() const { return by_dt + by_transport + by_force + by_end_time; }
};

namespace detail {

/// Equal steps are counted, not summed, so 100 steps of 0.001 end at 0.1, and a run that stops there and goes
/// on takes the same steps as one that does not stop.
struct Clock {
  /// A remainder below this part of a step is rounding.
  static constexpr double kSlack = 1e-9;

  double origin = 0;  // of the present run of equal steps
  double dt = 0;
  std::int64_t equal_steps = 0;
  StepCounts counts;
  /// The sum over the steps of the largest relative mass error of a cell.
  double mass_error = 0;

  double time() const { return origin + static_cast<double>(equal_steps) * dt; }
  bool has_reached(double end) const { return end - time() <= kSlack * dt; }

  void tick(double step) {
    if (step != dt) jump_to(time());
    dt = step;
    ++equal_steps;
  }

  void jump_to(double time) {
    origin = time;
    equal_steps = 0;
  }
};

}  // namespace detail
}  // namespace ttkin
