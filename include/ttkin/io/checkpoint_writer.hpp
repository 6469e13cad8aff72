#pragma once

#include <ttkin/io/checkpoint_seal.hpp>
#include <ttkin/io/stored_watch.hpp>
#include <ttkin/parallel/stream.hpp>
#include <ttkin/solver/watch/diagnostics.hpp>

#include <optional>

namespace ttkin::detail {

/// A state's variables have this before their names if it is the one before a shortened step.
inline constexpr const char* kEarlierPrefix = "earlier_";

/// Writes through the first process, a batch of cells at a time, so that none ever holds them all.
template <class T>
class CheckpointWriter {
 public:
  explicit CheckpointWriter(const Engine<T>& engine) : engine_(engine), problem_(engine.problem()) {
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
      write_vectors(part.prefix + "electric_field", part.state->level.field.electric);
      if (problem_.field.traits[FieldTraits::has_magnetic])
        write_vectors(part.prefix + "magnetic_field", part.state->level.field.magnetic);
      if (!part.state->level.field.push_on_ions.empty())
        write_vectors(part.prefix + "push_on_ions", part.state->level.field.push_on_ions);
      for (std::size_t s = 0; s < problem_.species.size(); ++s) write_species(part, s);
    }
    if (!engine_.steady_history().is_empty()) {
      const Eigen::MatrixXd& samples = engine_.steady_history().samples;
      write_by_cell("steady_samples", samples.rows(), [&](Index slot, double* out) {
        std::copy_n(samples.col(slot).data(), samples.rows(), out);
      });
    }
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
    std::vector<std::int64_t> values;  // of each species' cores, in all cells
  };

  void add_state(const std::string& prefix, const State<T>& state) {
    std::vector<std::int64_t> values(problem_.species.size());
    for (std::size_t s = 0; s < values.size(); ++s) {
      for (Index slot = 0; slot < problem_.partition.owned(); ++slot)
        values[s] +=
            value_count(state.level.species[s][slot].f.ranks(), problem_.species[s].velocity.sizes());
    }
    communicator(problem_.processes).sum(values.data(), static_cast<int>(values.size()));
    parts_.push_back({prefix, &state, values});
  }

  std::string named(const Part& part, const char* variable, std::size_t s) const {
    return part.prefix + variable + suffix_of(problem_.species[s], format_of(problem_));
  }

  /// Defines a variable that is not by cell. Its values can be written only once all are defined.
  template <class Values>
  void add(const std::string& name, const std::vector<std::string>& dimensions, const char* meaning,
           Values values) {
    file_->add_variable<typename Values::value_type>(name, dimensions, meaning);
    pending_.emplace_back([this, name, values] { file_->write(name, 0, values.size(), 1, values.data()); });
  }

  void define(const io::Attributes& attributes, const std::map<std::string, std::string>& notes) {
    NetcdfFile& file = *file_;
    file.set_attribute(kVersionAttribute, format_of(problem_));
    file.set_attributes({{"title", "ttkin checkpoint"}});
    file.set_attributes(attributes);
    write_warnings(file, engine_.warnings());
    define_grids();
    for (const Part& part : parts_) {
      define_clock(part.prefix, part.state->clock);
      add(part.prefix + "records", {"record"}, "books of the energy", part.state->records.of_run);
      define_walls_and_partners(part);
      file.add_variable<double>(part.prefix + "electric_field", {"cell", "component"}, "electric field");
      if (problem_.field.traits[FieldTraits::has_magnetic])
        file.add_variable<double>(part.prefix + "magnetic_field", {"cell", "component"}, "magnetic field");
      for (std::size_t s = 0; s < problem_.species.size(); ++s) define_species(part, s);
    }
    if (!engine_.steady_history().is_empty()) define_steady_history(engine_.steady_history());
    for (const auto& [name, note] : notes) {
      require_name(name);
      if (note.empty()) continue;  // a dimension of length 0 would be unlimited
      file.add_dimension("note_" + name + "_length", note.size());
      add("note_" + name, {"note_" + name + "_length"}, "text kept for the program that wrote the file",
          note);
    }
    file.end_definitions();
    for (const auto& write_values : pending_) write_values();
  }

  void define_grids() {
    NetcdfFile& file = *file_;
    file.add_dimension("cell", problem_.space.cell_count());
    file.add_dimension("moment", 5);
    file.add_dimension("component", 3);
    file.add_dimension("side", 6);
    file.add_dimension("bound", 4);
    file.add_dimension("further_bound", 6);
    file.add_dimension("record", Records::run_figures);
    file.add_dimension("species_record", Records::species_figures);
    if (format_of(problem_) > 1) file.add_dimension("entry", Ledger::kEntries);
    for (const SpeciesSetup& kind : problem_.species) {
      for (int d = 0; d < 3; ++d) {
        const std::string name = text("v", d + 1, suffix_of(kind, format_of(problem_)));
        const Eigen::VectorXd v = kind.velocity.axis(d).points();
        file.add_dimension(name, v.size());
        add(name, {name}, "velocity", std::vector<double>(v.data(), v.data() + v.size()));
      }
    }
  }

  void define_clock(const std::string& p, const Clock& clock) {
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
    add(p + "named_steps", {}, "steps that ended on a named time", std::vector<std::int64_t>{n.by_step_end});
    add(p + "sound_steps", {}, "steps decided by sound", std::vector<std::int64_t>{n.by_sound});
    add(p + "mass_error", {}, "summed mass error of the projected steps", numbers(clock.mass_error));
  }

  void define_walls_and_partners(const Part& part) {
    const FieldState& field = part.state->level.field;
    add(part.prefix + "wall_charges", {"side"}, "charge on a unit of area of each floating wall",
        field.wall_charges);
    for (const auto& [name, entry] : kLightVariables) {
      if (field.light.isZero(0)) break;
      const Eigen::RowVectorXd energies = field.light.row(entry);
      add(part.prefix + name, {"side"}, "energy of the light that has passed each side",
          std::vector<double>(energies.data(), energies.data() + energies.size()));
    }
    if (!field.push_on_ions.empty())
      file_->add_variable<double>(part.prefix + "push_on_ions", {"cell", "component"},
                                  "what is added to the field that ions feel");
    for (std::size_t b = 0; b < problem_.prescribed().size(); ++b) {
      std::array<double, 5> taken{};
      write_moments(part.state->records.taken_up[b], taken.data());
      add(part.prefix + "taken_up_" + problem_.prescribed()[b].name, {"moment"},
          "what it has taken up in collisions", taken);
    }
  }

  void define_steady_history(const SteadyHistory& history) {
    file_->add_dimension("steady_step", history.steps.size());
    file_->add_dimension("steady_peak", history.peaks.size());
    file_->add_dimension("steady_value", history.samples.rows());
    add("steady_steps", {"steady_step"}, "step of the first check for a steady state, and of each sample",
        history.steps);
    add("steady_peaks", {"steady_peak"}, "largest speed of each species, and largest field", history.peaks);
    file_->add_variable<double>("steady_samples", {"cell", "steady_value"}, "moments at those steps");
  }

  void define_species(const Part& part, std::size_t s) {
    NetcdfFile& file = *file_;
    const auto name = [&](const char* variable) { return named(part, variable, s); };
    add(name("peak_density"), {}, "largest density so far", numbers(part.state->level.peak_density[s]));
    add(name("watched"), {"species_record"}, "what later warnings follow from",
        part.state->records.of_species[s]);
    file.add_variable<std::int64_t>(name("rank1"), {"cell"}, "rank of bond 1");
    file.add_variable<std::int64_t>(name("rank2"), {"cell"}, "rank of bond 2");
    file.add_variable<std::int64_t>(name("offset"), {"cell"}, "where the cell's cores begin");
    file.add_variable<double>(name("conserved"), {"cell", "moment"},
                              "density, momentum, energy of the moment update");
    if (problem_.species[s].keeps_ledger) {
      file.add_variable<double>(name("ledger"), {"cell", "entry", "moment"},
                                "what has left through each side, and what sources have added");
      file.add_variable<double>(name("residue"), {"cell", "entry", "moment"},
                                "what rounding has dropped from the ledger");
    }
    file.add_dimension(name("value"), part.values[s]);
    file.add_variable<T>(name("cores"), {name("value")}, "cores of shapes (r1, v1), (r2, r1, v2), (r2, v3)");
  }

  void write_by_cell(const std::string& name, Index width, const RowWriter& write_row) {
    stream_rows_to_first(
        problem_.partition, own_rows(engine_, width, write_row), width, kBatchValues / width,
        [&](Index first, Index count, const double* rows) { file_->write(name, first, count, width, rows); });
  }

  void write_vectors(const std::string& name, const std::vector<Vector3>& vectors) {
    write_by_cell(name, 3, [&](Index slot, double* out) { std::copy_n(vectors[slot].data(), 3, out); });
  }

  void write_species(const Part& part, std::size_t s) {
    const Level<T>& level = part.state->level;
    write_by_cell(named(part, "conserved", s), 5,
                  [&](Index slot, double* out) { write_moments(level.species[s][slot].conserved, out); });
    for (const auto& [name, values] : {std::pair{"ledger", &Ledger::sums}, {"residue", &Ledger::residues}}) {
      if (!problem_.species[s].keeps_ledger) break;
      write_by_cell(named(part, name, s), Ledger::kValues, [&, member = values](Index slot, double* out) {
        std::copy_n((level.ledgers[s][slot].*member).data(), Ledger::kValues, out);
      });
    }
    write_trains(part, s);
  }

  void write_trains(const Part& part, std::size_t s) {
    std::vector<std::int64_t> rank1, rank2, offset;  // of the batch in hand
    std::vector<T> values;
    Index written = 0;
    const auto pack = [&](Index slot, Bytes& out) { pack_train(part.state->level.species[s][slot].f, out); };
    const auto take = [&](Index /*cell*/, const char* in) {
      Ranks ranks;
      in = unpack_ranks(in, ranks);
      rank1.push_back(ranks.r1);
      rank2.push_back(ranks.r2);
      offset.push_back(written + static_cast<Index>(values.size()));
      const Index count = value_count(ranks, problem_.species[s].velocity.sizes());
      values.resize(values.size() + count);
      std::memcpy(&values[values.size() - count], in, count * sizeof(T));
      return in + count * sizeof(T);
    };
    const auto flush = [&](Index first, Index count) {
      for (const auto& [name, list] : {std::pair{"rank1", &rank1}, {"rank2", &rank2}, {"offset", &offset}}) {
        file_->write(named(part, name, s), first, count, 1, list->data());
        list->clear();
      }
      file_->write(named(part, "cores", s), written, values.size(), 1, values.data());
      written += static_cast<Index>(values.size());
      values.clear();
    };
    const Index batch = std::max<Index>(1, kBatchValues * problem_.space.cell_count() / part.values[s]);
    stream_to_first(problem_.partition, {batch, pack, take, flush});
  }

  const Engine<T>& engine_;
  const Problem& problem_;
  std::vector<Part> parts_;
  std::optional<Replacement> replacement_;
  std::optional<NetcdfFile> file_;
  std::vector<std::function<void()>> pending_;
};

}  // namespace ttkin::detail
