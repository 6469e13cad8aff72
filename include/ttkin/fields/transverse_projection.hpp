#pragma once

#include <ttkin/fields/differences.hpp>
#include <ttkin/fields/grid_fourier.hpp>
#include <ttkin/fields/line_sine.hpp>
#include <ttkin/parallel/value_halo.hpp>

#include <optional>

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
        fourier_(space_),
        values_(partition.owned()),
        psi_(partition.slots()) {
    for (int d = 0; d < 3; ++d) {
      if (!space_.axis(d).is_periodic()) sines_[d].emplace(space_.axis(d).cells);
    }
  }

  /// Of the own cells. Collective.
  void apply(FieldTable& fields, FieldPart part) {
    for (int d = 0; d < 3; ++d) drop_shortest_wave(fields, part + d, d);
    halo_.fill(fields);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      values_[slot] = differences_.divergence_parts(fields, part, slot).sum();
    fourier_.forward(lines_, values_);
    transform_between_walls(part, true);
    const std::vector<double>& inverses = inverse_eigenvalues(part);
    for (Index slot = 0; slot < partition_.owned(); ++slot) values_[slot] *= inverses[slot];
    transform_between_walls(part, false);
    fourier_.inverse(lines_, values_);
    for (Index slot = 0; slot < partition_.owned(); ++slot) psi_[slot] = values_[slot].real();
    halo_.fill(psi_);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      fields.col(slot).segment<3>(part) -= differences_.gradient(psi_, part, slot);
  }

 private:
  static void alternate(Amplitude* x, Index stride, Index count) {
    for (Index j = 1; j < count; j += 2) x[j * stride] *= -1;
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

  /// The sine transform of alternated values is their cosine transform.
  void transform_between_walls(FieldPart part, bool forward) {
    for (int d = 0; d < 3; ++d) {
      std::optional<LineSine>& along = sines_[d];
      if (!along) continue;
      LineSine& sine = *along;
      const Index alternated = part == kMagnetic ? space_.axis(d).cells : 0;
      lines_.visit(values_, d, [&](Amplitude* x, Index stride, const auto& /*at*/) {
        if (!forward) sine.inverse(x, stride);
        alternate(x, stride, alternated);
        if (forward) sine.forward(x, stride);
      });
    }
  }

  /// Of ∇·∇, for each mode of this process. Zero for those that have no gradient.
  const std::vector<double>& inverse_eigenvalues(FieldPart part) {
    std::vector<double>& inverses = inverses_[part == kMagnetic];
    for (auto slot = static_cast<Index>(inverses.size()); slot < partition_.owned(); ++slot) {
      double sum = 0;
      for (int d = 0; d < 3; ++d) {
        const Index cells = space_.axis(d).cells;
        const Index mode = lines_.block().coordinates(slot)[d];
        const Index half_waves = space_.axis(d).is_periodic() ? 2 * mode
                                 : part == kMagnetic          ? mode
                                                              : cells - mode;
        if (half_waves % cells == 0) continue;
        const double phase =
            static_cast<double>(EIGEN_PI) * static_cast<double>(half_waves) / static_cast<double>(cells);
        sum += std::pow(Differences::gain(phase) * differences_.per_spacing()[d], 2);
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
  GridFourier fourier_;
  std::array<std::optional<LineSine>, 3> sines_;
  std::array<std::vector<double>, 2> inverses_;
  std::vector<Amplitude> values_;
  Eigen::RowVectorXd psi_;
};

}  // namespace ttkin::detail
