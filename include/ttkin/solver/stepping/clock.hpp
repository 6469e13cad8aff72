#pragma once

#include <ttkin/solver/clock.hpp>

namespace ttkin::detail {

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

}  // namespace ttkin::detail
