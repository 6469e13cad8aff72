#pragma once

#include <ttkin/io/checkpoint_writer.hpp>
#include <ttkin/solver/simulation.hpp>

// Needs NetCDF and zlib. The format is in docs/files.md. With several processes every call is collective.

namespace ttkin::io {

struct CheckpointOptions {
  /// Stored beside the simulation's own parameters, which win where a name is the same.
  Attributes attributes;
  /// Texts of any length that Checkpoint::note() gives back, by names of letters, digits and underscores.
  std::map<std::string, std::string> notes;
};

/// Replaces the file in one step. If it throws, the file is as it was.
template <class T>
void write_checkpoint(const std::filesystem::path& path, const Simulation<T>& simulation,
                      const CheckpointOptions& options = {}) {
  const detail::Engine<T>& engine = detail::engine_of(simulation);
  detail::CheckpointWriter<T>(engine).write(
      path, detail::run_attributes<T>(engine.problem(), simulation.options(), options.attributes),
      options.notes);
}

enum class Resume {
  where_written,
  /// If the last step was shortened to meet an end time, from before it. The run then goes on exactly as one
  /// that had a later end time all along.
  before_shortened_step
};

/// A checkpoint that has been found whole. Anything else throws InvalidInput with the cause.
class Checkpoint {
 public:
  explicit Checkpoint(const std::filesystem::path& path, const Processes& processes = {})
      : name_(path.string()) {
    processes.on_first([&] { detail::verify_seal(path); });
    processes.together([&] {
      file_ = std::make_unique<detail::NetcdfFile>(path, detail::NetcdfFile::Mode::read);
      detail::require(time() == read_clock("").time(), name_,
                      " has an impossible time; use an undamaged checkpoint");
    });
  }

  double time() const { return scalar<double>("time"); }
  /// Throws InvalidInput if there is none.
  Attribute attribute(const std::string& name) const { return file_->attribute(name); }

  /// Empty if there is none.
  std::string note(const std::string& name) const {
    if (!file_->has_variable("note_" + name)) return {};
    std::string words(length_of("note_" + name), ' ');
    file_->read("note_" + name, 0, words.size(), 1, words.data());
    return words;
  }

  /// The simulation must have the stored grids, scalar, field and, unless adaptive, ranks. Its boundaries,
  /// other options, threads and processes are free. It takes over the warnings. If this throws, its f, field
  /// and time are unchanged.
  template <class T>
  void restore(Simulation<T>& simulation, Resume resume = Resume::where_written) const {
    detail::Engine<T>& engine = detail::engine_of(simulation);
    const detail::Problem& problem = engine.problem();
    const bool earlier = resume == Resume::before_shortened_step &&
                         file_->has_variable(std::string(detail::kEarlierPrefix) + "cores");
    const std::string prefix = earlier ? detail::kEarlierPrefix : "";
    std::vector<Warning> warnings;
    problem.processes.together([&] {
      detail::require_same_grids<T>(*file_, name_, problem);
      detail::State<T>& state = engine.blank_state();
      state.clock = read_clock(prefix);
      read_cells(prefix, problem, state.level);
      warnings = read_warnings(state.clock.time());
    });
    engine.adopt({}, false, warnings);
  }

 private:
  template <class V>
  V scalar(const std::string& name, Index cell = 0) const {
    V value{};
    file_->read(name, cell, 1, 1, &value);
    return value;
  }

  std::size_t length_of(const std::string& name) const {
    const auto shape = file_->shape(name);
    detail::require(shape.size() == 1, name_, " declares an impossible shape for ", name,
                    "; use an undamaged checkpoint");
    return shape[0];
  }

  std::vector<Warning> read_warnings(double up_to) const {
    std::vector<Warning> warnings;
    for (const auto& [kind, kind_name] : detail::kWarningKinds) {
      const std::string name = std::string(detail::kWarningPrefix) + kind_name;
      if (!file_->has_attribute(name)) continue;
      const Attribute stored = attribute(name + "_time");
      const auto* time = std::get_if<std::vector<double>>(&stored);
      detail::require(time != nullptr && time->size() == 1, name_, " has an impossible time for ", name,
                      "; use an undamaged checkpoint");
      if (time->front() > up_to) continue;
      const auto later = std::find_if(warnings.begin(), warnings.end(),
                                      [&](const Warning& other) { return other.time > time->front(); });
      warnings.insert(later, {kind, time->front(), detail::to_text(attribute(name))});
    }
    return warnings;
  }

  detail::Clock read_clock(const std::string& prefix) const {
    std::array<std::int64_t, 8> n{};
    file_->read(prefix + "steps", 0, 4, 1, n.data());
    if (file_->has_variable(prefix + "further_steps")) file_->read(prefix + "further_steps", 0, 4, 1, &n[4]);
    const detail::Clock clock{scalar<double>(prefix + "origin"),
                              scalar<double>(prefix + "step_size"),
                              scalar<std::int64_t>(prefix + "equal_steps"),
                              {n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7]},
                              scalar<double>(prefix + "mass_error")};
    const auto is_count = [](std::int64_t count) { return count >= 0 && count < std::int64_t{1} << 60; };
    detail::require(std::isfinite(clock.time()) && clock.origin >= 0 && clock.dt >= 0 &&
                        clock.mass_error >= 0 && is_count(clock.equal_steps) &&
                        std::all_of(n.begin(), n.end(), is_count),
                    name_, " has an impossible time, step count or mass error; use an undamaged checkpoint");
    return clock;
  }

  template <class T>
  void read_cells(const std::string& prefix, const detail::Problem& problem, detail::Level<T>& level) const {
    const Sizes sizes = problem.species[0].velocity.sizes();
    const auto total = static_cast<Index>(length_of(prefix + "cores"));
    detail::CellGauge<T> gauge = problem.gauge<T>(problem.species[0]);
    const detail::FlushSubnormals flush;
    // The small variables are read whole: hopping between them would defeat NetCDF's buffer.
    const auto whole = [&](const char* name, auto zero, std::size_t width) {
      std::vector<decltype(zero)> all(problem.space.cell_count() * width);
      file_->read(prefix + name, 0, problem.space.cell_count(), width, all.data());
      return all;
    };
    const auto rank1 = whole("rank1", std::int64_t{}, 1);
    const auto rank2 = whole("rank2", std::int64_t{}, 1);
    const auto offset = whole("offset", std::int64_t{}, 1);
    const auto conserved = whole("conserved", 0.0, 5);
    const auto field = whole("electric_field", 0.0, 3);
    if (file_->has_variable(prefix + "peak_density"))
      level.peak_density[0] = scalar<double>(prefix + "peak_density");
    detail::require(std::isfinite(level.peak_density[0]), name_,
                    " has an impossible peak density; use an undamaged checkpoint");
    std::vector<T> values;
    for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
      const Index j = problem.partition.cells()[slot];
      const Ranks ranks{rank1[j], rank2[j]};
      require_ranks(ranks, problem, offset[j] < 0 ? 0 : total - offset[j]);
      values.resize(detail::value_count(ranks, sizes));
      file_->read(prefix + "cores", offset[j], values.size(), 1, values.data());
      detail::Cell<T>& cell = level.species[0][slot];
      detail::unpack_cores(reinterpret_cast<const char*>(values.data()), ranks, sizes, cell.f);
      cell.conserved = detail::read_moments(&conserved[5 * j]);
      level.field.electric[slot] = Vector3(&field[3 * j]);
      gauge.measure(cell);
      detail::require(!cell.is_empty() || problem.method.takes_vacuum(), name_, " has no gas in cell ", j,
                      "; restart with the weno5 transport, which takes vacuum");
      // In a thin or empty cell the running total need not be that of any gas.
      const bool sound = problem.method.takes_vacuum()
                             ? Eigen::Map<const Eigen::Matrix<double, 5, 1>>(&conserved[5 * j]).allFinite()
                             : detail::is_physical(cell.conserved.primitives());
      detail::require(sound && (detail::is_physical(cell.gas) || detail::is_vacuum(cell.gas)) &&
                          level.field.electric[slot].allFinite(),
                      name_, " has impossible values in cell ", j, "; use an undamaged checkpoint");
    }
  }

  void require_ranks(Ranks ranks, const detail::Problem& problem, Index values_left) const {
    const Sizes sizes = problem.species[0].velocity.sizes();
    const bool possible = ranks.r1 >= 1 && ranks.r2 >= 1 && ranks.r1 <= sizes[0] && ranks.r2 <= sizes[2] &&
                          ranks.r1 * ranks.r2 <= values_left / sizes[1] &&
                          detail::value_count(ranks, sizes) <= values_left;
    detail::require(possible, name_, " declares a cell of rank (", ranks.r1, ",", ranks.r2,
                    "), which its grid or its size cannot hold; use an undamaged checkpoint");
    const Ranks wanted = problem.species[0].rank;
    detail::require(problem.method.rank_tolerance > 0 || ranks == wanted, name_, " has a cell of rank (",
                    ranks.r1, ",", ranks.r2, "), but this run has the fixed rank (", wanted.r1, ",",
                    wanted.r2, "); restart with the stored rank, or with a rank tolerance");
  }

  std::string name_;
  std::unique_ptr<detail::NetcdfFile> file_;
};

}  // namespace ttkin::io
