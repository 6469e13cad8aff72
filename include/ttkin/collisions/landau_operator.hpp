#pragma once

#include <ttkin/collisions/landau_coefficients.hpp>

namespace ttkin::detail {

/// Landau's operator of species s, by species r. With g = M∇(f/M) for each one's own Maxwellian,
///
///   Q_sr = (γ/m_s) ∇·[D (g_s/m_s + b f_s) − W f_s/m_r],     b = (v − u_r)/T_r − (v − u_s)/T_s
///
/// since U(v − w) w = U(v − w) v. Each part is zero on Maxwellians of one velocity and temperature. Given r's
/// D and W, and both Maxwellians, it is linear in f_s. A gas's temperature is T/m here.
template <class T>
class LandauOperator {
 public:
  LandauOperator(const VelocityGrid& own_grid, double own_mass, const VelocityGrid& other_grid,
                 double other_mass)
      : coefficients(own_grid, other_grid),
        grid_(own_grid),
        own_mass_(own_mass),
        ratio_(own_mass / other_mass),
        powers_(powers(own_grid)) {}

  LandauCoefficients<T> coefficients;

  void add_to(TrainOperator<T>& j, double strength, const Primitives& own, const Primitives& other) const {
    const auto along = [&](int d) {
      const VelocityAxis& axis = grid_.axis(d);
      const Eigen::ArrayXd v = axis.points();
      const Eigen::VectorXd b =
          ratio_ * (v - other.velocity[d]) / other.temperature - (v - own.velocity[d]) / own.temperature;
      return AxisFlux<T>(axis, Gradient<T>::about(axis, own.velocity[d], own.temperature), b.cast<T>());
    };
    const AxisFluxes<T> axes{along(0), along(1), along(2)};
    const double factor = coefficients.scale() * (strength / own_mass_ / own_mass_);
    add_diffusion(static_cast<T>(factor), coefficients.diffusion(), axes, j);
    for (int i = 0; i < 3 && coefficients.has_drift(); ++i)
      add_flux(static_cast<T>(-factor * ratio_), coefficients.drift(i), i, -1, axes, j);
  }

  /// The moments of Q_sr, for f_s = f.
  Moments rates(const TensorTrain<T>& f, double strength, const Primitives& own, const Primitives& other) {
    alone_.clear();
    add_to(alone_, strength, own, other);
    Moments sum;
    for (std::size_t t = 0; t < alone_.size(); ++t) {
      near_.set_identity(1);
      for (int d = 0; d < 3; ++d) {
        contraction_.extend(OperatorContraction<T>::left, near_, powers_[d], alone_.core(t, d), f.core(d),
                            far_);
        std::swap(near_, far_);
      }
      sum += Moments{0, Vector3(near_(0, 0), near_(1, 0), near_(2, 0)), near_(3, 0)};
    }
    return grid_.cell_volume() * sum;
  }

 private:
  /// Cores whose product is (v₁, v₂, v₃, |v|²/2). The bonds carry (1, |v|²/2, v₁) and (1, |v|²/2, v₁, v₂).
  static std::array<Core<T>, 3> powers(const VelocityGrid& grid) {
    const Sizes n = grid.sizes();
    std::array<Core<T>, 3> c{Core<T>(1, n[0], 3), Core<T>(3, n[1], 4), Core<T>(4, n[2], 4)};
    const auto set = [&](int d, Index a, Index b, int power) {
      for (Index k = 0; k < n[d]; ++k)
        c[d](a, k, b) = static_cast<T>(std::pow(grid.axis(d).point(k), power) / std::max(power, 1));
    };
    for (const int d : {0, 1}) {
      set(d, 0, 0, 0);
      set(d, 0, 1, 2);
      set(d, 0, 2 + d, 1);
    }
    for (const Index carried : {1, 2}) set(1, carried, carried, 0);
    for (const Index axis : {0, 1}) set(2, 2 + axis, axis, 0);
    set(2, 0, 2, 1);
    set(2, 0, 3, 2);
    set(2, 1, 3, 0);
    return c;
  }

  VelocityGrid grid_;
  double own_mass_, ratio_;  // m_s, and m_s/m_r
  std::array<Core<T>, 3> powers_;
  TrainOperator<T> alone_;
  OperatorContraction<T> contraction_;
  SmallMatrix<T> near_, far_;
};

}  // namespace ttkin::detail
