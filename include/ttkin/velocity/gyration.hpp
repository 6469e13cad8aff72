#pragma once

#include <ttkin/linalg/upwind.hpp>
#include <ttkin/velocity/measured_terms.hpp>

namespace ttkin::detail {

/// A bound on |(v × Ω)_d| over the box.
inline double turning_speed(const VelocityGrid& grid, const Vector3& omega, int d) {
  const int next = (d + 1) % 3;
  const int last = (d + 2) % 3;
  return fastest(grid.axis(next)) * std::abs(omega[last]) + fastest(grid.axis(last)) * std::abs(omega[next]);
}

/// The velocity intervals that a magnetic field carries f across in a unit of time. Ω = qB/m. Gyration damps
/// the fastest particles less than upwinding would, for which all schemes but that of long steps need a third
/// more.
inline double gyration_rate(const VelocityGrid& grid, const Vector3& omega, bool has_long_steps) {
  double rate = 0;
  for (int d = 0; d < 3; ++d) rate += turning_speed(grid, omega, d) / grid.axis(d).spacing();
  return has_long_steps ? rate : 4 * rate / 3;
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
  /// The order is 2, 3, 5 or 9. The damping has a sixth of the largest |v × Ω|/|Ω|, about a thermal speed,
  /// and so does to a Maxwellian what upwinding would. Forward Euler needs all of it to be stable, and the
  /// ninth order, which damps little but the shortest waves, takes half.
  Gyration(const VelocityGrid& grid, int order, bool forward_euler)
      : grid_(grid),
        quadrature_(grid),
        order_(order),
        share_of_speed_(forward_euler ? 1
                        : order == 9  ? 0.5
                                      : 1. / 6) {
    // Δv ∂f/∂v from f at k − 5 … k + 5, for a force up the axis
    const Stencil upwind = order == 9   ? upwind_difference<5>()
                           : order == 5 ? Stencil{0, 0, -2. / 60, 15. / 60, -1, 20. / 60, 30. / 60, -3. / 60}
                           : order == 3 ? Stencil{0, 0, 0, 1. / 6, -1, 0.5, 1. / 3}
                                        : Stencil{0, 0, 0, 0.5, -2, 1.5};
    for (int m = 0; m < 11; ++m) {
      central_[m] = (upwind[m] - upwind[10 - m]) / 2;
      damping_[m] = share_of_speed_ * (upwind[m] + upwind[10 - m]) / 2;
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
      convolve(damping_, per_spacing * speed, cell.f.core(i), damped.core, damped.update);
      for (const int j : {(i + 1) % 3, (i + 2) % 3}) {
        const double factor = (j == (i + 1) % 3 ? 1 : -1) * omega[3 - i - j];
        if (factor == 0) continue;
        const auto [differenced, weighted] = terms.product(cell, i, j);
        convolve(central_, per_spacing * factor, cell.f.core(i), differenced, Update::assign);
        weigh_fibres<T>(quadrature_.velocities(j), cell.f.core(j), weighted);
      }
    }
  }

 private:
  using Stencil = std::array<double, 11>;

  void convolve(const Stencil& stencil, double factor, const Fibres<T>& in, Fibres<T>& out,
                Update update) const {
    if (order_ == 9) return convolve_fibres(middle<11>(stencil, factor), in, out, update);
    convolve_fibres(middle<7>(stencil, factor), in, out, update);
  }

  template <std::size_t Points>
  static std::array<T, Points> middle(const Stencil& stencil, double factor) {
    std::array<T, Points> weights{};
    for (std::size_t m = 0; m < Points; ++m)
      weights[m] = static_cast<T>(factor * stencil[m + (stencil.size() - Points) / 2]);
    return weights;
  }

  VelocityGrid grid_;
  Quadrature<T> quadrature_;
  int order_;
  double share_of_speed_;
  Stencil central_{}, damping_{};
};

}  // namespace ttkin::detail
