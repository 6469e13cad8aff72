#include "driver/results/recorder.hpp"

#include "driver/reading/flags/command_line.hpp"
#include "driver/reading/text/text_file.hpp"
#include "driver/results/tables.hpp"

namespace driver {
namespace {

bool is_whole(const std::string& csv, const Sheet& sheet) {
  return starts_with(csv, csv_line(sheet.columns)) && csv.back() == '\n' &&
         (!sheet.is_numeric || from_csv(csv).rows.rows() > 0);
}

}  // namespace

Recorder::Recorder(const Program& program, const Settings& settings, const Model& model,
                   const std::optional<StoredRun>& stored)
    : driver_(program.name),
      settings_(settings),
      model_(model),
      simulation_(*model.run),
      history_every_(settings.count("history-every")),
      checkpoint_every_(settings.has("checkpoint-every") ? settings.count("checkpoint-every", 0) : 0),
      snapshot_every_(settings.has("snapshot-every") ? settings.non_negative("snapshot-every") : 0) {
  if (!has_netcdf() && (checkpoint_every_ > 0 || snapshot_every_ > 0)) {
    settings.refuse(checkpoint_every_ > 0 ? "checkpoint-every" : "snapshot-every",
                    "this build lacks NetCDF; install libnetcdf-dev and run cmake again");
  }
  for (const Sheet& sheet : model.sheets) logs_.push_back({sheet, "", ""});
  // After a restart the rows come from the checkpoint: the folder's may run ahead of it, or be torn.
  for (Log& log : logs_) {
    log.regular = stored ? stored->note(log.sheet.note) : csv_line(log.sheet.columns);
    if (stored && !is_whole(log.regular, log.sheet))
      settings.refuse("restart", "its " + log.sheet.name + " table is damaged; use an undamaged checkpoint");
  }
  const auto is_now = [&](const char* step) {
    return stored && stored->note(step) == std::to_string(simulation_.steps());
  };

  simulation_.processes().on_first([&] {
    folder_ = claim_folder(program, settings, case_file(), stored ? stored->note("case") : "", lock_);
  });
  // The snapshots come first, so that a restart which cannot read the earlier ones changes nothing.
  if (snapshot_every_ > 0) {
    take_snapshot_ = start_snapshots(folder_ / "snapshots.nc", driver_, settings, simulation_);
    last_snapshot_number_ = snapshot_number();
    if (!stored || is_now("last_snapshot_step")) take_regular_snapshot();
  }
  simulation_.processes().on_first([&] {
    remove_closing_files(folder_, case_file());
    replace_file(folder_ / "case.toml", case_file());
    for (const auto& [name, bytes] : settings.attachments()) replace_file(folder_ / (name + ".csv"), bytes);
    for (const Log& log : logs_) replace_file(folder_ / (log.sheet.name + ".csv"), log.regular);
  });
  if (!stored) add_rows(true);
  if (is_now("last_row_step")) last_row_step_ = simulation_.steps();
}

std::string Recorder::case_file() const { return format_case(driver_, settings_) + model_.case_tables; }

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
    const std::string line = log.sheet.lines();
    simulation_.processes().on_first([&] {
      append_to_file(folder_ / (log.sheet.name + ".csv"), line);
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
  notes["case"] = case_file();
  notes["seconds_stepping"] = format_number(seconds_stepping);
  notes["last_row_step"] = std::to_string(last_row_step_);
  notes["last_snapshot_step"] = std::to_string(last_snapshot_step_);
  for (const Log& log : logs_) notes[log.sheet.note] = log.regular;
  driver::write_checkpoint(folder_ / "checkpoint.nc", driver_, settings_, simulation_, notes);
}

void Recorder::write_tables(Outcome& outcome) {
  Report report;
  model_.tabulate(report);
  simulation_.processes().on_first([&] {
    for (const Log& log : logs_) {
      if (log.sheet.is_numeric) report.tables[log.sheet.name] = from_csv(log.regular + log.closing);
    }
    outcome.rank_used_up = model_.uses_up_rank(report);
    if (model_.assess && outcome.status != "failed") model_.assess(report);
    for (const Log& log : logs_) report.tables.erase(log.sheet.name);
    outcome.figures = report.figures;
    remarks_ = report.remarks;
    if (settings_.has("start-from") && report.figures.count("relative_error") != 0) {
      remarks_.emplace_back(
          "the exact solution is that of this run's flags from t = 0; it fits only if the stored run had the "
          "same "
          "physics");
    }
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
