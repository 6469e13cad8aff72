#pragma once

#include <ttkin/parallel/exact_sum.hpp>
#include <ttkin/parallel/threads.hpp>
#include <ttkin/solver/cell/cell_finisher.hpp>
#include <ttkin/solver/cell/level.hpp>

namespace ttkin::detail {

/// Takes a step's defect of energy from the heat of the charged particles, so that the total is kept to
/// rounding. Each temperature changes by one share, which goes with the species' q²/m as its part in the
/// field's work does. Where the defect arose there may be no gas to take it from, as beside vacuum.
/// Collective.
template <class T>
class EnergyReturn {
 public:
  EnergyReturn(const Problem& problem, int threads) : problem_(problem), runs_(threads) {
    double most = 0;
    for (const SpeciesSetup& kind : problem.species)
      most = std::max(most, weights_.emplace_back(kind.charge * kind.charge / kind.mass));
    for (double& weight : weights_) weight = most > 0 ? weight / most : 0;
    for (int thread = 0; thread < threads && most > 0; ++thread) {
      for (const SpeciesSetup& kind : problem.species)
        finishers_.push_back(std::make_unique<CellFinisher<T>>(problem, kind));
    }
  }

  /// Returns how much it has taken.
  double take(double defect, Level<T>& level) {
    ExactSum sum;
    for (std::size_t s = 0; s < weights_.size(); ++s) {
      for (Index slot = 0; slot < problem_.partition.owned(); ++slot)
        sum.add(problem_.species[s].mass * weighted_heat(level, s, slot));
    }
    const double heat = problem_.space.cell_volume() * sum.total(problem_.processes);
    if (!(heat > 0)) return 0;
    const double share = std::clamp(defect / heat, -kLargestShare, kLargestShare);
    problem_.processes.together([&] {
      const Failure failure = parallel_for(runs_, problem_.partition.owned(), [&](int thread, Index slot) {
        for (std::size_t s = 0; s < weights_.size(); ++s) {
          Cell<T>& cell = level.species[s][slot];
          Moments cooled = cell.conserved;
          cooled.energy -= share * weighted_heat(level, s, slot);
          if (cooled.energy == cell.conserved.energy) continue;
          Findings seen_before;
          finishers_[thread * weights_.size() + s]->finish(cooled, Fill::sparse, cell, seen_before);
        }
      });
      if (failure.error) std::rethrow_exception(failure.error);
    });
    return share * heat;
  }

 private:
  /// In one step. What is left stays in the books.
  static constexpr double kLargestShare = 1e-2;

  double weighted_heat(const Level<T>& level, std::size_t s, Index slot) const {
    const Primitives gas = level.species[s][slot].conserved.primitives();
    return gas.density > kSparse * level.peak_density[s] ? weights_[s] * 1.5 * gas.density * gas.temperature
                                                         : 0;
  }

  const Problem& problem_;
  Runs runs_;
  std::vector<double> weights_;
  std::vector<std::unique_ptr<CellFinisher<T>>> finishers_;  // for each thread and species
};

}  // namespace ttkin::detail
