#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include <ttkin/ttkin.hpp>

#include "driver/reading/flags/settings.hpp"

// A driver states its flags and its problem. run() does the rest: files, restarts, signals, MPI.

namespace driver {

using Simulation = ttkin::Simulation<double>;
using Train = ttkin::TensorTrain<double>;

struct Table {
  std::vector<std::string> columns;
  Eigen::MatrixXd rows;

  Eigen::VectorXd column(const std::string& name) const;
};

/// A CSV file that gains a row whenever history.csv does.
struct Series {
  std::string name;
  std::vector<std::string> columns;
  std::function<std::vector<double>(const Simulation&)> row;
};

/// A finished run, and what its driver makes of it.
struct Report {
  std::map<std::string, Table> tables;    ///< "history", "moments" and each series; new ones become NAME.csv
  std::map<std::string, double> figures;  ///< for summary.json and the closing summary
  std::vector<std::string> remarks;       ///< for standard error: why a table or a figure is missing
};

struct Case {
  ttkin::SpaceGrid space;
  ttkin::VelocityGrid velocity;
  ttkin::SimulationOptions options;
  std::function<Train(const ttkin::Vector3&)> initial;
  /// Runs on the first process alone, so it may read only the tables and that process's cells.
  std::function<void(const Simulation&, Report&)> report{};
  std::vector<Series> series{};
  bool writes_phase_space = false;  ///< phase.csv, at the end
};

struct Driver {
  std::string name, description;
  /// Those of its problem. The flags for output and restarts are added.
  std::vector<Flag> flags;
  std::function<Case(Settings&)> build;
};

/// The flags of the numerical method, with the paper's choices or the most robust ones.
enum class Defaults { paper, robust };
std::vector<Flag> with_space_flags(Defaults defaults, std::vector<Flag> own);

/// Adds the flags for output, restarts and threads.
std::vector<Flag> with_output_flags(std::vector<Flag> own, int history_every);

/// From --vmax and --nv.
ttkin::VelocityGrid velocity_grid(const Settings& settings);

/// From --scheme and --transport.
ttkin::Scheme scheme(const Settings& settings);
ttkin::Transport transport(const Settings& settings);

/// From --rank.
ttkin::Ranks ranks(const Settings& settings);

/// Only the scheme, flux, transport, step and threads.
ttkin::SimulationOptions stepping_options(Settings& settings);

/// From the flags that drivers share.
ttkin::SimulationOptions simulation_options(Settings& settings);

/// Returns the exit status: 0 done, 1 failed or interrupted, 2 bad input.
int run(int argc, char** argv, const Driver& driver);

inline constexpr double pi = 3.14159265358979323846;

}  // namespace driver
