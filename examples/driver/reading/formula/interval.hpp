#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>

// Interval arithmetic: a result holds every value that the operation gives for arguments within its own.
// It rounds as the formulas do, not outwards, so that a single point gives a single point.

namespace driver {

struct Interval {
  double low = 0, high = 0;

  static Interval all() { return {-HUGE_VAL, HUGE_VAL}; }

  /// The smallest that holds those of the values that are numbers.
  static Interval around(std::initializer_list<double> values) {
    Interval hull{NAN, NAN};
    for (const double value : values) hull = {std::fmin(hull.low, value), std::fmax(hull.high, value)};
    return hull;
  }

  /// None of its values is a number.
  bool is_nan() const { return std::isnan(low); }
  bool is_zero() const { return low == 0 && high == 0; }
  bool holds(double value) const { return low <= value && value <= high; }
  bool meets(const Interval& other) const { return low <= other.high && other.low <= high; }
  double width() const { return high - low; }
  double middle() const { return low + (high - low) / 2; }
  double nearest_to_zero() const { return low > 0 ? low : std::min(high, 0.0); }
  double largest_size() const { return std::max(std::abs(low), std::abs(high)); }
};

inline Interval operator-(const Interval& a) { return {-a.high, -a.low}; }

inline Interval operator+(const Interval& a, const Interval& b) {
  return Interval::around({a.low + b.low, a.low + b.high, a.high + b.low, a.high + b.high});
}

inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

inline Interval operator*(const Interval& a, const Interval& b) {
  return Interval::around({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
}

inline Interval operator/(const Interval& a, const Interval& b) {
  if (b.holds(0) && !b.is_zero() && !a.is_nan() && !a.is_zero()) return Interval::all();
  return Interval::around({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
}

inline Interval power(const Interval& a, const Interval& b) {
  if (a.low < 0 && (b.width() > 0 || (b.low < 0 && a.holds(0)))) return Interval::all();
  const double inner = a.nearest_to_zero();
  if (b.width() == 0)
    return Interval::around({std::pow(a.low, b.low), std::pow(inner, b.low), std::pow(a.high, b.low)});
  return Interval::around(
      {std::pow(a.low, b.low), std::pow(a.low, b.high), std::pow(a.high, b.low), std::pow(a.high, b.high)});
}

}  // namespace driver
