#pragma once

#include <ttkin/linalg/ramp.hpp>
#include <ttkin/space/row.hpp>
#include <ttkin/space/wide_stencil.hpp>

namespace ttkin::detail {

/// How far a face needs the limiter, from 0 to 1. It follows from the gases of the eight cells around the
/// face, so both of its cells find the same. A linear stencil fails in two ways:
///
/// - It undershoots a jump by a tenth, which makes f negative if the two sides hardly overlap.
/// - It rings behind a shock that is thinner than a cell. Free flight smooths a jump by itself, and there a
///   limiter would only add its own error.
template <class T>
class LimiterNeed {
 public:
  LimiterNeed(const Row<T>& row, double spacing)
      : row_(row), is_fluid_(ramp(spacing * row.inverse_free_path, 2, 4)) {}

  /// Of the face that follows the cell at this offset, which is −1 or 0.
  double after(int offset) const {
    if (row_.least_limited == 1) return 1;
    std::array<Gas, WideStencil::kCells> gases;
    for (int m = 0; m < WideStencil::kCells; ++m) {
      const Cell<T>* cell = row_[offset + m - 3].cell;
      if (cell == nullptr) return 1;
      const Primitives& gas = cell->gas;
      gases[m] << gas.density, gas.temperature, gas.velocity[0], gas.velocity[1], gas.velocity[2], 0;
    }
    Gas least = gases[0], most = gases[0];
    for (const Gas& gas : gases) least = least.min(gas), most = most.max(gas);
    if (!(least[0] > 0 && least[1] > 0)) return 1;
    const Gas range = most - least;
    const double apart =
        std::max({ramp(most[0] / least[0], 12, 20), ramp(most[1] / least[1], 3, 5),
                  ramp(range.tail<4>().square().sum() / least[1], 4, 9), row_.least_limited});
    if (is_fluid_ == 0) return apart;

    // A jump's sixth differences are at least its height. Those of a wave of twelve cells are a hundredth.
    const auto sixth = [](const Gas* g) -> Gas {
      return (g[0] + g[6] - 6 * (g[1] + g[5]) + 15 * (g[2] + g[4]) - 20 * g[3]).abs();
    };
    Gas per_size = Gas::Constant(1 / std::sqrt(least[1]));
    per_size.head<2>() = least.head<2>().inverse();
    const double roughness = (sixth(gases.data()).max(sixth(gases.data() + 1)) * per_size).maxCoeff() /
                             ((range * per_size).maxCoeff() + kRipple);
    return std::max(apart, is_fluid_ * ramp(roughness, 0.05, 0.15));
  }

 private:
  /// n, T and u.
  using Gas = Eigen::Array<double, 6, 1>;

  /// Relative differences of this size are errors of rounding or of truncation.
  static constexpr double kRipple = 1e-4;

  const Row<T>& row_;
  double is_fluid_;
};

}  // namespace ttkin::detail
