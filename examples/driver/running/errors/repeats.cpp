#include "driver/running/errors/repeats.hpp"

#include "driver/results/tables.hpp"
#include "driver/running/plasma/plasma_start.hpp"

namespace driver {
namespace {

/// Between two times of comparison, so that a change of the step can be met by whole steps.
constexpr double least_steps_between = 4;

/// An even count stays even, so that a jump in the middle stays on a face, and no point comes to lie at zero.
long scaled_count(long count, double factor) {
  const long unit = count % 2 == 0 ? 2 : 1;
  return unit * std::lround(factor * static_cast<double>(count) / static_cast<double>(unit));
}

void change_grid(const Change& change, CaseGrid& grid) {
  for (int d = 0; d < 3; ++d) {
    long& points = grid.points[d].value;
    const double spacing = (grid.max[d].value - grid.min[d].value) / static_cast<double>(points);
    const double added = std::ceil((change.box - 1) / 2 * static_cast<double>(points));
    grid.min[d].value -= added * spacing;
    grid.max[d].value += added * spacing;
    points = scaled_count(points + 2 * static_cast<long>(added), change.points);
  }
}

void raise_rank(ttkin::Species& kind) {
  const auto raised = [&](ttkin::Index rank, int d) {
    return std::max(rank, std::min(rank + (rank + 2) / 3, kind.velocity.axis(d).size));
  };
  kind.rank = {raised(kind.rank.r1, 0), raised(kind.rank.r2, 2)};
  kind.rank_tolerance /= 10;
  kind.departure_tolerance /= 10;
}

bool is_unstable(const Plasma& plasma) {
  const std::vector<ttkin::Warning> warnings = plasma.warnings();
  return std::any_of(warnings.begin(), warnings.end(),
                     [](const ttkin::Warning& w) { return w.kind == ttkin::Warning::Kind::courant_number; });
}

/// The first process's numbers, on all.
std::vector<double> shared(const std::vector<double>& numbers, const ttkin::Processes& processes) {
  std::string line = csv_line(numbers);
  ttkin::detail::communicator(processes).broadcast(line, 0);
  return parse_list(line.substr(0, line.size() - 1)).value_or(numbers);
}

}  // namespace

Repeats::Repeats(const PlasmaCase& given, Settings& settings, const Plasma& run, const Report& report,
                 const Repeating& repeating)
    : given_(given),
      settings_(settings),
      run_(run),
      repeating_(repeating),
      original_{run.space(), report.tables, run.steps()} {
  run.processes().on_first([&] {
    const Eigen::VectorXd t = report.tables.at("history").column("t");
    const Eigen::Index last = t.size() - 1;
    const auto every = static_cast<double>(settings.count("history-every")),
               all = static_cast<double>(run.steps());
    // A restart may have changed history-every, or lost the first rows.
    const bool is_regular = std::ceil(all / every) == static_cast<double>(last);
    std::vector<Eigen::Index> rows;
    for (Eigen::Index i = 0; i <= last; ++i) {
      const double steps = is_regular
                               ? std::min(every * static_cast<double>(i), all)
                               : all - std::round(all * (t[last] - t[i]) / (t[last] - repeating.start_time));
      if (i > 0 && i < last && steps < steps_.back() + least_steps_between) continue;
      rows.push_back(i);
      times_.push_back(t[i]);
      steps_.push_back(steps);
    }
    for (auto& [name, table] : original_.tables) {
      if (!starts_with(name, "history")) continue;
      ttkin::detail::require(table.rows.rows() == t.size(), name,
                             ".csv lacks some of the rows of history.csv");
      table.rows = table.rows(rows, Eigen::seqN(0, table.rows.cols())).eval();
    }
  });
  times_ = shared(times_, run.processes());
  steps_ = shared(steps_, run.processes());
}

Plasma Repeats::started_plasma(const Change& change, double longest_step) const {
  PlasmaCase changed = given_;
  for (CaseAxis& axis : changed.axes) {
    if (axis.cells.value >= least_cells_to_vary)
      axis.cells.value = scaled_count(axis.cells.value, change.cells);
  }
  for (CaseSpecies& species : changed.species) {
    if (species.is_kinetic()) change_grid(change, species.grid);
  }
  CaseRun repeat = case_run(changed, settings_, {repeating_.start_time, times_.back()}, run_.processes());
  ttkin::PlasmaOptions& options = repeat.setup.options;
  double usual_step = HUGE_VAL;  // on which a field solver may depend
  for (std::size_t s = 0; s < changed.species.size(); ++s) {
    if (!changed.species[s].is_kinetic()) continue;
    usual_step =
        std::min(usual_step, driver::longest_step(run_.space(), run_.species()[s].velocity, options));
    repeat.setup.species[s].rank = run_.species()[s].rank;
    if (change.has_higher_rank) raise_rank(repeat.setup.species[s]);
  }
  options.dt = std::max(change.step * usual_step, 1.001 * longest_step);
  // Its own limits must not cut the steps that it is given, unless they would be unstable.
  const double stable = ttkin::detail::engine_of(run_).problem().method.stable_courant_number();
  if (options.cfl > 0) options.cfl = std::max(options.cfl, stable);

  Plasma plasma = repeat.plasma(run_.processes());
  repeating_.start_from ? repeating_.start_from(plasma) : start_plasma(changed, plasma);
  return plasma;
}

Answer Repeats::run(const Change& change) const {
  std::vector<double> counts;
  double longest_step = 0, time = repeating_.start_time, planned = 0;
  for (std::size_t i = 0; i < times_.size(); ++i) {
    const double count = times_[i] > time ? std::max(1.0, std::round(steps_[i] / change.step) - planned) : 0;
    if (count > 0) longest_step = std::max(longest_step, (times_[i] - time) / count);
    planned += counts.emplace_back(count);
    time = times_[i];
  }

  Plasma plasma = started_plasma(change, longest_step);
  std::vector<Sheet> sheets = sheets_of(plasma);
  sheets.erase(std::remove_if(sheets.begin(), sheets.end(), [](const Sheet& s) { return !s.is_numeric; }),
               sheets.end());
  std::vector<std::string> texts(sheets.size());
  for (std::size_t i = 0; i < times_.size(); ++i) {
    const double from = plasma.time();
    for (auto left = static_cast<std::int64_t>(counts[i]) - 1; left >= 0; --left) {
      const double goal = times_[i] - (times_[i] - from) * static_cast<double>(left) / counts[i];
      while (!plasma.has_reached(goal)) {
        repeating_.before_step(plasma.time());
        plasma.step(goal);
      }
    }
    if (is_unstable(plasma) && !is_unstable(run_)) throw ttkin::NumericalError("its step is not stable");
    for (std::size_t k = 0; k < sheets.size(); ++k) texts[k] += sheets[k].lines();
  }

  Answer answer{plasma.space(), {}, plasma.steps()};
  for (std::size_t k = 0; k < sheets.size(); ++k)
    answer.tables[sheets[k].name] = from_csv(csv_line(sheets[k].columns) + texts[k]);
  for (std::size_t s = 0; s < plasma.species().size(); ++s)
    answer.tables["moments_" + plasma.species()[s].name] = moments_table(plasma, s);
  return answer;
}

}  // namespace driver
