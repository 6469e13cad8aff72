#pragma once

#include <ttkin/solver/cell/step_span.hpp>
#include <ttkin/solver/clock.hpp>

#include <limits>
#include <vector>

namespace ttkin::detail {

/// A step's length, and the bound that decided it.
struct StepChoice {
  double dt;
  std::int64_t StepCounts::*bound;

  void shorten_to(double limit, std::int64_t StepCounts::*by) {
    if (limit < dt) *this = {limit, by};
  }
};

/// How far a step may go: to the end time, or to the next time that the user has named.
struct Horizon {
  /// A remainder below this part of a step is rounding.
  static constexpr double kSlack = 1e-9;

  double time, end, goal;
  double next_named = std::numeric_limits<double>::infinity();
  bool starts_on_named = false, is_named = false;

  /// The named times rise.
  Horizon(double now, double end_time, const std::vector<double>& named)
      : time(now), end(end_time), goal(end_time) {
    const auto next = std::upper_bound(named.begin(), named.end(), now);
    starts_on_named = next != named.begin() && next[-1] == now;
    if (next != named.end()) next_named = *next;
    is_named = next != named.end() && *next <= end_time;
    if (is_named) goal = *next;
  }

  /// Just beyond a jump that may lie at `time`.
  double first_time() const {
    return starts_on_named ? time + 1e-13 * std::abs(time) + std::numeric_limits<double>::min() : time;
  }

  bool cuts(double dt) const { return goal - time < dt * (is_named ? 1 + kSlack : 1 - kSlack); }

  /// The step that is taken when this one is chosen.
  StepSpan span(double dt) const {
    return {time, cuts(dt) ? goal - time : dt, 0, starts_on_named, is_named && cuts(dt)};
  }
};

/// Equal steps are counted, not summed, so 100 steps of 0.001 end at 0.1, and a run that stops there and goes
/// on takes the same steps as one that does not stop.
struct Clock {
  static constexpr double kSlack = Horizon::kSlack;

  double origin = 0;  // of the present run of equal steps
  double dt = 0;
  std::int64_t equal_steps = 0;
  StepCounts counts;
  /// The sum over the steps of the largest relative mass error of a cell.
  double mass_error = 0;

  double time() const { return origin + static_cast<double>(equal_steps) * dt; }
  bool has_reached(double end) const { return end - time() <= kSlack * dt; }

  /// Moves on by the chosen step, or by what is left to the horizon.
  void advance(const StepChoice& step, const Horizon& horizon) {
    if (horizon.cuts(step.dt)) {
      jump_to(horizon.goal);
      ++(horizon.is_named ? counts.by_step_end : counts.by_end_time);
    } else {
      tick(step.dt);
      ++(counts.*step.bound);
    }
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
