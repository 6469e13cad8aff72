#pragma once

#include <ttkin/io/checkpoint_seal.hpp>
#include <ttkin/io/run_attributes.hpp>
#include <ttkin/solver/diagnostics.hpp>

#include <optional>

namespace ttkin::detail {

/// A state's variables have this before their names if it is the one before a shortened step.
inline constexpr const char* kEarlierPrefix = "earlier_";

/// Writes through the first process, a batch of cells at a time, so that none ever holds all of f.
template <class T>
class CheckpointWriter {
 public:
  explicit CheckpointWriter(const Engine<T>& engine)
      : engine_(engine), problem_(engine.problem()), warnings_(engine.warnings()) {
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
    for (const Part& part : parts_) {
      for (std::size_t s = 0; s < part.species.size(); ++s) write_cores(part, s);
    }
    problem_.processes.on_first([&] {
      file_->close();
      append_seal(replacement_->draft());
      replacement_->commit();
    });
  }

 private:
  /// Of every cell.
  struct SpeciesPart {
    std::string suffix;
    std::vector<std::int64_t> rank1, rank2, offset;  // one more offset ends the last cell
    std::vector<double> conserved, ledger, residue;
  };

  struct Part {
    std::string prefix;
    const State<T>* state;
    std::vector<double> field, magnetic;
    std::vector<SpeciesPart> species;
  };

  /// first(slot) points to a cell's `width` values.
  template <class First>
  std::vector<double> gathered(Index width, const First& first) const {
    const Eigen::MatrixXd table = gather_columns(
        engine_, width, [&](Index slot, double* out) { std::copy_n(first(slot).data(), width, out); });
    return {table.data(), table.data() + table.size()};
  }

  void add_state(const std::string& prefix, const State<T>& state) {
    const Level<T>& level = state.level;
    Part& part = parts_.emplace_back(
        Part{prefix, &state, gathered(3, [&](Index slot) { return level.field.electric[slot]; }), {}, {}});
    if (problem_.field.kind == Field::maxwell)
      part.magnetic = gathered(3, [&](Index slot) { return level.field.magnetic[slot]; });
    for (std::size_t s = 0; s < problem_.species.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      const Cells<T>& cells = level.species[s];
      SpeciesPart& one = part.species.emplace_back(
          SpeciesPart{suffix_of(kind, format_of(problem_)), {}, {}, {0}, {}, {}, {}});
      one.conserved = gathered(5, [&](Index slot) {
        std::array<double, 5> row{};
        write_moments(cells[slot].conserved, row.data());
        return row;
      });
      const std::vector<double> ranks = gathered(
          2, [&](Index slot) { return numbers(cells[slot].f.ranks().r1, cells[slot].f.ranks().r2); });
      for (std::size_t i = 0; i < ranks.size(); i += 2) {
        one.rank1.push_back(static_cast<Index>(ranks[i]));
        one.rank2.push_back(static_cast<Index>(ranks[i + 1]));
        one.offset.push_back(one.offset.back() +
                             value_count({one.rank1.back(), one.rank2.back()}, kind.velocity.sizes()));
      }
      if (!kind.keeps_ledger) continue;
      one.ledger = gathered(Ledger::kValues, [&](Index slot) { return level.ledgers[s][slot].sums; });
      one.residue = gathered(Ledger::kValues, [&](Index slot) { return level.ledgers[s][slot].residues; });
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
    file.set_attribute(kVersionAttribute, format_of(problem_));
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
    file.add_dimension("further_bound", 6);
    if (format_of(problem_) > 1) file.add_dimension("entry", Ledger::kEntries);
    for (const SpeciesSetup& kind : problem_.species) {
      for (int d = 0; d < 3; ++d) {
        const std::string name = text("v", d + 1, suffix_of(kind, format_of(problem_)));
        const Eigen::VectorXd v = kind.velocity.axis(d).points();
        file.add_dimension(name, v.size());
        add(name, {name}, "velocity", std::vector<double>(v.data(), v.data() + v.size()));
      }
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
      add(p + "further_steps", {"further_bound"},
          "steps decided by plasma frequency, force change, retaking; attempts retaken; steps decided by "
          "gyration, light",
          std::vector<std::int64_t>{n.by_plasma_frequency, n.by_force_change, n.by_retaking, n.retaken,
                                    n.by_gyration, n.by_light});
      add(p + "mass_error", {}, "summed mass error of the projected steps", numbers(clock.mass_error));
      add(p + "electric_field", {"cell", "component"}, "electric field", part.field, 3);
      if (!part.magnetic.empty())
        add(p + "magnetic_field", {"cell", "component"}, "magnetic field", part.magnetic, 3);
      for (std::size_t s = 0; s < part.species.size(); ++s) {
        const SpeciesPart& one = part.species[s];
        const auto named = [&](const char* name) { return p + name + one.suffix; };
        add(named("peak_density"), {}, "largest density so far", numbers(part.state->level.peak_density[s]));
        add(named("rank1"), {"cell"}, "rank of bond 1", one.rank1);
        add(named("rank2"), {"cell"}, "rank of bond 2", one.rank2);
        add(named("offset"), {"cell"}, "where the cell's cores begin",
            std::vector<std::int64_t>(one.offset.begin(), one.offset.end() - 1));
        add(named("conserved"), {"cell", "moment"}, "density, momentum, energy of the moment update",
            one.conserved, 5);
        if (!one.ledger.empty()) {
          add(named("ledger"), {"cell", "entry", "moment"},
              "what has left through each side, and what sources have added", one.ledger, Ledger::kValues);
          add(named("residue"), {"cell", "entry", "moment"}, "what rounding has dropped from the ledger",
              one.residue, Ledger::kValues);
        }
        file.add_dimension(named("value"), one.offset.back());
        file.add_variable<T>(named("cores"), {named("value")},
                             "cores of shapes (r1, v1), (r2, r1, v2), (r2, v3)");
      }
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

  void write_cores(const Part& part, std::size_t s) {
    const std::vector<std::int64_t>& offset = part.species[s].offset;
    const Partition& partition = problem_.partition;
    const Index cells = problem_.space.cell_count();
    const Index batch = std::max<Index>(1, (Index{1} << 21) * cells / offset.back());  // 2²¹ values
    std::vector<T> values;
    for (Index first = 0, slot = 0; first < cells; first += batch) {
      const Index end = std::min(cells, first + batch);
      Bytes mine;
      for (; slot < partition.owned() && partition.cells()[slot] < end; ++slot)
        pack_cores(part.state->level.species[s][slot].f, mine);
      const std::vector<Bytes> parcels = communicator(problem_.processes).gather_on_first(mine);
      problem_.processes.on_first([&] {
        values.resize(offset[end] - offset[first]);
        std::vector<std::size_t> taken(parcels.size());
        for (Index cell = first; cell < end; ++cell) {
          const int from = partition.owner(cell);
          const std::size_t bytes = (offset[cell + 1] - offset[cell]) * sizeof(T);
          std::memcpy(&values[offset[cell] - offset[first]], &parcels[from][taken[from]], bytes);
          taken[from] += bytes;
        }
        file_->write(part.prefix + "cores" + part.species[s].suffix, offset[first], values.size(), 1,
                     values.data());
      });
    }
  }

  const Engine<T>& engine_;
  const Problem& problem_;
  const std::vector<Warning>& warnings_;
  std::vector<Part> parts_;
  std::optional<Replacement> replacement_;
  std::optional<NetcdfFile> file_;
};

}  // namespace ttkin::detail
