#pragma once

#include <ttkin/collisions/coulomb/landau_coefficients.hpp>
#include <ttkin/velocity/operator_moments.hpp>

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
        own_mass_(own_mass),
        ratio_(own_mass / other_mass),
        axes_(plain_fluxes<T>(own_grid)),
        moments_(own_grid) {}

  LandauCoefficients<T> coefficients;

  void add_to(TrainOperator<T>& j, double strength, const Primitives& own, const Primitives& other) {
    for (int d = 0; d < 3; ++d) {
      axes_[d].set_about(own.velocity[d], own.temperature, [&](double v) {
        return ratio_ * (v - other.velocity[d]) / other.temperature - (v - own.velocity[d]) / own.temperature;
      });
    }
    const double factor = coefficients.scale() * (strength / own_mass_ / own_mass_);
    add_diffusion(static_cast<T>(factor), coefficients.diffusion(), axes_, j);
    for (int i = 0; i < 3 && coefficients.has_drift(); ++i)
      add_flux(static_cast<T>(-factor * ratio_), coefficients.drift(i), i, -1, axes_, j);
  }

  /// The moments of Q_sr, for f_s = f.
  Moments rates(const TensorTrain<T>& f, double strength, const Primitives& own, const Primitives& other) {
    alone_.clear();
    add_to(alone_, strength, own, other);
    return moments_(alone_, f);
  }

 private:
  double own_mass_, ratio_;  // m_s, and m_s/m_r
  AxisFluxes<T> axes_;
  TrainOperator<T> alone_;
  OperatorMoments<T> moments_;
};

}  // namespace ttkin::detail
