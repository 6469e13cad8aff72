#pragma once

#include <ttkin/solver/setup/problem.hpp>
#include <ttkin/solver/stepping/clock.hpp>
#include <ttkin/solver/watch/records.hpp>

namespace ttkin::detail {

/// When Coulomb collisions act, and for how long. Where they are weak, one step takes all those of an
/// interval that has this step in its middle, which is Strang's splitting. A scheme of long steps takes them
/// in one kick at the step's end, and not in each of its stages. Towards a time that the user has asked for
/// the intervals shrink, so that the last steps each have their own.
struct CollisionTurn {
  /// The collisions' duration over the step's.
  double share = 1;
  /// How far they are then ahead of the clock.
  double lead = 0;
  /// Whether a run with a later end time would have had another turn.
  bool feels_end = false;
  bool is_kick = false;

  /// `frequency` is that of the fastest oscillation. There have been `steps` steps.
  static CollisionTurn of(const Method& method, double frequency, std::int64_t steps, double dt,
                          const Horizon& horizon, const Records& records) {
    const double owed = dt - records.of_run[Records::collision_lead];
    const double rate = records.of_run[Records::collision_rate];
    const bool may_wait = rate > 0 && std::isfinite(horizon.end) && !horizon.starts_on_named;
    const bool kicks = method.plan.has_long_steps && method.has_only_coulomb;
    const bool is_faint = kicks && rate > 0 && rate * dt <= std::min(kFaint, method.collision_interval);
    const double ramp = is_faint ? kRamp / 2 : kRamp;
    const double most = std::min(kMostSteps, static_cast<double>(steps) / ramp) * dt;
    const double longest = may_wait ? std::min({method.collision_interval / rate, 1 / frequency, most}) : 0;
    const auto span_towards = [&](double goal) { return std::min(longest, (goal - horizon.time) / ramp); };
    const auto duration_for = [&](double span) {
      if (span < (kicks ? dt : 2 * dt)) return std::max(owed, 0.0);
      if (!kicks) return owed < span / 2 ? 0 : std::max(owed, std::min(span, 2 * owed - dt));
      const double half = std::floor(span / dt) * dt / 2;
      return owed < half - dt / 4 ? 0 : owed + half;
    };
    const double span = span_towards(horizon.goal);
    const double duration = duration_for(span);
    return {duration / dt, duration - owed, duration != duration_for(span_towards(horizon.next_named)),
            is_faint || (kicks && span >= dt)};
  }

 private:
  /// Thermal particles cross about two cells in so many short steps.
  static constexpr double kMostSteps = 32;
  /// An interval is at most this part of the steps before it, and of the time that is left.
  static constexpr double kRamp = 4;
  /// Below this share of a collision time in a step, a kick need not be in the middle of its interval.
  static constexpr double kFaint = 0.01;
};

}  // namespace ttkin::detail
