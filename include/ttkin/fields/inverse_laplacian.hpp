#pragma once

#include <ttkin/fields/grid_fourier.hpp>
#include <ttkin/fields/line_sine.hpp>

#include <array>
#include <optional>
#include <vector>

namespace ttkin::detail {

/// Solves −Δφ = b in place, one number for each cell of a block, with b and φ Fourier transformed along the
/// periodic axes. There −∂² is k². Along a bounded axis it is (−φⱼ₋₁ + 2φⱼ − φⱼ₊₁)/h², with φ₋₁ = −φ₀ at a
/// wall.
///
/// Sine transforms make all bounded axes diagonal but the one with the most cells. That leaves a tridiagonal
/// system on each of its lines, which is cheaper to solve than to transform. Without walls, the mean is
/// dropped.
class InverseLaplacian {
 public:
  explicit InverseLaplacian(const SpaceGrid& space) : space_(space) {
    for (int d = 0; d < 3; ++d) {
      if (space.axis(d).is_periodic()) continue;
      if (line_axis_ == kNone || space.axis(d).cells > space.axis(line_axis_).cells) line_axis_ = d;
    }
    for (int d = 0; d < 3; ++d) {
      if (!space.axis(d).is_periodic() && d != line_axis_) sines_[d].emplace(space.axis(d).cells);
    }
  }

  /// Collective.
  void solve(Lines& lines, std::vector<Amplitude>& values) {
    if (line_axis_ == kNone) return divide(lines.block(), values);
    transform(lines, values, &LineSine::forward);
    lines.visit(values, line_axis_, [&](Amplitude* x, Index stride, const SpaceGrid::Coordinates& at) {
      solve_line(x, stride, eigenvalue(at));
    });
    transform(lines, values, &LineSine::inverse);
  }

 private:
  static constexpr int kNone = -1;

  /// Of −∂², summed over the transformed axes.
  double eigenvalue(const SpaceGrid::Coordinates& mode) const {
    double sum = 0;
    for (int d = 0; d < space_.dimensions(); ++d) {
      const SpaceAxis& axis = space_.axis(d);
      if (axis.is_periodic()) sum += std::pow(wave_number(axis, mode[d]), 2);
      if (const auto& sine = sines_[d]) sum += sine->eigenvalue(mode[d]) / std::pow(axis.spacing(), 2);
    }
    return sum;
  }

  void divide(const Block& block, std::vector<Amplitude>& values) {
    for (auto i = static_cast<Index>(inverses_.size()); i < block.size(); ++i) {
      const double value = eigenvalue(block.coordinates(i));
      inverses_.push_back(value > 0 ? 1 / value : 0);
    }
    for (Index i = 0; i < block.size(); ++i) values[i] *= inverses_[i];
  }

  /// The matrix has 3 + σ, 2 + σ, …, 2 + σ, 3 + σ on its diagonal and −1 beside it, with σ = h²·eigenvalue.
  /// The pivots' excess over 1 is a sum of positive terms, so a small σ is not lost.
  void solve_line(Amplitude* x, Index stride, double eigenvalue) {
    const SpaceAxis& axis = space_.axis(line_axis_);
    const double h2 = axis.spacing() * axis.spacing();
    const Index last = axis.cells - 1;
    inverses_.resize(axis.cells);
    double excess = 2 + h2 * eigenvalue;
    Amplitude carried = 0;
    for (Index j = 0; j <= last; ++j) {
      inverses_[j] = 1 / ((j < last ? 1 : 2) + excess);
      excess = h2 * eigenvalue + excess * inverses_[j];
      x[j * stride] = carried = (h2 * x[j * stride] + carried) * inverses_[j];
    }
    for (Index j = last - 1; j >= 0; --j) x[j * stride] = carried = x[j * stride] + carried * inverses_[j];
  }

  void transform(Lines& lines, std::vector<Amplitude>& values,
                 void (LineSine::*direction)(Amplitude*, Index)) {
    for (int d = 0; d < 3; ++d) {
      std::optional<LineSine>& sine = sines_[d];
      if (!sine) continue;
      LineSine& line = *sine;
      lines.visit(values, d,
                  [&](Amplitude* x, Index stride, const auto& /*at*/) { (line.*direction)(x, stride); });
    }
  }

  SpaceGrid space_;
  int line_axis_ = kNone;
  std::array<std::optional<LineSine>, 3> sines_;
  std::vector<double> inverses_;  // of a line's pivots or, without walls, of the block's eigenvalues
};

}  // namespace ttkin::detail
