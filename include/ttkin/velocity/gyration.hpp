#pragma once

#include <ttkin/velocity/measured_terms.hpp>

namespace ttkin::detail {

/// A bound on |(v × Ω)_d| over the box.
inline double turning_speed(const VelocityGrid& grid, const Vector3& omega, int d) {
  const int next = (d + 1) % 3;
  const int last = (d + 2) % 3;
  return fastest(grid.axis(next)) * std::abs(omega[last]) + fastest(grid.axis(last)) * std::abs(omega[next]);
}

/// The velocity intervals that a magnetic field carries f across in a unit of time, and a third more, since
/// Gyration damps the fastest particles less than upwinding would. Ω = qB/m.
inline double gyration_rate(const VelocityGrid& grid, const Vector3& omega) {
  double rate = 0;
  for (int d = 0; d < 3; ++d) rate += turning_speed(grid, omega, d) / grid.axis(d).spacing();
  return 4 * rate / 3;
}

/// The exact moments of −(v × angle)·∇ᵥf, where angle = Δt Ω. A magnetic field does no work.
inline void add_gyration_moments(const Moments& of_f, const Vector3& angle, Moments& sum) {
  for (int d = 0; d < 3; ++d) {
    sum.momentum[d] +=
        of_f.momentum[(d + 1) % 3] * angle[(d + 2) % 3] - of_f.momentum[(d + 2) % 3] * angle[(d + 1) % 3];
  }
}

/// A magnetic field's contribution to a stage: the terms of
///
///   −Δt (v × Ω)·∇ᵥf = −Δt Σ_i (v_j Ω_k − v_k Ω_j) ∂f/∂v_i,      (i, j, k) in cyclic order
///
/// Each product acts on two cores. An upwind difference is a central one plus a damping times the size of the
/// acceleration, and that is not separable. One value for the whole box stands in for it, so the damping acts
/// on one core, and there are six products in place of twelve. The order is the upwind stencil's.
template <class T>
class Gyration {
 public:
  /// The order is 2, 3 or 5. The damping has a sixth of the largest |v × Ω|/|Ω|, about a thermal speed, and
  /// so does to a Maxwellian what upwinding would. Forward Euler needs all of it to be stable.
  Gyration(const VelocityGrid& grid, int order, bool forward_euler)
      : grid_(grid), quadrature_(grid), order_(order), share_of_speed_(forward_euler ? 1 : 1. / 6) {
    // Δv ∂f/∂v from f at k − 3 … k + 3, for a force up the axis
    const Stencil upwind = order == 5   ? Stencil{-2. / 60, 15. / 60, -1, 20. / 60, 30. / 60, -3. / 60, 0}
                           : order == 3 ? Stencil{0, 1. / 6, -1, 0.5, 1. / 3, 0, 0}
                                        : Stencil{0, 0.5, -2, 1.5, 0, 0, 0};
    for (int m = 0; m < 7; ++m) {
      central_[m] = (upwind[m] - upwind[6 - m]) / 2;
      damping_[m] = share_of_speed_ * (upwind[m] + upwind[6 - m]) / 2;
    }
  }

  /// About the share of a Maxwellian of this temperature that the damping deforms in a unit of time.
  double smearing_rate(const Vector3& omega, double temperature) const {
    const double per_speed = 1 / std::sqrt(temperature);
    double rate = 0;
    for (int d = 0; d < 3; ++d) {
      double spacings = 1;
      for (int power = 0; power < std::max(order_, 3); ++power)
        spacings *= grid_.axis(d).spacing() * per_speed;
      rate += share_of_speed_ * turning_speed(grid_, omega, d) * per_speed * spacings;
    }
    return rate / 10;  // measured on a drifting Maxwellian
  }

  /// Δt is a stage's share of the step, and may be negative.
  void add(const Cell<T>& cell, const Vector3& omega, double dt, MeasuredTerms<T>& terms) const {
    for (int i = 0; i < 3; ++i) {
      const double speed = turning_speed(grid_, omega, i);
      if (speed == 0) continue;
      const double per_spacing = -dt / grid_.axis(i).spacing();
      const auto damped = terms.target(cell, i);
      convolve_fibres(scaled(damping_, per_spacing * speed), cell.f.core(i), damped.core, damped.update);
      for (const int j : {(i + 1) % 3, (i + 2) % 3}) {
        const double factor = (j == (i + 1) % 3 ? 1 : -1) * omega[3 - i - j];
        if (factor == 0) continue;
        const auto [differenced, weighted] = terms.product(cell, i, j);
        convolve_fibres(scaled(central_, per_spacing * factor), cell.f.core(i), differenced, Update::assign);
        weigh_fibres<T>(quadrature_.velocities(j), cell.f.core(j), weighted);
      }
    }
  }

 private:
  using Stencil = std::array<double, 7>;

  static std::array<T, 7> scaled(const Stencil& stencil, double factor) {
    std::array<T, 7> weights{};
    for (int m = 0; m < 7; ++m) weights[m] = static_cast<T>(factor * stencil[m]);
    return weights;
  }

  VelocityGrid grid_;
  Quadrature<T> quadrature_;
  int order_;
  double share_of_speed_;
  Stencil central_{}, damping_{};
};

}  // namespace ttkin::detail
