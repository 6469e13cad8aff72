#pragma once

#include <ttkin/velocity/cell_gauge.hpp>

#include <deque>

namespace ttkin {

/// A Maxwellian with a temperature of its own along each axis.
struct Gaussian {
  double density = 1;                     ///< n
  Vector3 velocity = Vector3::Zero();     ///< the bulk velocity
  Vector3 temperature = Vector3::Ones();  ///< along v₁, v₂ and v₃

  /// With the same temperature along each axis.
  static Gaussian of(const Primitives& gas) {
    return {gas.density, gas.velocity, Vector3::Constant(gas.temperature)};
  }
};

namespace detail {

/// One with no density needs no temperature.
inline void require_sound(const Gaussian& gas) {
  require_non_negative("the density", gas.density);
  for (int d = 0; d < 3 && gas.density > 0; ++d) {
    require_finite("the bulk velocity", gas.velocity[d]);
    require_positive("the temperature", gas.temperature[d]);
  }
}

inline Moments moments_of(const Gaussian& gas) {
  return Moments::of({gas.density, gas.velocity, gas.temperature.mean()});
}

/// Writes exp(−(v − mean)²/2θ)/√(2πθ) into a padded fibre, and returns its sum times the spacing.
template <class T>
double sample_gaussian(const VelocityAxis& axis, double mean, double temperature, T* out) {
  const double per_speed = 1 / std::sqrt(temperature);
  const auto first = static_cast<T>((axis.point(0) - mean) * per_speed);
  const auto step = static_cast<T>(axis.spacing() * per_speed);
  const auto height = static_cast<T>(per_speed / std::sqrt(2 * static_cast<double>(EIGEN_PI)));
  Pack<T> sum{};
  for (Index k = 0; k < axis.size; k += kLanes<T>) {
    const Pack<T> number = lane_numbers<T>() + static_cast<T>(k);
    const Pack<T> c = first + step * number;
    const Pack<T> value =
        number < broadcast(static_cast<T>(axis.size)) ? height * exp<T>(T(-0.5) * c * c) : Pack<T>{};
    store(out + k, value);
    sum += value;
  }
  return sum_lanes<T>(sum) * axis.spacing();
}

/// maxwellian(), into a train of rank (1,1) that has the grid's sizes.
template <class T>
void set_maxwellian(const VelocityGrid& grid, const Primitives& gas, TensorTrain<T>& out) {
  for (int d = 0; d < 3; ++d)
    sample_gaussian(grid.axis(d), gas.velocity[d], gas.temperature, fibre(out.edit_core(d), 0));
  scale_fibres<T>(static_cast<T>(gas.density), out.core(0), out.edit_core(0));
}

/// Gaussians of rank (1,1), for terms that point to them. They last until clear(), and keep their memory.
template <class T>
class GaussianPool {
 public:
  explicit GaussianPool(const VelocityGrid& grid, MarginalAxes axes = {}) : grid_(grid), gauge_(grid, axes) {}

  void clear() { used_ = 0; }

  /// With its own density on the grid, however coarse that is.
  const Cell<T>& add(const Gaussian& gas) {
    if (used_ == cells_.size()) cells_.emplace_back().f = TensorTrain<T>(grid_.sizes());
    Cell<T>& cell = cells_[used_++];
    double mass = 1;
    for (int d = 0; d < 3 && gas.density > 0; ++d) {
      mass *=
          sample_gaussian(grid_.axis(d), gas.velocity[d], gas.temperature[d], fibre(cell.f.edit_core(d), 0));
    }
    require(mass > 1e-3, "the velocity grid misses a Maxwellian of bulk speed ", gas.velocity.norm(),
            " and thermal speed ", std::sqrt(gas.temperature.minCoeff()), "; widen or refine it");
    scale_fibres<T>(static_cast<T>(gas.density / mass), cell.f.core(0), cell.f.edit_core(0));
    gauge_.measure(cell);
    return cell;
  }

 private:
  VelocityGrid grid_;
  CellGauge<T> gauge_;
  std::deque<Cell<T>> cells_;
  std::size_t used_ = 0;
};

}  // namespace detail
}  // namespace ttkin
