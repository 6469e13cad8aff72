#pragma once

#include <ttkin/fields/grid_fourier.hpp>
#include <ttkin/fields/line_sine.hpp>

#include <array>
#include <optional>
#include <vector>

namespace ttkin::detail {

/// Solves −Δφ = b in place, one number for each cell, with b and φ Fourier transformed along the periodic
/// axes. There −∂² is k². Along a bounded axis it is (−φⱼ₋₁ + 2φⱼ − φⱼ₊₁)/h², with φ₋₁ = −φ₀ at a wall.
///
/// Sine transforms make all bounded axes diagonal but the one with the most cells. That leaves a tridiagonal
/// system on each of its lines, which is cheaper to solve than to transform. Without walls, the mean is
/// dropped.
class InverseLaplacian {
 public:
  explicit InverseLaplacian(const SpaceGrid& space) : space_(space), inverse_pivots_(space.cell_count()) {
    for (int d = 0; d < 3; ++d) {
      if (space.axis(d).is_periodic()) continue;
      if (line_axis_ == kNone || space.axis(d).cells > space.axis(line_axis_).cells) line_axis_ = d;
    }
    for (int d = 0; d < 3; ++d) {
      if (!space.axis(d).is_periodic() && d != line_axis_) sines_[d].emplace(space.axis(d).cells);
    }
    if (line_axis_ == kNone) {
      for (Index mode = 1; mode < space.cell_count(); ++mode) inverse_pivots_[mode] = 1 / eigenvalue(mode);
    } else {
      for_each_line(space, line_axis_, [&](Index first, Index stride) { factor(first, stride); });
    }
  }

  void solve(std::vector<Amplitude>& values) {
    if (line_axis_ == kNone) {
      for (std::size_t mode = 0; mode < values.size(); ++mode) values[mode] *= inverse_pivots_[mode];
      return;
    }
    transform(values, &LineSine::forward);
    for_each_line(space_, line_axis_, [&](Index first, Index stride) {
      substitute(&values[first], &inverse_pivots_[first], stride);
    });
    transform(values, &LineSine::inverse);
  }

 private:
  static constexpr int kNone = -1;

  /// Of −∂², summed over the transformed axes.
  double eigenvalue(Index mode) const {
    const SpaceGrid::Coordinates at = space_.coordinates(mode);
    double sum = squared_wave_number(space_, mode);
    for (int d = 0; d < 3; ++d) {
      const double h = space_.axis(d).spacing();
      if (const std::optional<LineSine>& sine = sines_[d]) sum += sine->eigenvalue(at[d]) / (h * h);
    }
    return sum;
  }

  /// The matrix has 3 + σ, 2 + σ, …, 2 + σ, 3 + σ on its diagonal and −1 beside it, with σ = h²·eigenvalue.
  /// The pivots' excess over 1 is a sum of positive terms, so a small σ is not lost.
  void factor(Index first, Index stride) {
    const SpaceAxis& axis = space_.axis(line_axis_);
    const double shift = axis.spacing() * axis.spacing() * eigenvalue(first);
    double excess = 2 + shift;
    for (Index j = 0; j + 1 < axis.cells; ++j) {
      inverse_pivots_[first + j * stride] = 1 / (1 + excess);
      excess = shift + excess / (1 + excess);
    }
    inverse_pivots_[first + (axis.cells - 1) * stride] = 1 / (2 + excess);
  }

  void substitute(Amplitude* x, const double* inverse_pivots, Index stride) const {
    const SpaceAxis& axis = space_.axis(line_axis_);
    const double h2 = axis.spacing() * axis.spacing();
    const Index last = (axis.cells - 1) * stride;
    Amplitude carried = 0;
    for (Index j = 0; j <= last; j += stride) x[j] = carried = (h2 * x[j] + carried) * inverse_pivots[j];
    for (Index j = last - stride; j >= 0; j -= stride) x[j] = carried = x[j] + carried * inverse_pivots[j];
  }

  void transform(std::vector<Amplitude>& values, void (LineSine::*direction)(Amplitude*, Index)) {
    for (int d = 0; d < 3; ++d) {
      std::optional<LineSine>& sine = sines_[d];
      if (!sine) continue;
      LineSine& line = *sine;
      for_each_line(space_, d, [&](Index first, Index stride) { (line.*direction)(&values[first], stride); });
    }
  }

  SpaceGrid space_;
  int line_axis_ = kNone;
  std::array<std::optional<LineSine>, 3> sines_;
  std::vector<double> inverse_pivots_;
};

}  // namespace ttkin::detail
