#include "driver/recorder.hpp"

#include "driver/command_line.hpp"
#include "driver/folder.hpp"
#include "driver/tables.hpp"
#include "driver/text_file.hpp"

namespace driver {

Recorder::Recorder(std::string driver, const Settings& settings, const Case& problem,
                   const Simulation& simulation, const std::optional<StoredRun>& stored)
    : driver_(std::move(driver)),
      settings_(settings),
      case_(problem),
      simulation_(simulation),
      history_every_(settings.count("history-every")),
      checkpoint_every_(settings.has("checkpoint-every") ? settings.count("checkpoint-every") : 0),
      snapshot_every_(settings.has("snapshot-every") ? settings.non_negative("snapshot-every") : 0) {
  if (!has_netcdf() && (checkpoint_every_ > 0 || snapshot_every_ > 0)) {
    settings.refuse(checkpoint_every_ > 0 ? "checkpoint-every" : "snapshot-every",
                    "this build lacks NetCDF; install libnetcdf-dev and run cmake again");
  }
  logs_.push_back({history_series(), "", ""});
  for (const Series& series : case_.series) logs_.push_back({series, "", ""});
  // After a restart the rows come from the checkpoint: the folder's may run ahead of it, or be torn.
  for (Log& log : logs_) log.regular = stored ? stored->note(log.series.name) : csv_line(log.series.columns);

  simulation.processes().on_first([&] {
    const std::string case_file = format_case(driver_, settings);
    folder_ = claim_folder(driver_, settings);
    replace_file(folder_ / "case.toml", case_file);
    for (const auto& [name, bytes] : settings.attachments()) replace_file(folder_ / (name + ".csv"), bytes);
    for (const Log& log : logs_) replace_file(folder_ / (log.series.name + ".csv"), log.regular);
  });
  if (!stored) add_rows(true);
  if (stored && stored->note("last_row_step") == std::to_string(simulation.steps()))
    last_row_step_ = simulation.steps();
  if (snapshot_every_ > 0) {
    take_snapshot_ = start_snapshots(folder_ / "snapshots.nc", driver_, settings, simulation);
    last_snapshot_number_ = snapshot_number();
    last_snapshot_step_ = simulation.steps();
  }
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
  if (take_snapshot_ && snapshot_number() > last_snapshot_number_) {
    take_snapshot_(simulation_);
    last_snapshot_number_ = snapshot_number();
    last_snapshot_step_ = steps;
  }
  if (checkpoint_every_ > 0 && steps % checkpoint_every_ == 0) write_checkpoint(seconds_stepping);
}

void Recorder::write_checkpoint(double seconds_stepping) {
  Notes notes = settings_.attachments();
  notes["case"] = format_case(driver_, settings_);
  notes["seconds_stepping"] = format_number(seconds_stepping);
  notes["last_row_step"] = std::to_string(last_row_step_);
  for (const Log& log : logs_) notes[log.series.name] = log.regular;
  driver::write_checkpoint(folder_ / "checkpoint.nc", driver_, settings_, simulation_, notes);
}

void Recorder::finish(Outcome& outcome) {
  if (last_row_step_ != simulation_.steps()) add_rows(false);
  Report report;
  report.tables["moments"] = moments_table(simulation_);
  simulation_.processes().on_first([&] {
    for (const Log& log : logs_) report.tables[log.series.name] = from_csv(log.regular + log.closing);
    if (case_.report && outcome.status != "failed") case_.report(simulation_, report);
    for (const Log& log : logs_) report.tables.erase(log.series.name);
    outcome.figures = report.figures;
    for (const auto& [name, table] : report.tables) replace_file(folder_ / (name + ".csv"), to_csv(table));
  });
  if (take_snapshot_ && last_snapshot_step_ != simulation_.steps()) take_snapshot_(simulation_);
  simulation_.processes().on_first([&] {
    replace_file(folder_ / "summary.json", summary_json(driver_, settings_, simulation_, outcome));
  });
}

}  // namespace driver
