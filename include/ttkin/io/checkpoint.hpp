#pragma once

#include <ttkin/io/checkpoint_reader.hpp>
#include <ttkin/io/checkpoint_transfer.hpp>
#include <ttkin/io/checkpoint_writer.hpp>
#include <ttkin/io/stored_history.hpp>
#include <ttkin/solver/simulation.hpp>

// Needs NetCDF and zlib. The format is in docs/files.md. With several processes every call is collective.

namespace ttkin::io {

/// What a checkpoint holds besides the run.
struct CheckpointOptions {
  /// Stored beside the simulation's own parameters, which win where a name is the same.
  Attributes attributes;
  /// Texts of any length that Checkpoint::note() gives back, by names of letters, digits and underscores.
  std::map<std::string, std::string> notes;
};

/// Of a Simulation or a Plasma. Replaces the file in one step. If it throws, the file is as it was.
template <class T>
void write_checkpoint(const std::filesystem::path& path, const KineticRun<T>& simulation,
                      const CheckpointOptions& options = {}) {
  const detail::Engine<T>& engine = detail::engine_of(simulation);
  detail::CheckpointWriter<T>(engine).write(
      path, detail::run_attributes<T>(engine.problem(), options.attributes), options.notes);
}

/// Which state Checkpoint::restore() takes.
enum class Resume {
  /// The one at Checkpoint::time().
  where_written,
  /// If the last steps have felt an end time, as a shortened one has, from before them. The run then goes on
  /// exactly as one that had a later end time all along.
  before_shortened_step
};

/// A checkpoint that has been found whole. Anything else throws InvalidInput with the cause.
class Checkpoint {
 public:
  /// Opens the file, and checks its seal.
  explicit Checkpoint(const std::filesystem::path& path, const Processes& processes = {})
      : name_(path.string()) {
    std::string seal;
    processes.on_first([&] { seal = detail::verify_seal(path); });
    detail::communicator(processes).broadcast(seal, 0);
    processes.together([&] {
      if (processes.rank() > 0) detail::require_seal(path, seal, processes.rank());
      file_ = std::make_unique<detail::NetcdfFile>(path, detail::NetcdfFile::Mode::read);
      format_ = static_cast<int>(detail::stored_format(*file_));
      detail::require(format_ == 1 || file_->has_attribute("species"), name_, " declares format version ",
                      format_, ", which is newer than its content; use an undamaged checkpoint");
      detail::require(time() == read_clock("").time(), name_,
                      " has an impossible time; use an undamaged checkpoint");
    });
  }

  /// When it was written.
  double time() const { return scalar<double>("time"); }
  /// Throws InvalidInput if there is none.
  Attribute attribute(const std::string& name) const { return file_->attribute(name); }

  /// Empty if there is none.
  std::string note(const std::string& name) const {
    if (!file_->has_variable("note_" + name)) return {};
    std::string words(detail::length_of(*file_, name_, "note_" + name), ' ');
    file_->read("note_" + name, 0, words.size(), 1, words.data());
    return words;
  }

  /// The Simulation or Plasma must have the stored grids, species, scalar, field and, unless adaptive, ranks.
  /// Its boundaries, other options, threads and processes are free. It takes over the warnings. If this
  /// throws, its f, field and time are unchanged.
  ///
  /// A run that began with ars2 goes on with it, in place of the default rk4. start() changes the scheme.
  template <class T>
  void restore(KineticRun<T>& simulation, Resume resume = Resume::where_written) const {
    detail::Engine<T>& engine = detail::engine_of(simulation);
    const detail::Problem& problem = engine.problem();
    const bool earlier = resume == Resume::before_shortened_step &&
                         file_->has_variable(std::string(detail::kEarlierPrefix) + "time");
    const std::string prefix = earlier ? detail::kEarlierPrefix : "";
    std::vector<Warning> warnings;
    detail::SteadyHistory history;
    problem.processes.together([&] {
      detail::require_same_grids<T>(*file_, name_, format_, problem);
      detail::State<T>& state = engine.blank_state();
      state.clock = read_clock(prefix);
      detail::LevelReader<T>(*file_, name_, format_, prefix, problem).read(state.level);
      warnings = detail::read_warnings(*file_, name_, state.clock.time());
      detail::read_records(*file_, name_, format_, prefix, problem, state.records);
      history = detail::read_steady_history(*file_, name_, problem, state.clock.counts.total());
      if (problem.description.scheme == Scheme::rk4 &&
          attribute("scheme") == Attribute(to_string(Scheme::ars2)))
        engine.change_scheme(Scheme::ars2);
    });
    engine.adopt({}, detail::FirstField::as_stored, warnings);
    engine.steady_history() = std::move(history);
  }

  /// Begins a new run from the stored state, at the stored time. The Simulation or Plasma must have the
  /// stored box in space and the stored species. All else is free: cells, velocity grids, ranks, scalar,
  /// scheme, collisions and field. Each species keeps its mass, momentum and energy to rounding, and a smooth
  /// f is kept to second order. Steps, warnings and what has passed through walls count from zero.
  ///
  /// Throws InvalidInput, with f, the field and the time unchanged, if a velocity box would cut f off.
  template <class T>
  void start(KineticRun<T>& simulation) const {
    detail::CheckpointTransfer<T>(*file_, name_, format_, detail::engine_of(simulation)).start_at(time());
  }

 private:
  template <class V>
  V scalar(const std::string& name, Index cell = 0) const {
    V value{};
    file_->read(name, cell, 1, 1, &value);
    return value;
  }

  detail::Clock read_clock(const std::string& prefix) const {
    std::array<std::int64_t, 12> n{};
    file_->read(prefix + "steps", 0, 4, 1, n.data());
    if (file_->has_variable(prefix + "further_steps")) file_->read(prefix + "further_steps", 0, 6, 1, &n[4]);
    if (file_->has_variable(prefix + "named_steps")) n[10] = scalar<std::int64_t>(prefix + "named_steps");
    if (file_->has_variable(prefix + "sound_steps")) n[11] = scalar<std::int64_t>(prefix + "sound_steps");
    const detail::Clock clock{scalar<double>(prefix + "origin"),
                              scalar<double>(prefix + "step_size"),
                              scalar<std::int64_t>(prefix + "equal_steps"),
                              {n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8], n[9], n[10], n[11]},
                              scalar<double>(prefix + "mass_error")};
    const auto is_count = [](std::int64_t count) { return count >= 0 && count < std::int64_t{1} << 59; };
    detail::require(std::isfinite(clock.time()) && clock.origin >= 0 && clock.dt >= 0 &&
                        clock.mass_error >= 0 && is_count(clock.equal_steps) &&
                        std::all_of(n.begin(), n.end(), is_count),
                    name_, " has an impossible time, step count or mass error; use an undamaged checkpoint");
    return clock;
  }

  std::string name_;
  int format_ = 0;
  std::unique_ptr<detail::NetcdfFile> file_;
};

}  // namespace ttkin::io
