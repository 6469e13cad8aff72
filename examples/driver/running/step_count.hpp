#pragma once

#include <iomanip>

#include "driver/reading/text/text_file.hpp"
#include "driver/results/summary.hpp"

// A run that could never end is a slip in its units or its step.

namespace driver {

/// At ten microseconds a step, four months.
inline constexpr double most_steps = 1e12;

inline std::string endless_run(double step, double span) {
  return ttkin::detail::text(std::setprecision(3), "at least ", span / step, " steps of ", step,
                             " to reach t-end, and the limit is ", most_steps);
}

/// Before the folder is touched.
inline void refuse_endless_run(const Model& model, const Settings& settings, double start_time) {
  const double span = settings.number("t-end") - start_time;
  if (span <= most_steps * model.longest_step) return;
  const std::string count = "it would take " + endless_run(model.longest_step, span);
  if (settings.is_given("dt") && settings.number("dt") == model.longest_step)
    settings.refuse("dt", count + "; give a longer dt or an earlier t-end");
  settings.refuse("t-end", count + "; give an earlier t-end, or check cfl and the units of the grids");
}

/// What the fields and forces allow is known only from the first step.
inline void stop_endless_run(const Run& simulation, double start_time, double end) {
  const ttkin::StepCounts& n = simulation.step_counts();
  if (simulation.steps() != 1 ||
      n.by_plasma_frequency + n.by_light + n.by_gyration + n.by_force + n.by_transport + n.by_sound == 0)
    return;
  const double step = simulation.time() - start_time;
  if (end - start_time <= most_steps * step) return;
  ttkin::detail::fail<ttkin::NumericalError>(
      "the step is limited by ", step_limit(n), ", so it would take ", endless_run(step, end - start_time),
      "; give an earlier t-end, or check the units of the fields, charges and forces");
}

}  // namespace driver
