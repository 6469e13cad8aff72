#pragma once

#include <cmath>

#include <ttkin/ttkin.hpp>

namespace driver {

/// The Riemann problem of Euler's equations for γ = 5/3, the limit of strong collisions.
class ExactEuler {
 public:
  ExactEuler(const ttkin::Primitives& left, const ttkin::Primitives& right)
      : left_(left), right_(mirrored(right)) {
    if (left.density == 0 || right.density == 0) return;
    // The middle pressure makes the velocities behind the two waves meet. If even zero cannot, there is
    // vacuum.
    const auto gap = [&](double p) { return velocity_behind(left_, p) + velocity_behind(right_, p); };
    double low = 0;
    double high = pressure(left_) + pressure(right_);
    while (gap(high) > 0) high *= 2;
    for (int i = 0; i < 200; ++i) (gap((low + high) / 2) > 0 ? low : high) = (low + high) / 2;
    pressure_ = low;
  }

  /// At x = speed · t from the jump.
  ttkin::Primitives at(double speed) const {
    if (left_.density == 0 && -speed >= velocity_behind(right_, 0)) return left_;
    if (right_.density == 0 && speed >= velocity_behind(left_, 0)) return mirrored(right_);
    if (left_.density > 0 && speed <= velocity_behind(left_, pressure_)) return left_of_contact(left_, speed);
    return mirrored(left_of_contact(right_, -speed));
  }

 private:
  static double pressure(const ttkin::Primitives& gas) { return gas.density * gas.temperature; }
  static double sound_speed(const ttkin::Primitives& gas) { return std::sqrt(5 * gas.temperature / 3); }
  static ttkin::Primitives mirrored(ttkin::Primitives gas) {
    gas.velocity[0] = -gas.velocity[0];
    return gas;
  }

  /// Behind a shock or rarefaction that runs left into `gas` and leaves the pressure p.
  static double velocity_behind(const ttkin::Primitives& gas, double p) {
    const double ratio = p / pressure(gas);
    if (ratio <= 1) return gas.velocity[0] + 3 * sound_speed(gas) * (1 - std::pow(ratio, 0.2));
    return gas.velocity[0] - (ratio - 1) * std::sqrt(3 * gas.temperature / (4 * ratio + 1));
  }

  ttkin::Primitives left_of_contact(ttkin::Primitives gas, double speed) const {
    const double ratio = pressure_ / pressure(gas);
    const double u = gas.velocity[0];
    const double c = sound_speed(gas);
    if (ratio > 1) {
      if (speed < u - c * std::sqrt((4 * ratio + 1) / 5)) return gas;
      const double compression = (4 * ratio + 1) / (ratio + 4);
      gas.velocity[0] = velocity_behind(gas, pressure_);
      return {gas.density * compression, gas.velocity, gas.temperature * ratio / compression};
    }
    // In the fan u + 3c is constant and u − c = speed; s is the sound speed over its first value.
    const double s = std::min(1.0, std::max(std::pow(ratio, 0.2), (u + 3 * c - speed) / (4 * c)));
    gas.velocity[0] = u + 3 * c * (1 - s);
    return {gas.density * s * s * s, gas.velocity, gas.temperature * s * s};
  }

  ttkin::Primitives left_, right_;  // the right state is kept mirrored
  double pressure_ = 0;
};

}  // namespace driver
