#pragma once

#include <ttkin/fields/grid_fourier.hpp>
#include <ttkin/fields/line_sine.hpp>

#include <optional>

namespace ttkin::detail {

/// The transform that makes symmetric differences diagonal: to waves along a periodic axis, and between walls
/// to sines or cosines. It works in place, and modes lie where cells of the same number do. Collective.
class GridModes {
 public:
  /// For each bounded axis, whether values keep their sign beyond its walls, as cosines do.
  using Evenness = std::array<bool, 3>;

  explicit GridModes(const SpaceGrid& space) : space_(space), fourier_(space) {
    for (int d = 0; d < 3; ++d) {
      if (!space.axis(d).is_periodic()) sines_[d].emplace(space.axis(d).cells);
    }
  }

  /// Multiplies each mode by its factor.
  void filter(Lines& lines, std::vector<Amplitude>& values, Evenness is_even,
              const std::vector<double>& factors) {
    fourier_.forward(lines, values);
    between_walls(lines, values, is_even, true);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= factors[i];
    between_walls(lines, values, is_even, false);
    fourier_.inverse(lines, values);
  }

  /// By how much a mode's phase grows from cell to cell, over π.
  double half_turns(int d, Index mode, bool is_even) const {
    const Index cells = space_.axis(d).cells;
    return static_cast<double>(space_.axis(d).is_periodic() ? 2 * mode
                               : is_even                    ? mode
                                                            : cells - mode) /
           static_cast<double>(cells);
  }

 private:
  /// The sine transform of values with alternating signs is their cosine transform.
  void between_walls(Lines& lines, std::vector<Amplitude>& values, Evenness is_even, bool forward) {
    for (int d = 0; d < 3; ++d) {
      std::optional<LineSine>& along = sines_[d];
      if (!along) continue;
      LineSine& sine = *along;
      const Index alternated = is_even[d] ? space_.axis(d).cells : 0;
      lines.visit(values, d, [&](Amplitude* x, Index stride, const auto& /*at*/) {
        if (!forward) sine.inverse(x, stride);
        for (Index j = 1; j < alternated; j += 2) x[j * stride] *= -1;
        if (forward) sine.forward(x, stride);
      });
    }
  }

  SpaceGrid space_;
  GridFourier fourier_;
  std::array<std::optional<LineSine>, 3> sines_;
};

}  // namespace ttkin::detail
