#pragma once

#include <ttkin/io/replacement.hpp>
#include <ttkin/io/snapshot_record.hpp>

#include <optional>

// Needs NetCDF. The format is in docs/files.md. With several processes every call is collective.

namespace ttkin::io {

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
  SnapshotWriter(const std::filesystem::path& path, const detail::Run<T>& simulation,
                 const SnapshotOptions& options = {})
      : path_(path), processes_(simulation.processes()) {
    const detail::SnapshotRecord record = detail::take_snapshot(simulation);
    processes_.on_first([&] {
      twin_ = std::make_unique<detail::Replacement>(path);
      twin_->discard();
      File file(twin_->draft(), File::Mode::create_netcdf4);
      const detail::Problem& problem = detail::engine_of(simulation).problem();
      file.set_attribute("format_version", detail::format_of(problem));
      file.set_attributes({{"title", "ttkin snapshots"}});
      file.set_attributes(detail::run_attributes<T>(problem, options.attributes));
      define(file, problem, record);
      if (options.resume && std::filesystem::exists(path))
        copy_earlier<T>(file, record, problem, options.drop_present);
      if (count_ == 0) {
        put(file, record, count_++);
        last_time_ = simulation.time();
      }
      file.close();
      twin_->commit();
    });
  }

  /// Adds the present state, unless it is the last snapshot already. If it throws, the file is as it was.
  template <class T>
  void append(const detail::Run<T>& simulation) {
    detail::SnapshotRecord record = detail::take_snapshot(simulation);
    processes_.on_first([&] {
      namespace fs = std::filesystem;
      if (last_time_ == simulation.time()) return;
      std::error_code error;
      if (!extend_twin(record)) extend_copy(record);
      const detail::Replacement retired(path_.string() + ".old");
      retired.discard();
      fs::create_hard_link(path_, retired.draft(), error);  // without it, the next twin is a copy
      twin_->commit();
      fs::rename(retired.draft(), twin_->draft(), error);
      previous_ = std::move(record);
      last_time_ = simulation.time();
      ++count_;
    });
  }

 private:
  using File = detail::NetcdfFile;

  static void define(File& file, const detail::Problem& problem, const detail::SnapshotRecord& record) {
    const SpaceGrid& space = problem.space;
    const auto coordinate = [&file](const std::string& name, const char* meaning,
                                    const Eigen::VectorXd& values) {
      file.add_dimension(name, values.size());
      file.add_variable<double>(name, {name}, meaning);
      file.write(name, 0, values.size(), 1, values.data());
    };
    file.add_dimension("time", 0);
    for (int d = 0; d < space.dimensions(); ++d) {
      Eigen::VectorXd centres(space.axis(d).cells);
      for (Index i = 0; i < centres.size(); ++i) centres[i] = space.axis(d).centre(i);
      coordinate(detail::text("xyz"[d]), "cell centre", centres);
    }
    for (const detail::SpeciesSetup& kind : problem.species) {
      coordinate("v1" + detail::suffix_of(kind, detail::format_of(problem)), "velocity along x",
                 kind.velocity.axis(0).points());
    }
    for (const detail::SnapshotVariable& variable : record) {
      std::vector<std::string> dimensions{"time"};
      dimensions.insert(dimensions.end(), variable.dimensions.begin(), variable.dimensions.end());
      file.add_variable<double>(variable.name, dimensions, variable.meaning);
    }
  }

  static void put(File& file, const detail::SnapshotRecord& record, std::size_t index) {
    for (const auto& variable : record)
      file.write(variable.name, index, 1, variable.values.size(), variable.values.data());
  }

  template <class T>
  void copy_earlier(File& file, detail::SnapshotRecord record, const detail::Problem& problem,
                    bool drop_present) try {
    const double now = record[0].values[0];
    const File old(path_, File::Mode::read);
    const int format = detail::format_of(problem);
    detail::require(detail::stored_format(old) == format, path_.string(), " is in format ",
                    detail::to_text(old.attribute("format_version")), ", and this run writes format ",
                    format);
    detail::require_same_grids<T>(old, path_.string(), format, problem);
    for (const std::size_t stored = old.shape("time").at(0); count_ < stored; ++count_) {
      for (auto& variable : record)
        old.read(variable.name, count_, 1, variable.values.size(), variable.values.data());
      const double time = record[0].values[0];
      if (!(drop_present ? time < now : time <= now)) break;
      put(file, record, count_);
      last_time_ = time;
    }
  } catch (const InvalidInput& error) {
    detail::fail<InvalidInput>(error.what(), "; move it away, to go on without the earlier snapshots");
  }

  /// The twin lacks the previous snapshot too.
  void extend(const detail::SnapshotRecord& record) {
    File file(twin_->draft(), File::Mode::append);
    put(file, previous_, count_ - 1);
    put(file, record, count_);
    file.close();
  }

  /// False if there is no twin, or a reader may still have it open from when it was the file.
  bool extend_twin(const detail::SnapshotRecord& record) {
    if (!detail::is_unshared(twin_->draft())) return false;
    try {
      extend(record);
    } catch (const OutputError&) {
      return false;
    }
    return true;
  }

  /// A failure leaves no twin, since half a write may have damaged it.
  void extend_copy(const detail::SnapshotRecord& record) try {
    twin_->discard();
    std::error_code error;
    std::filesystem::copy_file(path_, twin_->draft(), error);
    if (error) detail::fail_to_write(twin_->draft(), error);
    extend(record);
  } catch (...) {
    twin_->discard();
    throw;
  }

  std::filesystem::path path_;
  Processes processes_;
  std::unique_ptr<detail::Replacement> twin_;
  detail::SnapshotRecord previous_;
  std::size_t count_ = 0;
  std::optional<double> last_time_;
};

}  // namespace ttkin::io
