#pragma once

#include <ttkin/fields/differences.hpp>
#include <ttkin/fields/grid_modes.hpp>
#include <ttkin/parallel/exact_sum.hpp>
#include <ttkin/parallel/value_halo.hpp>

namespace ttkin::detail {

/// F ← F − ∇ψ with ∇·∇ψ = ∇·F, by the differences that Maxwell's equations are stepped with. What is left has
/// no divergence in any cell, to rounding, and the same curl. It owns its workspace.
///
/// Those differences are diagonal in waves along a periodic axis. Between walls they are so in sines for E's
/// ψ, and in cosines for B's.
class TransverseProjection {
 public:
  explicit TransverseProjection(const Partition& partition)
      : partition_(partition),
        space_(partition.space()),
        differences_(partition),
        halo_(partition),
        lines_(space_, partition.processes()),
        modes_(space_),
        values_(partition.owned()),
        psi_(partition.slots()) {}

  /// Of the own cells. Collective.
  void apply(FieldTable& fields, FieldPart part) {
    for (int d = 0; d < 3; ++d) drop_shortest_wave(fields, part + d, d);
    halo_.fill(fields);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      values_[slot] = differences_.divergence_parts(fields, part, slot).sum();
    const bool is_even = part == kMagnetic;
    if (is_even) balance_at_walls();
    modes_.filter(lines_, values_, {is_even, is_even, is_even}, inverse_eigenvalues(is_even));
    for (Index slot = 0; slot < partition_.owned(); ++slot) psi_[slot] = values_[slot].real();
    halo_.fill(psi_);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      fields.col(slot).segment<3>(part) -= differences_.gradient(psi_, part, slot);
  }

 private:
  /// Cosines can match only a divergence that sums to zero, so the cells that have none take the rest.
  void balance_at_walls() {
    ExactSum divergence, cells;
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      divergence.add(values_[slot].real());
      cells.add(differences_.has_divergence(kMagnetic, slot) ? 0 : 1);
    }
    const double rest = -divergence.total(partition_.processes()) / cells.total(partition_.processes());
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      if (!differences_.has_divergence(kMagnetic, slot)) values_[slot] = rest;
    }
  }

  /// A component that alternates along its own axis has a divergence that central differences do not see.
  void drop_shortest_wave(FieldTable& fields, int row, int d) {
    const Index count = space_.axis(d).cells;
    if (!space_.axis(d).is_periodic() || count % 2 != 0) return;
    for (Index slot = 0; slot < partition_.owned(); ++slot) values_[slot] = fields(row, slot);
    lines_.visit(values_, d, [count](Amplitude* x, Index stride, const auto& /*at*/) {
      Amplitude wave = 0;
      for (Index j = 0; j < count; j += 2)
        wave += (x[j * stride] - x[(j + 1) * stride]) / static_cast<double>(count);
      for (Index j = 0; j < count; ++j) x[j * stride] -= j % 2 == 0 ? wave : -wave;
    });
    for (Index slot = 0; slot < partition_.owned(); ++slot) fields(row, slot) = values_[slot].real();
  }

  /// Of ∇·∇, for each mode of this process. Zero for those that have no gradient.
  const std::vector<double>& inverse_eigenvalues(bool is_even) {
    std::vector<double>& inverses = inverses_[is_even];
    for (auto slot = static_cast<Index>(inverses.size()); slot < partition_.owned(); ++slot) {
      double sum = 0;
      for (int d = 0; d < 3; ++d) {
        const double half_turns = modes_.half_turns(d, lines_.block().coordinates(slot)[d], is_even);
        if (half_turns == 0 || half_turns == 1) continue;
        sum += std::pow(
            Differences::gain(static_cast<double>(EIGEN_PI) * half_turns) * differences_.per_spacing()[d], 2);
      }
      inverses.push_back(sum > 0 ? -1 / sum : 0);
    }
    return inverses;
  }

  const Partition& partition_;
  const SpaceGrid& space_;
  Differences differences_;
  ValueHalo halo_;
  Lines lines_;
  GridModes modes_;
  std::array<std::vector<double>, 2> inverses_;
  std::vector<Amplitude> values_;
  Eigen::RowVectorXd psi_;
};

}  // namespace ttkin::detail
