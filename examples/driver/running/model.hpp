#pragma once

#include <memory>

#include <ttkin/space/transport_terms.hpp>

#include "driver/driver.hpp"
#include "driver/results/json.hpp"
#include "driver/running/errors/error_estimate.hpp"

namespace driver {

using Run = ttkin::KineticRun<double>;

/// A CSV file that grows whenever history.csv does.
struct Sheet {
  std::string name;
  std::string note;  ///< its name in a checkpoint, which takes no + or -
  std::vector<std::string> columns;
  std::function<std::string()> lines;  ///< collective
  bool is_numeric = true;              ///< only then is it among a Report's tables
  bool has_new_last_column = false;    ///< a released checkpoint's rows lack it
};

/// A run's own lengths and times, beside its cells and its step.
struct StatedScales {
  std::string lines, json;
};

/// What dt and the transport allow. Forces and fields can only shorten it.
template <class Options>
double longest_step(const ttkin::SpaceGrid& space, const ttkin::VelocityGrid& velocity,
                    const Options& options) {
  const double given = options.dt > 0 ? options.dt : HUGE_VAL;
  const bool has_long_steps = ttkin::detail::plan_of(options.scheme, true).has_long_steps;
  const double rate = ttkin::detail::transport_rate(space, velocity, options.transport, has_long_steps);
  return options.cfl > 0 ? std::min(given, options.cfl / rate) : given;
}

/// A Simulation or a Plasma, and what its driver writes of it.
struct Model {
  std::shared_ptr<Run> run;
  bool has_automatic_step = false;
  double longest_step = 0;
  /// Collective. The driver's own warnings that it has not yet given; it may be empty.
  std::function<std::vector<std::string>()> new_warnings;
  /// Collective, and may be empty. It is given the last step's length, or 0 before any.
  std::function<StatedScales(double)> scales;
  /// Collective, and may be empty. What the summary says of each species' grid, gains and losses.
  std::function<JsonMembers()> books;
  /// Lines that tell what the driver has chosen.
  std::string choices;
  /// Collective. Unless it is empty, it takes the run's step towards an end time, and returns lines that tell
  /// of the velocity boxes that it has widened for that.
  std::function<std::string(double)> step_and_widen;
  /// What follows the flags in case.toml.
  std::string case_tables;
  std::vector<Sheet> sheets;

  /// Collective. They set f at t = 0, and add the tables of the last state.
  std::function<void()> start;
  std::function<void(Report&)> tabulate;

  /// On the first process alone, once the sheets are among the tables. `assess` may be empty.
  std::function<bool(const Report&)> uses_up_rank;
  std::function<void(Report&)> assess;

  /// Collective, after the run, for a driver that takes --estimate-error.
  std::function<ErrorEstimate(const Report&, const Repeating&)> estimate_errors;
};

}  // namespace driver
