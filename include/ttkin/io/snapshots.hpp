#pragma once

#include <ttkin/io/replacement.hpp>
#include <ttkin/io/snapshot_record.hpp>

#include <optional>

// Needs NetCDF. The format is in docs/files.md. With several processes every call is collective.

namespace ttkin::io {

/// How a SnapshotWriter begins its file.
struct SnapshotOptions {
  /// Stored beside the simulation's own parameters, which win where a name is the same.
  Attributes attributes;
  /// For a restart: begins with the snapshots that an existing file has, up to the simulation's time.
  bool resume = false;
  /// With `resume`, leaves out a snapshot at that very time, such as one that only closed the earlier run.
  bool drop_present = false;
};

/// A NetCDF-4 file of moments, field, ranks and the x–v₁ marginal over time, of a Simulation or a Plasma.
///
/// The file is whole at every moment, for a reader and after a kill: a snapshot goes into a twin, which then
/// changes places with it. So it takes twice its size on disk until the writer is destroyed. A twin that a
/// reader may still have open is left to that reader, and a copy of the file becomes the new twin.
class SnapshotWriter {
 public:
  /// Replaces the file with one that holds the simulation's present state, or else the resumed snapshots.
  template <class T>
  SnapshotWriter(const std::filesystem::path& path, const KineticRun<T>& simulation,
                 const SnapshotOptions& options = {})
      : path_(path), processes_(simulation.processes()) {
    const detail::Engine<T>& engine = detail::engine_of(simulation);
    const detail::Problem& problem = engine.problem();
    const detail::SnapshotLayout layout(problem);
    engine.state();  // which throws if there is none
    std::unique_ptr<File> file;
    processes_.on_first([&] {
      twin_ = std::make_unique<detail::Replacement>(path);
      twin_->discard();
      file = std::make_unique<File>(twin_->draft(), File::Mode::create_netcdf4);
      file->set_attribute("format_version", detail::format_of(problem));
      file->set_attributes({{"title", "ttkin snapshots"}});
      file->set_attributes(detail::run_attributes<T>(problem, options.attributes));
      layout.define(*file);
      if (options.resume && std::filesystem::exists(path)) copy_earlier(*file, engine, options.drop_present);
    });
    if (!processes_.any(count_ > 0)) {
      layout.write(engine, file.get(), count_++);
      last_time_ = simulation.time();
    }
    processes_.on_first([&] {
      file->close();
      twin_->commit();
    });
  }

  /// Adds the present state, unless it is the last snapshot already. If it throws, the file is still whole.
  template <class T>
  void append(const KineticRun<T>& simulation) {
    if (processes_.any(processes_.rank() == 0 && last_time_ == simulation.time())) return;
    const detail::Engine<T>& engine = detail::engine_of(simulation);
    const detail::SnapshotLayout layout(engine.problem());
    try {
      std::unique_ptr<File> file;
      processes_.on_first([&] {
        file = open_twin(layout);
        if (!file) file = open_copy();
      });
      layout.write(engine, file.get(), count_);
      processes_.on_first([&] {
        file->close();
        exchange_with_twin();
      });
    } catch (...) {
      if (twin_) twin_->discard();  // half a write may have damaged it
      throw;
    }
    last_time_ = simulation.time();
    ++count_;
  }

 private:
  using File = detail::NetcdfFile;

  template <class T>
  void copy_earlier(File& file, const detail::Engine<T>& engine, bool drop_present) try {
    const double now = engine.clock().time();
    const File old(path_, File::Mode::read);
    const int format = detail::format_of(engine.problem());
    detail::require(detail::stored_format(old) == format, path_.string(), " is in format ",
                    detail::to_text(old.attribute("format_version")), ", and this run writes format ",
                    format);
    detail::require_same_grids<T>(old, path_.string(), format, engine.problem());
    const detail::SnapshotLayout layout(engine.problem());
    for (const std::size_t stored = old.shape("time").at(0); count_ < stored; ++count_) {
      double time = 0;
      old.read("time", count_, 1, 1, &time);
      if (!(drop_present ? time < now : time <= now)) break;
      layout.copy(old, file, count_);
      last_time_ = time;
    }
  } catch (const InvalidInput& error) {
    detail::fail<InvalidInput>(error.what(), "; move it away, to go on without the earlier snapshots");
  }

  /// With the last snapshot, which it lacks. Null if there is no twin, or a reader may still have it open
  /// from when it was the file.
  std::unique_ptr<File> open_twin(const detail::SnapshotLayout& layout) const try {
    if (!detail::is_unshared(twin_->draft())) return nullptr;
    auto twin = std::make_unique<File>(twin_->draft(), File::Mode::append);
    layout.copy(File(path_, File::Mode::read), *twin, count_ - 1);
    return twin;
  } catch (const Error&) {
    return nullptr;
  }

  std::unique_ptr<File> open_copy() const {
    twin_->copy_target();
    return std::make_unique<File>(twin_->draft(), File::Mode::append);
  }

  void exchange_with_twin() const {
    std::error_code error;
    const detail::Replacement retired(path_.string() + ".old");
    retired.discard();
    std::filesystem::create_hard_link(path_, retired.draft(), error);  // without it, the next twin is a copy
    twin_->commit();
    std::filesystem::rename(retired.draft(), twin_->draft(), error);
  }

  std::filesystem::path path_;
  Processes processes_;
  std::unique_ptr<detail::Replacement> twin_;
  // These are kept on the first process.
  std::size_t count_ = 0;
  std::optional<double> last_time_;
};

}  // namespace ttkin::io
