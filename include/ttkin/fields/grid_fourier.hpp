#pragma once

#include <ttkin/fields/line_fourier.hpp>
#include <ttkin/space/grid.hpp>

#include <array>
#include <vector>

namespace ttkin::detail {

/// Calls visit(first, stride) for each line of cells along axis d, in order. Its cells are first + i·stride.
template <class Visit>
void for_each_line(const SpaceGrid& space, int d, const Visit& visit) {
  Index stride = 1;
  for (int before = 0; before < d; ++before) stride *= space.axis(before).cells;
  const Index layer = stride * space.axis(d).cells;
  for (Index start = 0; start < space.cell_count(); start += layer) {
    for (Index first = start; first < start + stride; ++first) visit(first, stride);
  }
}

/// k of the wave exp(ikx) that the transform of a periodic axis holds at `mode`.
inline double wave_number(const SpaceAxis& axis, Index mode) {
  const Index waves = 2 * mode <= axis.cells ? mode : mode - axis.cells;
  return 2 * static_cast<double>(EIGEN_PI) * static_cast<double>(waves) / (axis.max - axis.min);
}

/// Σ k² over the periodic axes.
inline double squared_wave_number(const SpaceGrid& space, Index mode) {
  const SpaceGrid::Coordinates at = space.coordinates(mode);
  double sum = 0;
  for (int d = 0; d < space.dimensions(); ++d) {
    const double k = space.axis(d).is_periodic() ? wave_number(space.axis(d), at[d]) : 0;
    sum += k * k;
  }
  return sum;
}

/// The Fourier transform along every periodic axis, which turns ∂ into ik there. It works in place, on one
/// number for each cell, and modes are numbered as cells are.
class GridFourier {
 public:
  explicit GridFourier(const SpaceGrid& space)
      : space_(space),
        lines_{LineFourier(space.axis(0).cells), LineFourier(space.axis(1).cells),
               LineFourier(space.axis(2).cells)} {}

  void forward(std::vector<Amplitude>& values) { transform(values, &LineFourier::forward); }
  void inverse(std::vector<Amplitude>& values) { transform(values, &LineFourier::inverse); }

 private:
  void transform(std::vector<Amplitude>& values, void (LineFourier::*direction)(Amplitude*, Index)) {
    for (int d = 0; d < 3; ++d) {
      if (!space_.axis(d).is_periodic() || space_.axis(d).cells == 1) continue;
      for_each_line(space_, d,
                    [&](Index first, Index stride) { (lines_[d].*direction)(&values[first], stride); });
    }
  }

  SpaceGrid space_;
  std::array<LineFourier, 3> lines_;
};

}  // namespace ttkin::detail
