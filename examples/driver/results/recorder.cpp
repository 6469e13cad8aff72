#include "driver/results/recorder.hpp"

#include <iostream>

#include <ttkin/io/output_file.hpp>

#include "driver/reading/flags/command_line.hpp"
#include "driver/reading/text/text_file.hpp"
#include "driver/results/error_report.hpp"
#include "driver/results/tables.hpp"

namespace driver {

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
  for (const Sheet& sheet : model.sheets) logs_.emplace_back(sheet);
  const std::vector<bool> is_empty = stored ? resume_logs(*stored) : std::vector<bool>(logs_.size(), true);
  const auto is_now = [&](const char* step) {
    return stored && stored->note(step) == std::to_string(simulation_.steps());
  };

  simulation_.processes().on_first([&] {
    folder_ = claim_folder(program, settings, case_file(), stored ? stored->note("case") : "", lock_);
  });
  // The snapshots come first, so that a restart which cannot read the earlier ones changes nothing.
  if (snapshot_every_ > 0) {
    const std::filesystem::path path = folder_ / "snapshots.nc";
    // The run may have widened a box after its checkpoint.
    if (stored && model.step_and_widen) refit_snapshots(path, driver_, settings, simulation_);
    const bool is_regular = is_now("last_snapshot_step");
    take_snapshot_ = start_snapshots(path, driver_, settings, simulation_, /*keeps_present=*/is_regular);
    last_snapshot_number_ = snapshot_number();
    if (!stored || is_regular) take_snapshot(true);
  }
  simulation_.processes().on_first([&] {
    remove_closing_files(folder_, case_file());
    replace_file(folder_ / "case.toml", case_file());
    for (const auto& [name, bytes] : settings.attachments()) replace_file(folder_ / (name + ".csv"), bytes);
    for (const GrowingTable& log : logs_) replace_file(folder_ / log.file_name(), log.regular());
  });
  for (std::size_t i = 0; i < logs_.size(); ++i) {
    if (!is_empty[i]) continue;
    add_row(logs_[i], true);
    if (stored && simulation_.processes().rank() == 0) {
      std::cerr << "note: " << logs_[i].file_name() << " begins at t = " << simulation_.time()
                << "; its earlier rows are in the folder where the checkpoint was written\n";
    }
  }
  if (!stored || is_now("last_row_step")) last_row_step_ = simulation_.steps();
}

std::string Recorder::case_file() const { return format_case(driver_, settings_) + model_.case_tables; }

void Recorder::follow_new_grids() {
  if (!take_snapshot_) return;
  take_snapshot_ = nullptr;  // and with it the file's twin
  const std::filesystem::path path = folder_ / "snapshots.nc";
  refit_snapshots(path, driver_, settings_, simulation_);
  take_snapshot_ = start_snapshots(path, driver_, settings_, simulation_, /*keeps_present=*/true);
}

void Recorder::take_snapshot(bool regular) {
  take_snapshot_(simulation_);
  last_snapshot_number_ = snapshot_number();
  if (regular) last_snapshot_step_ = simulation_.steps();
}

double Recorder::snapshot_number() const {
  return std::floor(simulation_.time() / snapshot_every_ * (1 + 1e-12));
}

std::vector<bool> Recorder::resume_logs(const StoredRun& stored) {
  std::vector<bool> is_empty;
  for (GrowingTable& log : logs_) {
    bool lacks_rows = false;
    simulation_.processes().on_first([&] { lacks_rows = !log.resume(stored, settings_); });
    is_empty.push_back(simulation_.processes().any(lacks_rows));
  }
  return is_empty;
}

void Recorder::add_row(GrowingTable& log, bool regular) {
  const std::string lines = log.sheet().lines();
  simulation_.processes().on_first([&] {
    append_to_file(folder_ / log.file_name(), lines);
    log.add(lines, regular);
  });
}

void Recorder::add_rows(bool regular) {
  // First, so that after a failure no table gets the row twice.
  (regular ? last_row_step_ : last_closing_step_) = simulation_.steps();
  for (GrowingTable& log : logs_) add_row(log, regular);
}

void Recorder::after_step(double seconds_stepping) {
  const std::int64_t steps = simulation_.steps();
  // A shortened step is the run's last, and is none of a longer run's.
  const bool whole = simulation_.step_counts().by_end_time == 0;
  const bool regular = !simulation_.depends_on_end_time();
  if (whole && steps % history_every_ == 0) add_rows(regular);
  if (whole && take_snapshot_ && snapshot_number() > last_snapshot_number_) take_snapshot(regular);
  if (checkpoint_every_ > 0 && steps % checkpoint_every_ == 0)
    write_checkpoint(seconds_stepping, are_rows_cheap_to_store());
}

std::uintmax_t Recorder::row_bytes() const {
  std::uintmax_t bytes = 0;
  for (const GrowingTable& log : logs_) bytes += log.regular().size();
  return bytes;
}

/// Beside what the run writes anyway from one checkpoint to the next, so that its cost stays linear in the
/// steps.
bool Recorder::are_rows_cheap_to_store() const {
  return row_bytes() <= 5 * (state_bytes_ + row_bytes() - earlier_row_bytes_);
}

void Recorder::flush_logs() const {
  for (const GrowingTable& log : logs_) ttkin::detail::flush_to_disk(folder_ / log.file_name());
}

void Recorder::write_checkpoint(double seconds_stepping, bool with_rows) {
  Notes notes = settings_.attachments();
  notes.insert(kept_notes_.begin(), kept_notes_.end());
  notes["case"] = case_file();
  notes["seconds_stepping"] = format_number(seconds_stepping);
  notes["last_row_step"] = std::to_string(last_row_step_);
  notes["last_snapshot_step"] = std::to_string(last_snapshot_step_);
  simulation_.processes().on_first([&] {
    if (!with_rows) flush_logs();
    for (const GrowingTable& log : logs_) with_rows ? log.put_rows_in(notes) : log.put_reference_in(notes);
  });
  const std::filesystem::path path = folder_ / "checkpoint.nc";
  driver::write_checkpoint(path, driver_, settings_, simulation_, notes);
  simulation_.processes().on_first([&] {
    earlier_row_bytes_ = row_bytes();
    std::error_code moved_away;
    const std::uintmax_t size = std::filesystem::file_size(path, moved_away);
    if (!moved_away) state_bytes_ = size - (with_rows ? earlier_row_bytes_ : 0);
  });
}

void Recorder::write_tables(Outcome& outcome) {
  Report report;
  model_.tabulate(report);
  if (model_.books) outcome.books = model_.books();
  simulation_.processes().on_first([&] {
    for (const GrowingTable& log : logs_) {
      if (log.sheet().is_numeric) report.tables[log.sheet().name] = from_csv(log.text());
    }
    outcome.rank_used_up = model_.uses_up_rank(report);
    if (model_.assess && outcome.status != "failed") model_.assess(report);
    if (settings_.is_on("estimate-error")) report_ = report;
    for (const GrowingTable& log : logs_) report.tables.erase(log.sheet().name);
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
  if (std::max(last_row_step_, last_closing_step_) != simulation_.steps())
    outcome.attempt([&] { add_rows(false); });
  outcome.attempt([&] { simulation_.processes().on_first([&] { flush_logs(); }); });
  outcome.attempt([&] { write_tables(outcome); });
  if (take_snapshot_) outcome.attempt([&] { take_snapshot_(simulation_); });
  outcome.attempt([&] { write_summary(outcome); });
}

void Recorder::write_summary(const Outcome& outcome) const {
  simulation_.processes().on_first([&] {
    replace_file(folder_ / "summary.json", summary_json(driver_, settings_, simulation_, outcome));
  });
}

void Recorder::write_errors(const ErrorEstimate& estimate, double seconds, Outcome& outcome) {
  simulation_.processes().on_first([&] {
    replace_file(folder_ / "errors.csv", errors_csv(estimate));
    replace_file(folder_ / "errors_by_quantity.csv", errors_by_quantity_csv(estimate));
  });
  outcome.books.emplace_back("errors", errors_json(estimate, seconds));
  write_summary(outcome);
}

}  // namespace driver
