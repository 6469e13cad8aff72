#include "driver/recorder.hpp"

#include "driver/command_line.hpp"
#include "driver/input/text_file.hpp"
#include "driver/tables.hpp"

namespace driver {
namespace {

/// Rank 1 is always in use, which tells nothing.
bool uses_up_rank(const Simulation& simulation, const Table& history) {
  const ttkin::SimulationOptions& options = simulation.options();
  const auto is_full = [&](const char* column, ttkin::Index rank, int axis) {
    return rank > 1 && rank < simulation.velocity().axis(axis).size &&
           (history.column(column).array() >= static_cast<double>(rank)).any();
  };
  return options.rank_tolerance == 0 &&
         (is_full("rank1", options.rank.r1, 0) || is_full("rank2", options.rank.r2, 2));
}

bool is_whole(const std::string& csv, const Series& series) {
  const Table table = from_csv(csv);
  return table.columns == series.columns && table.rows.rows() > 0 && csv.back() == '\n';
}

}  // namespace

Recorder::Recorder(std::string driver, const Settings& settings, const Case& problem,
                   const Simulation& simulation, const std::optional<StoredRun>& stored)
    : driver_(std::move(driver)),
      settings_(settings),
      case_(problem),
      simulation_(simulation),
      history_every_(settings.count("history-every")),
      checkpoint_every_(settings.has("checkpoint-every") ? settings.count("checkpoint-every", 0) : 0),
      snapshot_every_(settings.has("snapshot-every") ? settings.non_negative("snapshot-every") : 0) {
  if (!has_netcdf() && (checkpoint_every_ > 0 || snapshot_every_ > 0)) {
    settings.refuse(checkpoint_every_ > 0 ? "checkpoint-every" : "snapshot-every",
                    "this build lacks NetCDF; install libnetcdf-dev and run cmake again");
  }
  logs_.push_back({history_series(), "", ""});
  for (const Series& series : case_.series) logs_.push_back({series, "", ""});
  // After a restart the rows come from the checkpoint: the folder's may run ahead of it, or be torn.
  for (Log& log : logs_) {
    log.regular = stored ? stored->note(log.series.name) : csv_line(log.series.columns);
    if (stored && !is_whole(log.regular, log.series))
      settings.refuse("restart", "its " + log.series.name + " table is damaged; use an undamaged checkpoint");
  }
  const auto is_now = [&](const char* step) {
    return stored && stored->note(step) == std::to_string(simulation.steps());
  };

  std::string case_file;
  simulation.processes().on_first([&] {
    case_file = format_case(driver_, settings);
    folder_ = claim_folder(driver_, settings, stored ? stored->note("case") : "", lock_);
  });
  // The snapshots come first, so that a restart which cannot read the earlier ones changes nothing.
  if (snapshot_every_ > 0) {
    take_snapshot_ = start_snapshots(folder_ / "snapshots.nc", driver_, settings, simulation);
    last_snapshot_number_ = snapshot_number();
    if (!stored || is_now("last_snapshot_step")) take_regular_snapshot();
  }
  simulation.processes().on_first([&] {
    remove_closing_files(folder_);
    replace_file(folder_ / "case.toml", case_file);
    for (const auto& [name, bytes] : settings.attachments()) replace_file(folder_ / (name + ".csv"), bytes);
    for (const Log& log : logs_) replace_file(folder_ / (log.series.name + ".csv"), log.regular);
  });
  if (!stored) add_rows(true);
  if (is_now("last_row_step")) last_row_step_ = simulation.steps();
}

void Recorder::take_regular_snapshot() {
  take_snapshot_(simulation_);
  last_snapshot_number_ = snapshot_number();
  last_snapshot_step_ = simulation_.steps();
}

double Recorder::snapshot_number() const {
  return std::floor(simulation_.time() / snapshot_every_ * (1 + 1e-12));
}

void Recorder::add_rows(bool regular) {
  for (Log& log : logs_) {
    const std::string line = csv_line(log.series.row(simulation_));
    simulation_.processes().on_first([&] {
      append_to_file(folder_ / (log.series.name + ".csv"), line);
      (regular ? log.regular : log.closing) += line;
    });
  }
  if (regular) last_row_step_ = simulation_.steps();
}

void Recorder::after_step(double seconds_stepping) {
  const std::int64_t steps = simulation_.steps();
  // A shortened step is the run's last, and is none of a longer run's.
  const bool whole = simulation_.step_counts().by_end_time == 0;
  if (whole && steps % history_every_ == 0) add_rows(true);
  if (whole && take_snapshot_ && snapshot_number() > last_snapshot_number_) take_regular_snapshot();
  if (checkpoint_every_ > 0 && steps % checkpoint_every_ == 0) write_checkpoint(seconds_stepping);
}

void Recorder::write_checkpoint(double seconds_stepping) {
  Notes notes = settings_.attachments();
  notes["case"] = format_case(driver_, settings_);
  notes["seconds_stepping"] = format_number(seconds_stepping);
  notes["last_row_step"] = std::to_string(last_row_step_);
  notes["last_snapshot_step"] = std::to_string(last_snapshot_step_);
  for (const Log& log : logs_) notes[log.series.name] = log.regular;
  driver::write_checkpoint(folder_ / "checkpoint.nc", driver_, settings_, simulation_, notes);
}

void Recorder::write_tables(Outcome& outcome) {
  Report report;
  report.tables["moments"] = moments_table(simulation_);
  simulation_.processes().on_first([&] {
    for (const Log& log : logs_) report.tables[log.series.name] = from_csv(log.regular + log.closing);
    outcome.rank_used_up = uses_up_rank(simulation_, report.tables["history"]);
    if (case_.report && outcome.status != "failed") case_.report(simulation_, report);
    for (const Log& log : logs_) report.tables.erase(log.series.name);
    outcome.figures = report.figures;
    remarks_ = report.remarks;
    for (const auto& [name, table] : report.tables) replace_file(folder_ / (name + ".csv"), to_csv(table));
  });
}

void Recorder::finish(Outcome& outcome) {
  if (last_row_step_ != simulation_.steps()) outcome.attempt([&] { add_rows(false); });
  outcome.attempt([&] { write_tables(outcome); });
  if (take_snapshot_) outcome.attempt([&] { take_snapshot_(simulation_); });
  outcome.attempt([&] {
    simulation_.processes().on_first([&] {
      replace_file(folder_ / "summary.json", summary_json(driver_, settings_, simulation_, outcome));
    });
  });
}

}  // namespace driver
