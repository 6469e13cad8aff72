#pragma once

#include <ttkin/error.hpp>
#include <ttkin/linalg/types.hpp>

namespace ttkin {

/// A position, velocity or force. Macroscopic quantities are double, whatever the trains' scalar.
using Vector3 = Eigen::Vector3d;

/// The state of a gas, which also names its Maxwellian.
struct Primitives {
  double density = 1;                  ///< n = ∫f
  Vector3 velocity = Vector3::Zero();  ///< the bulk velocity u
  double temperature = 1;              ///< T
};

/// What the options' functions are told of a cell.
struct LocalState {
  Vector3 position = Vector3::Zero();  ///< of the cell's centre
  double time = 0;                     ///< of the stage in hand
  Primitives gas;                      ///< in the cell
  Primitives partner{};                ///< for a collision frequency, the second species' gas
};

/// The integrals of f times 1, v and |v|²/2.
struct Moments {
  double density = 0;                  ///< n
  Vector3 momentum = Vector3::Zero();  ///< n u
  double energy = 0;                   ///< n (|u|² + 3T)/2

  /// Zeros if there is no mass.
  Primitives primitives() const {
    if (density == 0) return {0, Vector3::Zero(), 0};
    const Vector3 velocity = momentum / density;
    return {density, velocity, (2 * energy / density - velocity.squaredNorm()) / 3};
  }

  /// The inverse of primitives().
  static Moments of(const Primitives& p) {
    return {p.density, p.density * p.velocity,
            p.density * (p.velocity.squaredNorm() + 3 * p.temperature) / 2};
  }

  /// Adds entry by entry. There is also `+`, and a factor from the left.
  Moments& operator+=(const Moments& other) {
    density += other.density;
    momentum += other.momentum;
    energy += other.energy;
    return *this;
  }
  friend Moments operator+(Moments a, const Moments& b) { return a += b; }
  friend Moments operator*(double factor, const Moments& m) {
    return {factor * m.density, factor * m.momentum, factor * m.energy};
  }
};

namespace detail {

/// As five numbers in a row.
inline void write_moments(const Moments& m, double* out) {
  for (const double value : {m.density, m.momentum[0], m.momentum[1], m.momentum[2], m.energy})
    *out++ = value;
}

inline Moments read_moments(const double* in) { return {in[0], {in[1], in[2], in[3]}, in[4]}; }

inline bool is_physical(const Primitives& p) {
  return p.density > 0 && p.temperature > 0 && std::isfinite(p.density + p.temperature + p.velocity.sum());
}

/// Vacuum has no velocity or temperature to speak of, so any finite ones will do.
inline bool is_vacuum(const Primitives& p) {
  return p.density == 0 && p.temperature >= 0 && std::isfinite(p.temperature + p.velocity.sum());
}

inline void require_physical(const Primitives& p) {
  require_positive("the density", p.density);
  for (int d = 0; d < 3; ++d) require_finite("the bulk velocity", p.velocity[d]);
  require_positive("the temperature", p.temperature);
}

}  // namespace detail
}  // namespace ttkin
