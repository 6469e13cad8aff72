#pragma once

#include <optional>
#include <string>

#include "driver/problems/exact_euler.hpp"

// How long the Riemann solution on the whole line is also that of a tube with ends.

namespace driver {

/// The moment from which an end of the tube changes the solution, and how.
struct Disturbance {
  double time;
  std::string cause;
};

/// One end of a tube, with the gas that is there at the start.
class TubeEnd {
 public:
  /// `offset` is the end's position relative to the jump.
  TubeEnd(ExactEuler euler, double offset, ttkin::Boundary boundary, ttkin::Primitives gas)
      : euler_(std::move(euler)), offset_(offset), boundary_(std::move(boundary)), gas_(std::move(gas)) {}

  /// Nothing if the solution holds up to that time. A diffuse wall must have the gas's temperature.
  std::optional<Disturbance> disturbance(double time) const {
    if (time == 0 || boundary_.kind() == Kind::outflow) return std::nullopt;
    const bool is_wall = boundary_.kind() != Kind::inflow;
    const std::string name = ttkin::detail::text("the ", offset_ < 0 ? "left " : "right ",
                                                 to_string(boundary_.kind()), is_wall ? " wall" : " end");
    if (is_wall && !is_negligible(gas_.velocity[0]))
      return Disturbance{
          0, "the gas moves " + std::string(outward(gas_) > 0 ? "against " : "away from ") + name};
    if (boundary_.kind() == Kind::diffuse && !is_negligible(gas_.velocity.norm()))
      return Disturbance{0, name + " brakes the gas that slides along it"};

    if (is_untouched(time)) return std::nullopt;
    const double arrival = arrival_before(time);
    if (!is_wall && is_swept_out(arrival, time)) return std::nullopt;
    return Disturbance{arrival, ttkin::detail::text("a wave met ", name, " at t = ", arrival)};
  }

 private:
  using Kind = ttkin::Boundary::Kind;
  static constexpr double kRounding = 1e-9;

  double outward(const ttkin::Primitives& gas) const {
    return offset_ < 0 ? -gas.velocity[0] : gas.velocity[0];
  }
  bool is_negligible(double speed) const {
    return std::abs(speed) <= kRounding * std::sqrt(gas_.temperature);
  }

  /// Compares states, not wave speeds, since a wave may have no strength.
  bool is_untouched(double time) const {
    const ttkin::Primitives now = euler_.at(offset_ / time);
    return std::abs(now.density - gas_.density) <= kRounding * gas_.density &&
           std::abs(now.temperature / gas_.temperature - 1) <= kRounding &&
           is_negligible((now.velocity - gas_.velocity).norm());
  }

  double arrival_before(double late) const {
    double early = 0;
    for (int i = 0; i < 100; ++i) (is_untouched((early + late) / 2) ? early : late) = (early + late) / 2;
    return late;
  }

  /// An inflow sets only the particles that enter. Of a gas that leaves at four thermal speeds, they are 3 in
  /// 100,000.
  bool is_swept_out(double arrival, double time) const {
    const auto leaves = [&](const ttkin::Primitives& gas) {
      return outward(gas) >= 4 * std::sqrt(gas.temperature);
    };
    constexpr int samples = 1000;
    for (int i = 0; i <= samples; ++i) {
      if (!leaves(euler_.at(offset_ * (i / time + (samples - i) / arrival) / samples))) return false;
    }
    return leaves(gas_);
  }

  ExactEuler euler_;
  double offset_;
  ttkin::Boundary boundary_;
  ttkin::Primitives gas_;
};

}  // namespace driver
