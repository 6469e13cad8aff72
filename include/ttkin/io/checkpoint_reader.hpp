#pragma once

#include <ttkin/io/run_attributes.hpp>
#include <ttkin/solver/level.hpp>

namespace ttkin::detail {

inline std::size_t length_of(const NetcdfFile& file, const std::string& file_name,
                             const std::string& variable) {
  const auto shape = file.shape(variable);
  require(shape.size() == 1, file_name, " declares an impossible shape for ", variable,
          "; use an undamaged checkpoint");
  return shape[0];
}

/// Reads this process's cells of the state whose variables have this prefix, and checks them.
template <class T>
class LevelReader {
 public:
  LevelReader(const NetcdfFile& file, const std::string& file_name, int format, std::string prefix,
              const Problem& problem)
      : file_(file), name_(file_name), format_(format), prefix_(std::move(prefix)), problem_(problem) {}

  void read(Level<T>& level) const {
    level.forget_history();
    read_by_cell(prefix_ + "electric_field", 3,
                 [&](Index slot) { return level.field.electric[slot].data(); });
    if (problem_.field.kind == Field::maxwell) {
      read_by_cell(prefix_ + "magnetic_field", 3,
                   [&](Index slot) { return level.field.magnetic[slot].data(); });
    }
    for (std::size_t s = 0; s < problem_.species.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      read_cells(kind, level.species[s]);
      if (file_.has_variable(named("peak_density", kind)))
        file_.read(named("peak_density", kind), 0, 1, 1, &level.peak_density[s]);
      require(std::isfinite(level.peak_density[s]), name_,
              " has an impossible peak density; use an undamaged checkpoint");
      if (!kind.keeps_ledger || !file_.has_variable(named("ledger", kind))) continue;
      read_by_cell(named("ledger", kind), Ledger::kValues,
                   [&](Index slot) { return level.ledgers[s][slot].sums.data(); });
      read_by_cell(named("residue", kind), Ledger::kValues,
                   [&](Index slot) { return level.ledgers[s][slot].residues.data(); });
    }
  }

 private:
  std::string named(const char* variable, const SpeciesSetup& kind) const {
    return prefix_ + variable + suffix_of(kind, format_);
  }

  /// The small variables are read whole: hopping between them would defeat NetCDF's buffer.
  template <class Value>
  std::vector<Value> whole(const std::string& variable, Index width) const {
    std::vector<Value> all(problem_.space.cell_count() * width);
    file_.read(variable, 0, problem_.space.cell_count(), width, all.data());
    return all;
  }

  void require_possible(bool possible, Index cell) const {
    require(possible, name_, " has impossible values in cell ", cell, "; use an undamaged checkpoint");
  }

  /// target(slot) points to where a cell's values go.
  void read_by_cell(const std::string& variable, Index width,
                    const std::function<double*(Index)>& target) const {
    const std::vector<double> all = whole<double>(variable, width);
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      const Index j = problem_.partition.cells()[slot];
      require_possible(Eigen::Map<const Eigen::VectorXd>(&all[width * j], width).allFinite(), j);
      std::copy_n(&all[width * j], width, target(slot));
    }
  }

  void read_cells(const SpeciesSetup& kind, Cells<T>& cells) const {
    const Sizes sizes = kind.velocity.sizes();
    const auto total = static_cast<Index>(length_of(file_, name_, named("cores", kind)));
    CellGauge<T> gauge = problem_.gauge<T>(kind);
    const FlushSubnormals flush;
    const auto rank1 = whole<std::int64_t>(named("rank1", kind), 1);
    const auto rank2 = whole<std::int64_t>(named("rank2", kind), 1);
    const auto offset = whole<std::int64_t>(named("offset", kind), 1);
    std::vector<std::array<double, 5>> conserved(problem_.partition.owned());
    read_by_cell(named("conserved", kind), 5, [&](Index slot) { return conserved[slot].data(); });
    std::vector<T> values;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      const Index j = problem_.partition.cells()[slot];
      const Ranks ranks{rank1[j], rank2[j]};
      require_ranks(ranks, kind, offset[j] < 0 ? 0 : total - offset[j]);
      values.resize(value_count(ranks, sizes));
      file_.read(named("cores", kind), offset[j], values.size(), 1, values.data());
      Cell<T>& cell = cells[slot];
      unpack_cores(reinterpret_cast<const char*>(values.data()), ranks, sizes, cell.f);
      cell.conserved = read_moments(conserved[slot].data());
      gauge.measure(cell);
      // Only a run that takes vacuum has cells whose running total is no gas.
      const bool vacuum = problem_.method.takes_vacuum();
      require(vacuum || !cell.is_empty(), name_, " has no gas in cell ", j,
              "; restart with the weno5 transport, which takes vacuum");
      require_possible((is_physical(cell.gas) || is_vacuum(cell.gas)) &&
                           (vacuum || is_physical(cell.conserved.primitives())),
                       j);
    }
  }

  void require_ranks(Ranks ranks, const SpeciesSetup& kind, Index values_left) const {
    const Sizes sizes = kind.velocity.sizes();
    const bool possible = ranks.r1 >= 1 && ranks.r2 >= 1 && ranks.r1 <= sizes[0] && ranks.r2 <= sizes[2] &&
                          ranks.r1 * ranks.r2 <= values_left / sizes[1] &&
                          value_count(ranks, sizes) <= values_left;
    require(possible, name_, " declares a cell of rank (", ranks.r1, ",", ranks.r2,
            "), which its grid or its size cannot hold; use an undamaged checkpoint");
    require(kind.rank_tolerance > 0 || ranks == kind.rank, name_, " has a cell of rank (", ranks.r1, ",",
            ranks.r2, "), but this run has the fixed rank (", kind.rank.r1, ",", kind.rank.r2,
            "); restart with the stored rank, or with a rank tolerance");
  }

  const NetcdfFile& file_;
  const std::string& name_;
  int format_;
  std::string prefix_;
  const Problem& problem_;
};

}  // namespace ttkin::detail
