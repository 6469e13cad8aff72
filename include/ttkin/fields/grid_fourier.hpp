#pragma once

#include <ttkin/fields/line_fourier.hpp>
#include <ttkin/space/grid.hpp>

#include <array>
#include <vector>

namespace ttkin::detail {

/// k of the wave exp(ikx) that the transform of a periodic axis holds at `mode`.
inline double wave_number(const SpaceAxis& axis, Index mode) {
  const Index waves = 2 * mode <= axis.cells ? mode : mode - axis.cells;
  return 2 * static_cast<double>(EIGEN_PI) * static_cast<double>(waves) / (axis.max - axis.min);
}

/// The Fourier transform along every periodic axis, which turns ∂ into ik there. It works in place, on one
/// number for each cell of this process's block, and modes lie where cells of the same number do. Collective.
class GridFourier {
 public:
  explicit GridFourier(const SpaceGrid& space)
      : transforms_{LineFourier(space.axis(0).cells), LineFourier(space.axis(1).cells),
                    LineFourier(space.axis(2).cells)} {
    for (int d = 0; d < 3; ++d) is_transformed_[d] = space.axis(d).is_periodic() && space.axis(d).cells > 1;
  }

  void forward(Lines& lines, std::vector<Amplitude>& values) {
    transform(lines, values, &LineFourier::forward);
  }
  void inverse(Lines& lines, std::vector<Amplitude>& values) {
    transform(lines, values, &LineFourier::inverse);
  }

  LineFourier& along(int d) { return transforms_[d]; }

 private:
  void transform(Lines& lines, std::vector<Amplitude>& values,
                 void (LineFourier::*direction)(Amplitude*, Index)) {
    for (int d = 0; d < 3; ++d) {
      if (!is_transformed_[d]) continue;
      lines.visit(values, d, [&](Amplitude* x, Index stride, const auto& /*at*/) {
        (transforms_[d].*direction)(x, stride);
      });
    }
  }

  std::array<LineFourier, 3> transforms_;
  std::array<bool, 3> is_transformed_{};
};

}  // namespace ttkin::detail
