#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <algorithm>
#include <array>

namespace ttkin::detail {

/// The particles that move along `axis` in the direction `sign` (±1).
struct Wind {
  int axis = 0;
  double sign = 1;
};

/// The mass and twice the energy that a Maxwellian's wind carries through a face.
inline std::array<double, 2> half_fluxes(const Primitives& gas, Wind wind) {
  const double t = gas.temperature;
  const double u = wind.sign * gas.velocity[wind.axis];
  const double share = std::erfc(-u / std::sqrt(2 * t)) / 2;
  const double mass =
      u * share + std::sqrt(t / (2 * static_cast<double>(EIGEN_PI))) * std::exp(-u * u / (2 * t));
  return {gas.density * mass, gas.density * ((gas.velocity.squaredNorm() + 4 * t) * mass + u * t * share)};
}

/// φ in the face value f + ½ φ (f − f_behind). One number for all velocities keeps it linear in the trains.
///
/// It is van Albada's limiter on the vectors a and b of relative differences of (n, u, T) behind and ahead,
/// cut so that no quantity passes its value ahead, and so that the wind keeps half of its fluxes. A quantity
/// may overshoot by a small part of the others' differences, so that one that is nearly flat limits nothing.
inline double limiter(const Primitives& behind, const Primitives& here, const Primitives& ahead, Wind wind) {
  using Changes = Eigen::Matrix<double, 5, 1>;
  const double per_temperature = 1 / here.temperature;
  const double per_speed = std::sqrt(per_temperature);
  const auto difference = [&](const Primitives& from, const Primitives& to) {
    const Vector3 u = per_speed * (to.velocity - from.velocity);
    return Changes((to.density - from.density) / here.density, u[0], u[1], u[2],
                   per_temperature * (to.temperature - from.temperature));
  };
  const Changes a = difference(behind, here);
  const Changes b = difference(here, ahead);
  constexpr double noise = 3e-4;  // smaller ripples count as smooth: limiting them makes rounding errors grow
  const double aa = a.squaredNorm() + noise * noise;
  const double bb = b.squaredNorm() + noise * noise;
  double phi = std::max(0.0, (a.dot(b) + noise * noise) * (1 + std::sqrt(bb / aa)) / (aa + bb));
  const auto keep_below = [&phi](double change, double room) {
    if (phi * change > room) phi = room / change;
  };

  const double slack = noise + 0.1 * std::sqrt(std::min(aa, bb));
  for (int q = 0; q < 5; ++q) keep_below(std::abs(a[q]), 2 * std::max(a[q] > 0 ? b[q] : -b[q], 0.0) + slack);
  if (aa > 4e-4) {  // smaller differences cannot halve a flux that matters
    const std::array<double, 2> own = half_fluxes(here, wind);
    const std::array<double, 2> upwind = half_fluxes(behind, wind);
    for (int q = 0; q < 2; ++q) keep_below(upwind[q] - own[q], std::max(own[q], 0.0));
  }
  return phi;
}

}  // namespace ttkin::detail
