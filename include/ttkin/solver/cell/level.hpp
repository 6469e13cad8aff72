#pragma once

#include <ttkin/fields/field_solver.hpp>
#include <ttkin/solver/cell/ledger.hpp>
#include <ttkin/solver/cell/step_span.hpp>
#include <ttkin/solver/setup/problem.hpp>

namespace ttkin::detail {

/// The solution at one time or stage.
template <class T>
struct Level {
  /// For each species, a cell in each slot of the partition.
  std::vector<Cells<T>> species;
  FieldState field;
  /// For each species, the largest density that a cell has had before this step.
  std::vector<double> peak_density;
  /// For each species that keeps them, one in each own slot. A stage's count from the start of its step.
  std::vector<std::vector<Ledger>> ledgers;
  /// For each species, in each own slot, from the start of the step.
  std::vector<std::vector<EnergyEntries>> energies;
  /// For each prescribed species, the momentum and energy that it has taken up there.
  std::vector<std::vector<Moments>> taken_up;

  /// Does nothing the second time.
  void make_room(const Problem& problem) {
    if (!species.empty()) return;
    field.set_zero(problem.partition.owned());
    peak_density.resize(problem.species.size());
    ledgers = std::vector<std::vector<Ledger>>(problem.species.size());
    energies.assign(problem.species.size(), std::vector<EnergyEntries>(problem.partition.owned()));
    taken_up.assign(problem.prescribed().size(), std::vector<Moments>(problem.partition.owned()));
    std::vector<Cells<T>> cells(problem.species.size());
    for (std::size_t s = 0; s < cells.size(); ++s) {
      ledgers[s] = std::vector<Ledger>(problem.species[s].keeps_ledger ? problem.partition.owned() : 0);
      cells[s] = Cells<T>(problem.partition.slots());
    }
    species = std::move(cells);
  }

  /// For a run that starts anew.
  void forget_history() {
    std::fill(peak_density.begin(), peak_density.end(), 0.0);
    for (std::vector<Ledger>& of_species : ledgers) std::fill(of_species.begin(), of_species.end(), Ledger{});
  }

  void add_earlier_ledgers(const Level& start) {
    for (std::size_t s = 0; s < ledgers.size(); ++s) {
      for (std::size_t slot = 0; slot < ledgers[s].size(); ++slot)
        ledgers[s][slot].add_earlier(start.ledgers[s][slot]);
    }
  }

  /// Of the species at a place, kinetic or not.
  Primitives gas(const Problem& problem, std::size_t place, Index slot, double time) const {
    if (problem.is_kinetic(place)) return species[place][slot].gas;
    const PrescribedSpecies& kind = problem.prescribed()[place - species.size()];
    return kind.at(problem.position(slot), time, kind.is_boltzmann ? field.potential[slot] : 0);
  }

  /// A cell and its neighbours. Only the trains of the newest level are numbered, and share overlaps.
  Row<T> row(const Partition& partition, std::size_t s, Index slot, int axis, bool is_numbered) const {
    Row<T> along;
    along.position = partition.position(slot);
    for (int offset = -partition.radius(); offset <= partition.radius(); ++offset) {
      const Index other = partition.neighbour(slot, axis, offset);
      if (other != Partition::kBeyond)
        along[offset] = {&species[s][other], is_numbered ? other : TrainPair::kUnnumbered};
    }
    return along;
  }
};

/// A step, which has `step` others before it.
struct StepInHand : StepSpan {
  std::int64_t step;
  const StagePlan& scheme;
  double coulomb_share = 1;
  /// Coulomb collisions act at the step's end alone.
  bool ends_with_kick = false;
  /// The largest of any species and cell, in the step before.
  double inverse_free_path = 0;
};

/// One of its stages, with the levels that its plan names by number.
template <class T>
struct StageInHand : StepInHand {
  const Stage& plan;
  const std::vector<Level<T>*>& levels;
  /// Each species' largest density at the start of the step, or what counts as that in a box that has
  /// emptied.
  const std::vector<double>& densest;
  /// How much each species differs between cells at the start of the step, relative to f.
  const std::vector<double>& contrasts;
  /// From 0 to 1, for each species.
  const std::vector<double>& nearness_to_vacuum;

  const Level<T>& level_of(const StageInput& input) const { return *levels[input.level]; }
  bool is_last() const { return &plan == &scheme.stages.back(); }
  Level<T>& output() const { return *levels[plan.output]; }
};

}  // namespace ttkin::detail
