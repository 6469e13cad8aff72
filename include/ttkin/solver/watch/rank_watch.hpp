#pragma once

#include <ttkin/collisions/implicit_stage.hpp>
#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/watch/findings.hpp>
#include <ttkin/tt/distance.hpp>

namespace ttkin::detail {

/// Watches a fixed rank. Now and then it notes what a step loses in a sample of cells, and what a step moves
/// in all. It is their ratio that tells whether the rank is enough: a wave of any amplitude needs the same.
template <class T>
class RankWatch {
 public:
  RankWatch(const Problem& problem, const SpeciesSetup& kind)
      : problem_(problem), is_fixed_(kind.rank_tolerance == 0) {
    const Index cells = problem.space.cell_count();
    const Index sampled = (cells + kStride - 1) / kStride;
    interval_ = std::max<Index>(kLeastInterval, kCellStepsForOneEstimate * sampled / cells);
  }

  /// Short runs are watched too, but not in their first step, whose spare directions are still empty.
  bool looks_at(std::int64_t step) const { return step % interval_ == 2; }

  bool is_due(const StageInHand<T>& stage) const {
    return is_fixed_ && stage.is_last() && looks_at(stage.step);
  }

  bool samples(Index slot) const { return problem_.partition.cells()[slot] % kStride == 0; }

  /// After the stage has written the cell. The report's loss is 0 if the cell is not sampled.
  void note(const StageInHand<T>& stage, std::size_t s, Index slot,
            const typename ImplicitStage<T>::Report& report, Findings& findings) {
    const TensorTrain<T>& result = stage.output().species[s][slot].f;
    double explicit_share = 0;
    for (const StageInput& input : stage.plan.inputs) explicit_share += input.explicit_share;
    if (report.loss > kNoise * metric_.norm(result)) {
      // Collisions shrink what is lost, but as much they shrink the departure from equilibrium that counts.
      const double shrinking = stage.scheme.keeps_departure ? 1 + std::min(report.tau, kMostShrinking) : 1;
      findings.note(Findings::projection_loss,
                    report.loss * shrinking / std::max(std::abs(explicit_share), 0.25));
    }

    // In a steady flow nothing changes, so what the transport carries between neighbours counts too.
    findings.note(Findings::movement, metric_.distance(result, stage.levels[kStart]->species[s][slot].f));
    const Cells<T>& cells = stage.level_of(stage.plan.inputs[0]).species[s];
    const Primitives& gas = cells[slot].gas;
    if (problem_.is_magnetised(problem_.species[s]))
      findings.note(Findings::movement, gyration_floor(stage, s, slot, gas) * metric_.norm(result));
    for (int d = 0; d < 3; ++d) {
      const Index other = problem_.partition.neighbour(slot, d, 1);
      if (other == Partition::kBeyond || other == slot) continue;
      const double speed = std::abs(gas.velocity[d]) + std::sqrt(gas.temperature);
      findings.note(Findings::movement, speed * stage.dt / problem_.space.axis(d).spacing() *
                                            metric_.distance(cells[slot].f, cells[other].f));
    }
  }

 private:
  /// A magnetic field leaves a Maxwellian as it is, but its stencil's error has a rank, and that may be lost.
  double gyration_floor(const StageInHand<T>& stage, std::size_t s, Index slot, const Primitives& gas) const {
    const SpeciesSetup& kind = problem_.species[s];
    double spacing = 0;
    for (int d = 0; d < 3; ++d) spacing = std::max(spacing, kind.velocity.axis(d).spacing());
    const Vector3 omega = problem_.gyrofrequency(kind, slot, stage.time, stage.output().field.magnetic[slot]);
    const double error =
        std::pow(spacing / std::sqrt(gas.temperature), kind_of(problem_.method.transport).order / 2 * 2 + 2);
    return 50 * stage.dt * omega.norm() * error;
  }

  static constexpr Index kStride = 13;  // a prime, so the sample is no single plane of the usual grids
  static constexpr Index kLeastInterval = 16;
  static constexpr Index kCellStepsForOneEstimate = 320;  // an estimate costs up to six of them
  static constexpr double kMostShrinking = 1e3;           // beyond it, viscosity is below the stencil's own
  static constexpr double kNoise = 32 * std::numeric_limits<T>::epsilon();

  const Problem& problem_;
  bool is_fixed_;
  Index interval_;
  TrainMetric<T> metric_;
};

}  // namespace ttkin::detail
