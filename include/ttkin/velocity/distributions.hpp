#pragma once

#include <ttkin/tt/build.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin {

/// exp(−(v − mean)² / 2T) / √(2πT) at the axis's points.
template <class T = double>
Vector<T> gaussian(const VelocityAxis& axis, double mean, double temperature) {
  detail::require_sound(axis);
  detail::require_finite("the bulk velocity", mean);
  detail::require_positive("the temperature", temperature);
  const double height = 1 / std::sqrt(2 * static_cast<double>(EIGEN_PI) * temperature);
  Vector<T> values(axis.size);
  for (Index k = 0; k < axis.size; ++k) {
    const double c = axis.point(k) - mean;
    values[k] = static_cast<T>(height * std::exp(-c * c / (2 * temperature)));
  }
  return values;
}

/// Rank (1,1). A density of zero gives zeros.
template <class T = double>
TensorTrain<T> maxwellian(const VelocityGrid& grid, const Primitives& p) {
  if (detail::is_vacuum(p)) return TensorTrain<T>(grid.sizes());
  detail::require_physical(p);
  const auto factor = [&](int d) { return gaussian<T>(grid.axis(d), p.velocity[d], p.temperature); };
  return from_separable<T>({{static_cast<T>(p.density) * factor(0), factor(1), factor(2)}});
}

/// Samples f(v1, v2, v3) at every point and compresses it: O(N³) memory and O(N⁴) time while it runs.
template <class T = double, class Function>
TensorTrain<T> from_function(const VelocityGrid& grid, const Function& f, const RoundingOptions& options) {
  const auto [n1, n2, n3] = grid.sizes();
  detail::require(static_cast<double>(n1) * static_cast<double>(n2) * static_cast<double>(n3) <= 0x1p27,
                  "sampling a function on ", n1, " x ", n2, " x ", n3,
                  " points is too costly; give at most 512^3, or build it with from_separable");
  Vector<T> values(n1 * n2 * n3);
  for (Index k = 0, at = 0; k < n3; ++k) {
    for (Index j = 0; j < n2; ++j) {
      for (Index i = 0; i < n1; ++i) {
        values[at++] = static_cast<T>(f(grid.axis(0).point(i), grid.axis(1).point(j), grid.axis(2).point(k)));
      }
    }
  }
  return from_full<T>(values, grid.sizes(), options);
}

}  // namespace ttkin
