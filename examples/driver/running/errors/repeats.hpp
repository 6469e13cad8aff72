#pragma once

#include "driver/running/errors/error_estimate.hpp"
#include "driver/running/plasma/case_run.hpp"
#include "driver/running/plasma/plasma_reports.hpp"

namespace driver {

/// How a repeat differs from its run. Each number is a factor.
struct Change {
  double cells = 1;
  double points = 1;  ///< in the same box
  double box = 1;     ///< at the same spacing
  bool has_higher_rank = false;
  double step = 1;
};

/// What a run has found. The tables are on the first process alone.
struct Answer {
  ttkin::SpaceGrid space;
  /// Of the final moments, and of the histories at the times of comparison.
  std::map<std::string, Table> tables;
  std::int64_t steps = 0;
};

/// An axis needs this many cells to be made coarser twice.
inline constexpr long least_cells_to_vary = 8;

/// Runs a finished run again, with changes. A repeat has the run's own steps unless those are to change, so
/// that coarser cells do not bring a longer step with them. It writes no files. Every method is collective.
class Repeats {
 public:
  Repeats(const PlasmaCase& given, Settings& settings, const Plasma& run, const Report& report,
          const Repeating& repeating);

  const Answer& original() const { return original_; }

  /// Throws NumericalError if it breaks down or is unstable, and InvalidInput if it cannot be set up.
  Answer run(const Change& change) const;

 private:
  Plasma started_plasma(const Change& change, double longest_step) const;

  const PlasmaCase& given_;
  Settings& settings_;
  const Plasma& run_;
  const Repeating& repeating_;
  Answer original_;
  /// The times of comparison, and the run's steps until each.
  std::vector<double> times_, steps_;
};

}  // namespace driver
