#pragma once

#include <ttkin/io/run_attributes.hpp>
#include <ttkin/parallel/stream.hpp>
#include <ttkin/solver/simulation.hpp>
#include <ttkin/solver/watch/diagnostics.hpp>
#include <ttkin/velocity/marginals.hpp>

namespace ttkin::detail {

/// The variables of a snapshot file, and how one time's record of them is written. Cells pass through the
/// first process in whole layers of the last axis, a few at a time.
class SnapshotLayout {
 public:
  explicit SnapshotLayout(const Problem& problem) : problem_(problem), format_(format_of(problem)) {
    const bool has_magnetic = problem.field.traits[FieldTraits::has_magnetic];
    for (int d = 0; d < (has_magnetic ? 3 : problem.space.dimensions()); ++d)
      fields_.push_back({text("E", d + 1), text("electric field along ", "xyz"[d])});
    for (int d = 0; d < 3 && has_magnetic; ++d)
      fields_.push_back({text("B", d + 1), text("magnetic field along ", "xyz"[d])});
  }

  void define(NetcdfFile& file) const {
    const SpaceGrid& space = problem_.space;
    const auto coordinate = [&file](const std::string& name, const char* meaning,
                                    const Eigen::VectorXd& values) {
      file.add_dimension(name, values.size());
      file.add_variable<double>(name, {name}, meaning);
      file.write(name, 0, values.size(), 1, values.data());
    };
    file.add_dimension("time", 0);
    std::vector<std::string> by_cell{"time"};
    for (int d = 0; d < space.dimensions(); ++d) {
      Eigen::VectorXd centres(space.axis(d).cells);
      for (Index i = 0; i < centres.size(); ++i) centres[i] = space.axis(d).centre(i);
      coordinate(text("xyz"[d]), "cell centre", centres);
      by_cell.insert(by_cell.begin() + 1, text("xyz"[d]));
    }
    for (const SpeciesSetup& kind : problem_.species)
      coordinate("v1" + suffix_of(kind, format_), "velocity along x", kind.velocity.axis(0).points());
    file.add_variable<double>("time", {"time"}, "time");
    file.add_variable<double>("step", {"time"}, "steps taken");
    for (const Variable& variable : fields_)
      file.add_variable<double>(variable.name, by_cell, variable.meaning);
    for (const SpeciesSetup& kind : problem_.species) {
      const std::string suffix = suffix_of(kind, format_);
      for (const Variable& variable : of_species(kind))
        file.add_variable<double>(variable.name, by_cell, variable.meaning);
      file.add_variable<double>("marginal" + suffix, {"time", "x", "v1" + suffix},
                                "f integrated over v2 and v3, and averaged over y and z");
    }
  }

  /// The present state. `file` is used on the first process alone. Collective.
  template <class T>
  void write(const Engine<T>& engine, NetcdfFile* file, std::size_t record) const {
    const Level<T>& level = engine.state().level;
    problem_.processes.on_first([&] {
      file->write("time", record, 1, 1, numbers(engine.clock().time()).data());
      file->write("step", record, 1, 1, numbers(engine.clock().counts.total()).data());
    });
    const auto width = static_cast<Index>(fields_.size());
    const std::vector<double> fields = own_rows(engine, width, [&](Index slot, double* out) {
      for (Index i = 0; i < width; ++i)
        out[i] = i < 3 ? level.field.electric[slot][i] : level.field.magnetic[slot][i - 3];
    });
    stream_rows_to_first(problem_.partition, fields, width, batch(width),
                         [&](Index first, Index count, const double* rows) {
                           write_columns(*file, record, fields_, first, count, rows, width);
                         });
    for (std::size_t s = 0; s < problem_.species.size(); ++s) write_species(engine, s, file, record);
  }

  /// One record from a file of the same layout.
  void copy(const NetcdfFile& from, NetcdfFile& to, std::size_t record) const {
    std::vector<double> values;
    const auto copy_rows = [&](const std::string& name, Index rows, Index width) {
      const Index at_once = std::max<Index>(1, kBatchValues / width);
      for (Index first = 0; first < rows; first += at_once) {
        const Index count = std::min(at_once, rows - first);
        values.resize(count * width);
        from.read(name, first, count, width, values.data(), record);
        to.write(name, first, count, width, values.data(), record);
      }
    };
    const Index layers = problem_.space.cell_count() / layer();
    for (const char* name : {"time", "step"}) copy_rows(name, 1, 1);
    for (const Variable& variable : fields_) copy_rows(variable.name, layers, layer());
    for (const SpeciesSetup& kind : problem_.species) {
      for (const Variable& variable : of_species(kind)) copy_rows(variable.name, layers, layer());
      copy_rows("marginal" + suffix_of(kind, format_), problem_.space.axis(0).cells,
                kind.velocity.axis(0).size);
    }
  }

 private:
  /// It has a number for each cell.
  struct Variable {
    std::string name, meaning;
  };

  std::vector<Variable> of_species(const SpeciesSetup& kind) const {
    const std::string suffix = suffix_of(kind, format_);
    std::vector<Variable> all{{"density" + suffix, "number density"}};
    for (int d = 0; d < 3; ++d)
      all.push_back({text("u", d + 1, suffix), text("bulk velocity along ", "xyz"[d])});
    all.push_back({"temperature" + suffix, "temperature"});
    for (const int bond : {1, 2}) {
      all.push_back({text("stored_rank", bond, suffix), "stored rank"});
      all.push_back(
          {text("effective_rank", bond, suffix), "singular values of at least 1e-5 of the largest"});
    }
    return all;
  }

  /// The cells with the same last coordinate.
  Index layer() const {
    return problem_.space.cell_count() / problem_.space.axis(problem_.space.dimensions() - 1).cells;
  }
  Index batch(Index width) const { return std::max<Index>(1, kBatchValues / (width * layer())) * layer(); }

  /// The first columns of a batch's rows.
  void write_columns(NetcdfFile& file, std::size_t record, const std::vector<Variable>& variables,
                     Index first, Index count, const double* rows, Index width) const {
    std::vector<double> column(count);
    for (const Variable& variable : variables) {
      for (Index i = 0; i < count; ++i) column[i] = rows[i * width];
      file.write(variable.name, first / layer(), count / layer(), layer(), column.data(), record);
      ++rows;
    }
  }

  template <class T>
  void write_species(const Engine<T>& engine, std::size_t s, NetcdfFile* file, std::size_t record) const {
    const SpeciesSetup& kind = problem_.species[s];
    const std::vector<Variable> variables = of_species(kind);
    const auto columns = static_cast<Index>(variables.size());
    const Index points = kind.velocity.axis(0).size;
    const Index width = columns + points;
    const std::vector<double> own = own_rows(engine, width, [&](Index slot, double* out) {
      const Cell<T>& cell = engine.state().level.species[s][slot];
      write_gas(cell.gas, kind.mass, out);
      const Ranks effective = effective_ranks(cell.f);
      std::copy_n(numbers(cell.f.ranks().r1, effective.r1, cell.f.ranks().r2, effective.r2).data(), 4,
                  out + 5);
      std::copy_n(marginal(cell.f, kind.velocity, 0).data(), points, out + columns);
    });
    const Index nx = problem_.space.axis(0).cells;
    const Index cells = problem_.space.cell_count();
    const double weight = static_cast<double>(nx) / static_cast<double>(cells);
    std::vector<double> mean;  // over y and z. Without those, it is written batch by batch.
    stream_rows_to_first(
        problem_.partition, own, width, batch(width), [&](Index first, Index count, const double* rows) {
          write_columns(*file, record, variables, first, count, rows, width);
          const Index length = std::min(nx, count);
          mean.resize(length * points);
          for (Index i = 0; i < count * points; ++i)
            mean[i % mean.size()] += weight * rows[i / points * width + columns + i % points];
          if (nx < cells && first + count < cells) return;
          file->write("marginal" + suffix_of(kind, format_), first % nx, length, points, mean.data(), record);
          mean.clear();
        });
  }

  const Problem& problem_;
  int format_;
  std::vector<Variable> fields_;
};

}  // namespace ttkin::detail
