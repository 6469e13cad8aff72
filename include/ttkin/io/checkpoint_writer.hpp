#pragma once

#include <ttkin/io/checkpoint_seal.hpp>
#include <ttkin/io/run_attributes.hpp>
#include <ttkin/solver/engine.hpp>

#include <optional>

namespace ttkin::detail {

/// A state's variables have this before their names if it is the one before a shortened step.
inline constexpr const char* kEarlierPrefix = "earlier_";

/// Writes through the first process, a batch of cells at a time, so that none ever holds all of f.
template <class T>
class CheckpointWriter {
 public:
  explicit CheckpointWriter(const Engine<T>& engine)
      : problem_(engine.problem()), warnings_(engine.warnings()) {
    add_state("", engine.state());
    if (engine.before_shortened_step() != nullptr) add_state(kEarlierPrefix, *engine.before_shortened_step());
  }

  void write(const std::filesystem::path& path, const io::Attributes& attributes,
             const std::map<std::string, std::string>& notes) {
    problem_.processes.on_first([&] {
      replacement_.emplace(path);
      file_.emplace(replacement_->draft(), NetcdfFile::Mode::create_cdf5);
      define(attributes, notes);
    });
    for (const Part& part : parts_) write_cores(part);
    problem_.processes.on_first([&] {
      file_->close();
      append_seal(replacement_->draft());
      replacement_->commit();
    });
  }

 private:
  struct Part {
    std::string prefix;
    const State<T>* state;
    std::vector<std::int64_t> rank1, rank2, offset;  // of every cell; one more offset ends the last
    std::vector<double> conserved, field;
  };

  void add_state(const std::string& prefix, const State<T>& state) {
    std::vector<double> mine(problem_.partition.owned() * 10);
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      const Cell<T>& cell = state.level.species[0][slot];
      double* row = &mine[slot * 10];
      write_moments(cell.conserved, row);
      std::copy_n(state.level.field.electric[slot].data(), 3, row + 5);
      row[8] = static_cast<double>(cell.f.ranks().r1);
      row[9] = static_cast<double>(cell.f.ranks().r2);
    }
    std::vector<double> all;
    OrderedGather(problem_.partition, 10)(mine, all);
    Part& part = parts_.emplace_back(Part{prefix, &state, {}, {}, {0}, {}, {}});
    for (auto row = all.begin(); row != all.end(); row += 10) {
      const Ranks ranks{static_cast<Index>(row[8]), static_cast<Index>(row[9])};
      part.conserved.insert(part.conserved.end(), row, row + 5);
      part.field.insert(part.field.end(), row + 5, row + 8);
      part.rank1.push_back(ranks.r1);
      part.rank2.push_back(ranks.r2);
      part.offset.push_back(part.offset.back() + value_count(ranks, problem_.species[0].velocity.sizes()));
    }
  }

  void define(const io::Attributes& attributes, const std::map<std::string, std::string>& notes) {
    NetcdfFile& file = *file_;
    // A variable's values can be written only once all are defined.
    std::vector<std::function<void()>> writes;
    const auto add = [&](const std::string& name, const std::vector<std::string>& dimensions,
                         const char* meaning, auto values, std::size_t width = 1) {
      file.add_variable<typename decltype(values)::value_type>(name, dimensions, meaning);
      writes.emplace_back(
          [&file, name, values, width] { file.write(name, 0, values.size() / width, width, values.data()); });
    };
    file.set_attribute(kVersionAttribute, kCheckpointVersion);
    file.set_attributes({{"title", "ttkin checkpoint"}});
    file.set_attributes(attributes);
    for (const Warning& warning : warnings_) {
      const std::string name = kWarningPrefix + to_string(warning.kind);
      file.set_attributes({{name, warning.message}, {name + "_time", numbers(warning.time)}});
    }
    file.add_dimension("cell", problem_.space.cell_count());
    file.add_dimension("moment", 5);
    file.add_dimension("component", 3);
    file.add_dimension("bound", 4);
    for (int d = 0; d < 3; ++d) {
      const std::string name = text("v", d + 1);
      const Eigen::VectorXd v = problem_.species[0].velocity.axis(d).points();
      file.add_dimension(name, v.size());
      add(name, {name}, "velocity", std::vector<double>(v.data(), v.data() + v.size()));
    }
    for (const Part& part : parts_) {
      const std::string& p = part.prefix;
      const Clock& clock = part.state->clock;
      const StepCounts& n = clock.counts;
      add(p + "time", {}, "time", numbers(clock.time()));
      add(p + "origin", {}, "time at which the present run of equal steps began", numbers(clock.origin));
      add(p + "step_size", {}, "their size", numbers(clock.dt));
      add(p + "equal_steps", {}, "their number", std::vector<std::int64_t>{clock.equal_steps});
      add(p + "steps", {"bound"}, "steps decided by dt, transport, force, end time",
          std::vector<std::int64_t>{n.by_dt, n.by_transport, n.by_force, n.by_end_time});
      add(p + "further_steps", {"bound"},
          "steps decided by plasma frequency, force change, retaking; attempts retaken",
          std::vector<std::int64_t>{n.by_plasma_frequency, n.by_force_change, n.by_retaking, n.retaken});
      add(p + "mass_error", {}, "summed mass error of the projected steps", numbers(clock.mass_error));
      add(p + "peak_density", {}, "largest density so far", part.state->level.peak_density);
      add(p + "rank1", {"cell"}, "rank of bond 1", part.rank1);
      add(p + "rank2", {"cell"}, "rank of bond 2", part.rank2);
      add(p + "offset", {"cell"}, "where the cell's cores begin",
          std::vector<std::int64_t>(part.offset.begin(), part.offset.end() - 1));
      add(p + "conserved", {"cell", "moment"}, "density, momentum, energy of the moment update",
          part.conserved, 5);
      add(p + "electric_field", {"cell", "component"}, "electric field", part.field, 3);
      file.add_dimension(p + "value", part.offset.back());
      file.add_variable<T>(p + "cores", {p + "value"}, "cores of shapes (r1, v1), (r2, r1, v2), (r2, v3)");
    }
    for (const auto& [name, note] : notes) {
      require_name(name);
      if (note.empty()) continue;  // a dimension of length 0 would be unlimited
      file.add_dimension("note_" + name + "_length", note.size());
      add("note_" + name, {"note_" + name + "_length"}, "text kept for the program that wrote the file",
          note);
    }
    file.end_definitions();
    for (const auto& write_values : writes) write_values();
  }

  void write_cores(const Part& part) {
    const Partition& partition = problem_.partition;
    const Index cells = problem_.space.cell_count();
    const Index batch = std::max<Index>(1, (Index{1} << 21) * cells / part.offset.back());  // 2²¹ values
    std::vector<T> values;
    for (Index first = 0, slot = 0; first < cells; first += batch) {
      const Index end = std::min(cells, first + batch);
      Bytes mine;
      for (; slot < partition.owned() && partition.cells()[slot] < end; ++slot)
        pack_cores(part.state->level.species[0][slot].f, mine);
      const std::vector<Bytes> parcels = communicator(problem_.processes).gather_on_first(mine);
      problem_.processes.on_first([&] {
        values.resize(part.offset[end] - part.offset[first]);
        std::vector<std::size_t> taken(parcels.size());
        for (Index cell = first; cell < end; ++cell) {
          const int from = partition.owner(cell);
          const std::size_t bytes = (part.offset[cell + 1] - part.offset[cell]) * sizeof(T);
          std::memcpy(&values[part.offset[cell] - part.offset[first]], &parcels[from][taken[from]], bytes);
          taken[from] += bytes;
        }
        file_->write(part.prefix + "cores", part.offset[first], values.size(), 1, values.data());
      });
    }
  }

  const Problem& problem_;
  const std::vector<Warning>& warnings_;
  std::vector<Part> parts_;
  std::optional<Replacement> replacement_;
  std::optional<NetcdfFile> file_;
};

}  // namespace ttkin::detail
