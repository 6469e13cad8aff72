#pragma once

#include "driver/reading/formula/bounds.hpp"

// The bounds of each function and power, from those of its arguments.

namespace driver::reading {

/// One operation's value and slope, and the changes that it adds to those of its operands.
struct Effect {
  Interval value{};
  double slope = 0;
  Changes changes{};
};

/// exp(s) is a millionth or a million at the ends, and tanh(s) is flat beyond them.
inline constexpr Interval shaping_arguments{-14, 14};

/// What does not change has no slope, even beside an infinite factor.
inline double times(double a, double b) { return a == 0 || b == 0 ? 0 : std::abs(a * b); }

/// Whether it holds phase + k period for a whole k.
inline bool holds_phase(const Interval& a, double phase, double period) {
  return a.low < a.high && std::ceil((a.low - phase) / period) <= (a.high - phase) / period;
}

inline Effect unary_effect(const Function& function, const Bounds& argument) {
  constexpr double pi = 3.14159265358979323846;
  if (!argument.value.meets(function.domain)) return {{NAN, NAN}};
  const Interval a{std::max(argument.value.low, function.domain.low),
                   std::min(argument.value.high, function.domain.high)};
  const Unary f = std::get<Unary>(function.value), steepness = function.steepness;
  const double inner = a.nearest_to_zero();
  const auto around = [&](Unary g) {
    return a.low == a.high ? Interval::around({g(a.low)}) : Interval::around({g(a.low), g(inner), g(a.high)});
  };
  Effect effect{around(f), argument.slope == 0 ? 0 : times(around(steepness).largest_size(), argument.slope)};
  Interval& value = effect.value;
  switch (function.shape) {
    case Shape::localised: effect.changes.pace = a.meets(shaping_arguments) ? argument.slope : 0; break;
    case Shape::corner: effect.changes.corner = a.low <= 0 && a.high > 0; break;
    case Shape::stairs: return {value, 0, {value.low < value.high}};
    case Shape::sine:
    case Shape::cosine: {
      const double crest = function.shape == Shape::sine ? pi / 2 : 0;
      if (holds_phase(a, crest, 2 * pi)) value.high = 1;
      if (holds_phase(a, crest + pi, 2 * pi)) value.low = -1;
      effect.slope = times(std::sqrt(1 - std::pow(value.nearest_to_zero(), 2)), argument.slope);
      break;
    }
    case Shape::tangent:
      if (holds_phase(a, pi / 2, pi)) value = Interval::all();
      effect.slope = times(1 + value.largest_size() * value.largest_size(), argument.slope);
      break;
    default: break;
  }
  return effect;
}

/// |d log a / dt|
inline double relative_slope(const Bounds& a) { return times(a.slope, 1 / a.value.nearest_to_zero()); }

/// a^b is exp(b log a). A low power of a sine or a ramp makes no pulse.
inline Effect power_effect(const Bounds& a, const Bounds& b) {
  Effect effect{power(a.value, b.value)};
  if (a.slope == 0 && b.slope == 0) return effect;
  const Interval log_a{std::log(std::abs(a.value.nearest_to_zero())), std::log(a.value.largest_size())};
  const double by_exponent = times(log_a.largest_size(), b.slope);
  const double by_base =
      times(b.value.largest_size(), power(a.value, b.value - Interval{1, 1}).largest_size());
  effect.slope = times(by_base, a.slope) + times(effect.value.largest_size(), by_exponent);
  const bool is_low_power = b.slope == 0 && b.value.low >= 0 && b.value.high <= 4;
  if (!is_low_power && (b.value.low < 0 || (b.value * log_a).meets(shaping_arguments)))
    effect.changes.pace = times(b.value.largest_size(), relative_slope(a)) + by_exponent;
  return effect;
}

inline Effect modulo_effect(const Bounds& a, const Bounds& b) {
  const Interval &x = a.value, &period = b.value, turns = x / period;
  if (period.is_zero()) return {{NAN, NAN}};
  const double slope = a.slope + times(turns.largest_size() + 1, b.slope);
  const Interval whole = Interval::around({0, period.low, period.high});
  if (period.width() == 0) {
    const Interval rest{modulo(x.low, period.low), modulo(x.high, period.low)};
    const bool wraps = x.width() >= std::abs(period.low) || rest.low > rest.high;
    return {wraps ? whole : rest, slope, {wraps}};
  }
  const double passed = std::floor(turns.low);
  if (passed != std::floor(turns.high)) return {whole, slope, {true}};
  return {x - period * Interval{passed, passed}, slope};
}

inline Effect binary_effect(const Function& function, const Bounds& a, const Bounds& b) {
  const Interval &p = a.value, &q = b.value;
  if (function.shape == Shape::power) return power_effect(a, b);
  if (p.is_nan() || q.is_nan()) return {{NAN, NAN}};
  const double nearest = std::hypot(p.nearest_to_zero(), q.nearest_to_zero());
  switch (function.shape) {
    case Shape::modulo: return modulo_effect(a, b);
    case Shape::length: return {{nearest, std::hypot(p.largest_size(), q.largest_size())}, a.slope + b.slope};
    case Shape::angle: {
      const double slope = times(a.slope + b.slope, 1 / nearest), pi = std::atan2(0.0, -1.0);
      if (p.low < 0 && p.high >= 0 && q.low <= 0) return {{-pi, pi}, slope, {true}};
      return {Interval::around({std::atan2(p.low, q.low), std::atan2(p.low, q.high),
                                std::atan2(p.high, q.low), std::atan2(p.high, q.high)}),
              slope};
    }
    default: {
      const Interval value = function.shape == Shape::largest
                                 ? Interval{std::max(p.low, q.low), std::max(p.high, q.high)}
                                 : Interval{std::min(p.low, q.low), std::min(p.high, q.high)};
      return {value, std::max(a.slope, b.slope), {false, p.high > q.low && p.low <= q.high}};
    }
  }
}

}  // namespace driver::reading
