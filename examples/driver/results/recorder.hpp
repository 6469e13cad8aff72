#pragma once

#include <filesystem>
#include <optional>

#include "driver/results/folder.hpp"
#include "driver/results/growing_table.hpp"
#include "driver/results/summary.hpp"

namespace driver {

/// Keeps a run's folder up to date. Every method is collective.
class Recorder {
 public:
  /// Claims the folder, and records the state that the run starts from.
  Recorder(const Program& program, const Settings& settings, const Model& model,
           const std::optional<StoredRun>& stored);

  const std::filesystem::path& folder() const { return folder_; }
  /// The driver's, after finish() and on the first process.
  const std::vector<std::string>& remarks() const { return remarks_; }
  bool keeps_checkpoints() const { return checkpoint_every_ > 0; }

  /// For the checkpoints from now on.
  void keep_note(const std::string& name, const std::string& note) { kept_notes_[name] = note; }

  /// Once the run has other velocity grids.
  void follow_new_grids();
  void after_step(double seconds_stepping);
  /// One that holds all rows of the tables.
  void write_checkpoint(double seconds_stepping) { write_checkpoint(seconds_stepping, true); }

  /// Writes the last rows and the closing files, as many as can be written. The driver's figures and any
  /// error go into the outcome.
  void finish(Outcome& outcome);

  /// With --estimate-error, the tables after finish(), on the first process.
  const Report& report() const { return report_; }
  /// After finish(). It writes the summary anew.
  void write_errors(const ErrorEstimate& estimate, double seconds, Outcome& outcome);

 private:
  std::string case_file() const;
  /// Returns which of the logs lack their earlier rows.
  std::vector<bool> resume_logs(const StoredRun& stored);
  void add_row(GrowingTable& log, bool regular);
  void add_rows(bool regular);
  std::uintmax_t row_bytes() const;
  bool are_rows_cheap_to_store() const;
  void write_checkpoint(double seconds_stepping, bool with_rows);
  void flush_logs() const;
  void write_tables(Outcome& outcome);
  void write_summary(const Outcome& outcome) const;
  void take_snapshot(bool regular);
  /// How many multiples of --snapshot-every have passed.
  double snapshot_number() const;

  std::string driver_;
  const Settings& settings_;
  const Model& model_;
  const Run& simulation_;
  long history_every_, checkpoint_every_;
  double snapshot_every_;

  std::filesystem::path folder_;
  FolderLock lock_;
  std::vector<GrowingTable> logs_;
  Report report_;
  Notes kept_notes_;
  std::vector<std::string> remarks_;
  std::function<void(const Run&)> take_snapshot_;
  double last_snapshot_number_ = 0;
  /// Of the regular ones, which a longer run would have too.
  std::int64_t last_row_step_ = -1, last_closing_step_ = -1, last_snapshot_step_ = -1;
  /// At the last checkpoint: its size without the rows, and that of the rows.
  std::uintmax_t state_bytes_ = 0, earlier_row_bytes_ = 0;
};

}  // namespace driver
