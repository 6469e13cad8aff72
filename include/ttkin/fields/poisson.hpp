#pragma once

#include <ttkin/fields/field_solver.hpp>
#include <ttkin/fields/poisson_solver.hpp>
#include <ttkin/parallel/ordered_gather.hpp>

namespace ttkin::detail {

/// Gauss's law, ∇·E = charge − mean(charge), at every stage. Every process solves for the whole field, from
/// one number for each cell.
class PoissonField final : public FieldSolver {
 public:
  explicit PoissonField(const Partition& partition)
      : partition_(partition), solver_(partition.space()), gather_(partition, 1) {}

  /// A single cell is always neutral.
  double frequency(double plasma_frequency) const override {
    return partition_.space().cell_count() > 1 ? plasma_frequency : 0;
  }

  void start(FieldState& state) override { end_stage(state); }

  void end_stage(FieldState& next) override {
    gather_(next.charge, electrons_);
    for (double& density : electrons_) density = -density;  // the solver takes electrons of the same charge
    solver_.solve(electrons_, field_);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      next.electric[slot] = field_[partition_.cells()[slot]];
  }

 private:
  const Partition& partition_;
  PoissonSolver solver_;
  OrderedGather gather_;
  std::vector<double> electrons_;
  std::vector<Vector3> field_;
};

}  // namespace ttkin::detail
