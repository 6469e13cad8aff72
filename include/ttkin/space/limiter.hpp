#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <algorithm>
#include <array>

// The slope limiter of the `limited` transport. Particles that cross a face get the value
//
//   f_face = f + ½ φ (f − f_behind)
//
// from the cell that they leave and the one behind it. φ = 1 is second-order upwinding, and φ = 0 first
// order. A usual limiter would choose φ for each velocity, which a train cannot hold. So φ is one number for
// the face and the direction, and f_face stays a sum of two trains. It comes from the three cells' (n, u, T).
// With a and b their relative changes behind and ahead, as vectors of five numbers, van Albada's limiter is
//
//   φ = (a·b) (1 + |b|/|a|) / (|a|² + |b|²)
//
// It is then cut twice: so that no quantity passes its value ahead, which stops oscillations at a shock, and
// so that the face keeps half of the cell's fluxes of mass and energy, which keeps the gas positive. A
// quantity may overshoot by a small part of the others' changes, so that one that is nearly flat limits
// nothing.

namespace ttkin::detail {

/// The particles that move along `axis` in the direction `sign` (±1).
struct Heading {
  int axis = 0;
  double sign = 1;
};

/// The mass and twice the energy that a Maxwellian's particles of one heading carry through a face.
inline std::array<double, 2> half_fluxes(const Primitives& gas, Heading heading) {
  const double t = gas.temperature;
  const double u = heading.sign * gas.velocity[heading.axis];
  const double share = std::erfc(-u / std::sqrt(2 * t)) / 2;
  const double mass =
      u * share + std::sqrt(t / (2 * static_cast<double>(EIGEN_PI))) * std::exp(-u * u / (2 * t));
  return {gas.density * mass, gas.density * ((gas.velocity.squaredNorm() + 4 * t) * mass + u * t * share)};
}

/// The changes of (n, u, T) from one cell to another, relative to a third's density, thermal speed and
/// temperature.
struct GasChange {
  std::array<double, 5> values;

  GasChange(const Primitives& from, const Primitives& to, const Primitives& unit) {
    const double per_temperature = 1 / unit.temperature;
    const double per_speed = std::sqrt(per_temperature);
    values[0] = (to.density - from.density) / unit.density;
    for (int d = 0; d < 3; ++d) values[1 + d] = per_speed * (to.velocity[d] - from.velocity[d]);
    values[4] = per_temperature * (to.temperature - from.temperature);
  }

  double operator[](int q) const { return values[q]; }
  double dot(const GasChange& b) const {
    return values[0] * b[0] + values[1] * b[1] + values[2] * b[2] + values[3] * b[3] + values[4] * b[4];
  }
};

/// φ for the face ahead of `here`.
inline double limiter(const Primitives& behind, const Primitives& here, const Primitives& ahead,
                      Heading heading) {
  const GasChange a(behind, here, here);
  const GasChange b(here, ahead, here);
  constexpr double noise = 3e-4;  // smaller ripples count as smooth: limiting them makes rounding errors grow
  const double aa = a.dot(a) + noise * noise;
  const double bb = b.dot(b) + noise * noise;
  double phi = std::max(0.0, (a.dot(b) + noise * noise) * (1 + std::sqrt(bb / aa)) / (aa + bb));
  const auto keep_below = [&phi](double change, double room) {
    if (phi * change > room) phi = room / change;
  };

  const double slack = noise + 0.1 * std::sqrt(std::min(aa, bb));
  for (int q = 0; q < 5; ++q) keep_below(std::abs(a[q]), 2 * std::max(a[q] > 0 ? b[q] : -b[q], 0.0) + slack);
  if (aa > 4e-4) {  // smaller differences cannot halve a flux that matters
    const std::array<double, 2> own = half_fluxes(here, heading);
    const std::array<double, 2> upwind = half_fluxes(behind, heading);
    for (int q = 0; q < 2; ++q) keep_below(upwind[q] - own[q], std::max(own[q], 0.0));
  }
  return phi;
}

}  // namespace ttkin::detail
