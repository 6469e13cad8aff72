#pragma once

#include <ttkin/fields/field_solver.hpp>
#include <ttkin/fields/poisson_solver.hpp>
#include <ttkin/fields/potential_solver.hpp>
#include <ttkin/parallel/ordered_gather.hpp>

#include <optional>

namespace ttkin::detail {

/// Gauss's law, ε₀∇·E = charge, at every stage: between walls at given potentials, or in a periodic box with
/// a background that makes it neutral. Every process solves for the whole field, from one number for each
/// cell.
class PoissonField final : public FieldSolver {
 public:
  PoissonField(const Partition& partition, double epsilon0)
      : partition_(partition), epsilon0_(epsilon0), gather_(partition, 1) {
    const SpaceGrid& space = partition.space();
    if (space.axis(0).is_periodic() && space.axis(1).is_periodic() && space.axis(2).is_periodic()) {
      periodic_.emplace(space);
    } else {
      bounded_.emplace(space, wall_potentials());
    }
  }

  /// A single cell is always neutral.
  double frequency(double plasma_frequency) const override {
    return partition_.space().cell_count() > 1 ? plasma_frequency : 0;
  }

  StartingDivergences start(FieldState& state) override {
    end_stage(state, 0);
    return {};
  }

  void end_stage(FieldState& next, double time) override {
    gather_(next.charge, source_);
    // The periodic solver takes the density of electrons.
    for (double& charge : source_) charge /= periodic_ ? -epsilon0_ : epsilon0_;
    periodic_ ? periodic_->solve(source_, field_) : bounded_->solve(source_, time, potential_, field_);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      next.electric[slot] = field_[partition_.cells()[slot]];
  }

  /// In every cell of the domain.
  std::vector<double> potential(const FieldState& state, double time) {
    gather_(state.charge, source_);
    for (double& charge : source_) charge /= epsilon0_;
    PotentialSolver(partition_.space(), wall_potentials()).solve(source_, time, potential_, field_);
    return potential_;
  }

 private:
  WallPotentials wall_potentials() const {
    WallPotentials walls;
    for (int d = 0; d < 3; ++d)
      walls[d] = {partition_.space().axis(d).lower.potential(), partition_.space().axis(d).upper.potential()};
    return walls;
  }

  const Partition& partition_;
  double epsilon0_;
  std::optional<PoissonSolver> periodic_;
  std::optional<PotentialSolver> bounded_;
  OrderedGather gather_;
  std::vector<double> source_, potential_;
  std::vector<Vector3> field_;
};

}  // namespace ttkin::detail
