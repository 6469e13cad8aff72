#pragma once

#include <cstdint>

namespace ttkin {

/// How many steps each bound has decided.
struct StepCounts {
  std::int64_t by_dt = 0;                ///< the given time step
  std::int64_t by_transport = 0;         ///< the Courant number, mostly through max|v| / Δx
  std::int64_t by_force = 0;             ///< the Courant number, mostly through |F| / Δv
  std::int64_t by_end_time = 0;          ///< shortened to meet an end time
  std::int64_t by_plasma_frequency = 0;  ///< the plasma oscillation
  std::int64_t by_force_change = 0;      ///< how fast the external force changes, with time or with the gas
  std::int64_t by_retaking = 0;  ///< a longer attempt that failed, or passed the stable Courant number
  /// Such attempts. They are no steps.
  std::int64_t retaken = 0;
  std::int64_t by_gyration = 0;  ///< the Courant number, mostly through |v × qB/m| / Δv
  std::int64_t by_light = 0;     ///< the cells that light crosses

  /// All steps.
  std::int64_t total() const {
    return by_dt + by_transport + by_force + by_end_time + by_plasma_frequency + by_force_change +
           by_retaking + by_gyration + by_light;
  }
};

namespace detail {

/// A step's length, and the bound that decided it.
struct StepChoice {
  double dt;
  std::int64_t StepCounts::*bound;

  void shorten_to(double limit, std::int64_t StepCounts::*by) {
    if (limit < dt) *this = {limit, by};
  }
};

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

  /// Moves on by the chosen step, or by what is left to the end, and returns which.
  double advance(const StepChoice& step, double end) {
    const double rest = end - time();
    if (rest < step.dt * (1 - kSlack)) {
      jump_to(end);
      ++counts.by_end_time;
      return rest;
    }
    tick(step.dt);
    ++(counts.*step.bound);
    return step.dt;
  }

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
