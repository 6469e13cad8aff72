#pragma once

#include <ttkin/io/stored_watch.hpp>
#include <ttkin/solver/cell/level.hpp>

namespace ttkin::detail {

/// Reads this process's cells of the state whose variables have this prefix, and checks them.
template <class T>
class LevelReader {
 public:
  LevelReader(const NetcdfFile& file, const std::string& file_name, int format, std::string prefix,
              const Problem& problem)
      : range_{file, file_name, problem.partition.cells().front(), problem.partition.cells().back()},
        format_(format),
        prefix_(std::move(prefix)),
        problem_(problem) {}

  void read(Level<T>& level) const {
    level.forget_history();
    read_by_cell(prefix_ + "electric_field", 3,
                 [&](Index slot) { return level.field.electric[slot].data(); });
    if (problem_.field.traits[FieldTraits::has_magnetic])
      read_by_cell(prefix_ + "magnetic_field", 3,
                   [&](Index slot) { return level.field.magnetic[slot].data(); });
    level.field.wall_charges = {};
    read_records(range_.file, range_.file_name, prefix_ + "wall_charges", level.field.wall_charges);
    for (const auto& [name, entry] : kLightVariables) {
      std::array<double, 6> energies{};
      read_records(range_.file, range_.file_name, prefix_ + name, energies);
      for (int side = 0; side < 6; ++side) level.field.light(entry, side) = energies[side];
    }
    level.field.push_on_ions.resize(problem_.field.traits[FieldTraits::is_quasineutral] &&
                                            range_.file.has_variable(prefix_ + "push_on_ions")
                                        ? problem_.partition.owned()
                                        : 0);
    if (!level.field.push_on_ions.empty())
      read_by_cell(prefix_ + "push_on_ions", 3,
                   [&](Index slot) { return level.field.push_on_ions[slot].data(); });
    for (std::size_t s = 0; s < problem_.species.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      read_cells(kind, level.species[s]);
      if (range_.file.has_variable(named("peak_density", kind)))
        range_.file.read(named("peak_density", kind), 0, 1, 1, &level.peak_density[s]);
      require(std::isfinite(level.peak_density[s]), range_.file_name, " has an impossible peak density",
              kUndamaged);
      if (!kind.keeps_ledger || !range_.file.has_variable(named("ledger", kind))) continue;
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

  /// target(slot) points to where a cell's values go.
  void read_by_cell(const std::string& variable, Index width,
                    const std::function<double*(Index)>& target) const {
    const auto column = range_.read<double>(variable, width);
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot)
      std::copy_n(column[problem_.partition.cells()[slot]], width, target(slot));
  }

  void read_cells(const SpeciesSetup& kind, Cells<T>& cells) const {
    StoredTrains<T> trains(range_, prefix_, suffix_of(kind, format_), kind.velocity.sizes());
    const auto conserved = range_.read<double>(named("conserved", kind), 5);
    CellGauge<T> gauge = problem_.gauge<T>(kind);
    const FlushSubnormals flush;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      const Index j = problem_.partition.cells()[slot];
      Cell<T>& cell = cells[slot];
      trains.read(j, cell.f);
      const Ranks ranks = cell.f.ranks();
      require(kind.rank_tolerance > 0 || ranks == kind.rank, range_.file_name, " has a cell of rank (",
              ranks.r1, ",", ranks.r2, "), but this run has the fixed rank (", kind.rank.r1, ",",
              kind.rank.r2, "); restart with the stored rank, or with a rank tolerance");
      cell.conserved = read_moments(conserved[j]);
      gauge.measure(cell);
      // Only a run that takes vacuum has cells whose running total is no gas.
      const bool vacuum = problem_.method.takes_vacuum();
      require(vacuum || !cell.is_empty(), range_.file_name, " has no gas in cell ", j,
              "; restart with the weno5 transport, which takes vacuum");
      range_.require_possible((is_physical(cell.gas) || is_vacuum(cell.gas)) &&
                                  (vacuum || is_physical(cell.conserved.primitives())),
                              j);
    }
  }

  StoredRange range_;
  int format_;
  std::string prefix_;
  const Problem& problem_;
};

}  // namespace ttkin::detail
