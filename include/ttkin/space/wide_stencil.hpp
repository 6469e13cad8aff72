#pragma once

#include <ttkin/linalg/upwind.hpp>
#include <ttkin/space/grid.hpp>

#include <cmath>

namespace ttkin::detail {

/// The linear stencil of the hybrid transport. f on a face comes from the eight cells around it, in the order
/// in which the particles pass them:
///
///   0   1   2   3 │ 4   5   6   7
///
/// It is upwind and of seventh order. A periodic axis of at most eight cells lies wholly in that window, and
/// takes the trigonometric interpolant, which is exact for every wave that its cells can hold.
class WideStencil {
 public:
  static constexpr int kCells = 8;

  explicit WideStencil(const SpaceAxis& axis) {
    if (is_whole(axis)) {
      set_trigonometric(static_cast<int>(axis.cells));
      return;
    }
    constexpr auto difference = upwind_difference<kCells / 2>();
    double sum = 0;
    for (int m = 0; m < kCells - 1; ++m) weights_[m] = sum -= difference[m];
  }

  static bool is_whole(const SpaceAxis& axis) { return axis.is_periodic() && axis.cells <= kCells; }

  /// Zero outside the window.
  double operator[](int m) const { return m >= 0 && m < kCells ? weights_[m] : 0; }

  /// How much faster the shortest wave turns than under the upwind stencil, which bounds the step.
  static double haste(const SpaceAxis& axis) {
    constexpr double upwind_gain = 1.73;
    const Index highest = (axis.cells - 1) / 2;
    const double gain = 2 * kHalfTurn * static_cast<double>(highest) / static_cast<double>(axis.cells);
    return is_whole(axis) ? std::max(gain / upwind_gain, 1.0) : 1;
  }

 private:
  static constexpr auto kHalfTurn = static_cast<double>(EIGEN_PI);

  /// A wave of phase θ has (θ/2)/sin(θ/2) times its own value on the face, so that differences of faces are
  /// its derivative. One that alternates from cell to cell has no direction, and is damped.
  void set_trigonometric(int cells) {
    const int first = (kCells - cells) / 2;
    for (int m = first; m < first + cells; ++m) {
      double sum = cells % 2 == 0 ? (m % 2 == 0 ? -0.5 : 0.5) + 1 : 1;
      for (int wave = 1; 2 * wave < cells; ++wave) {
        const double half_phase = kHalfTurn * wave / cells;
        sum += 2 * half_phase / std::sin(half_phase) * std::cos(half_phase * (kCells - 1 - 2 * m));
      }
      weights_[m] = sum / cells;
    }
  }

  std::array<double, kCells> weights_{};
};

}  // namespace ttkin::detail
