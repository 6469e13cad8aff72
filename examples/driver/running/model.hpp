#pragma once

#include <memory>

#include "driver/driver.hpp"

namespace driver {

using Run = ttkin::KineticRun<double>;

/// A CSV file that grows whenever history.csv does.
struct Sheet {
  std::string name;
  std::string note;  ///< its name in a checkpoint, which takes no + or -
  std::vector<std::string> columns;
  std::function<std::string()> lines;  ///< collective
  bool is_numeric = true;              ///< only then is it among a Report's tables
};

/// A Simulation or a Plasma, and what its driver writes of it.
struct Model {
  std::shared_ptr<Run> run;
  bool has_automatic_step = false;
  /// What follows the flags in case.toml.
  std::string case_tables;
  std::vector<Sheet> sheets;

  /// Collective. They set f at t = 0, and add the tables of the last state.
  std::function<void()> start;
  std::function<void(Report&)> tabulate;

  /// On the first process alone, once the sheets are among the tables. `assess` may be empty.
  std::function<bool(const Report&)> uses_up_rank;
  std::function<void(Report&)> assess;
};

}  // namespace driver
