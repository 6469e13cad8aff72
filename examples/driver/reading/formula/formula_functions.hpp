#pragma once

#include <map>
#include <string>
#include <variant>

#include "driver/reading/formula/interval.hpp"

namespace driver::reading {

using Unary = double (*)(double);
using Binary = double (*)(double, double);
using Variadic = double (*)(const double*, int);

/// What it takes to bound a function over an interval.
enum class Shape {
  plain,      ///< monotonic on either side of zero
  localised,  ///< the same, and it does all that it does while its argument is of order one
  corner,
  stairs,
  sine,
  cosine,
  tangent,
  power,
  modulo,
  angle,
  length,
  largest,
  smallest
};

struct Function {
  std::variant<Unary, Binary, Variadic> value;
  Shape shape = Shape::plain;
  /// A bound on the size of its derivative, which is largest at an end of an interval or nearest to zero.
  Unary steepness = [](double) { return 1.0; };
  Interval domain = Interval::all();
};

using Functions = std::map<std::string, Function, std::less<>>;

/// The largest (sign 1) or smallest (sign -1). Unlike std::max it never hides a NaN.
template <int sign>
double extreme(const double* values, int count) {
  double best = values[0];
  for (int i = 1; i < count; ++i) {
    if (sign * values[i] > sign * best || std::isnan(values[i])) best = values[i];
  }
  return best;
}

/// It has the sign of b, and is smaller. a - b floor(a/b) would round to values that are neither.
inline double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  if (rest == 0) return 0;
  if ((rest < 0) == (b < 0)) return rest;
  return rest + b == b ? std::nextafter(b, 0.0) : rest + b;
}

inline double sign(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }

/// These replace muParser's, whose set and whose base of log depend on its version.
inline const Functions& formula_functions() {
  constexpr Shape plain = Shape::plain, localised = Shape::localised;
  constexpr Interval unit{-1, 1}, positive{0, HUGE_VAL};
  const Unary exp = [](double a) { return std::exp(a); }, cosh = [](double a) { return std::cosh(a); };
  const Unary log = [](double a) { return std::log(a); }, of_log = [](double a) { return 1.5 / a; };
  const Unary of_arc = [](double a) { return 1 / std::sqrt(std::abs(1 - a * a)); };
  const Unary of_erf = [](double a) { return 1.2 * std::exp(-a * a); };
  const Unary of_root = [](double a) { return 1 / std::sqrt(std::abs(a)); };
  const Unary of_tanh = [](double a) { return 1 / std::cosh(a); };
  static const Functions all{
      {"abs", {+[](double a) { return std::abs(a); }, Shape::corner}},
      {"acos", {+[](double a) { return std::acos(a); }, plain, of_arc, unit}},
      {"acosh", {+[](double a) { return std::acosh(a); }, plain, of_arc, {1, HUGE_VAL}}},
      {"asin", {+[](double a) { return std::asin(a); }, plain, of_arc, unit}},
      {"asinh", {+[](double a) { return std::asinh(a); }}},
      {"atan", {+[](double a) { return std::atan(a); }, localised}},
      {"atan2", {+[](double a, double b) { return std::atan2(a, b); }, Shape::angle}},
      {"atanh",
       {+[](double a) { return std::atanh(a); }, plain, [](double a) { return 1 / (1 - a * a); }, unit}},
      {"cbrt",
       {+[](double a) { return std::cbrt(a); }, plain, [](double a) { return 1 / std::cbrt(a * a); }}},
      {"ceil", {+[](double a) { return std::ceil(a); }, Shape::stairs}},
      {"cos", {+[](double a) { return std::cos(a); }, Shape::cosine}},
      {"cosh", {cosh, localised, cosh}},
      {"erf", {+[](double a) { return std::erf(a); }, localised, of_erf}},
      {"erfc", {+[](double a) { return std::erfc(a); }, localised, of_erf}},
      {"exp", {exp, localised, exp}},
      {"expm1", {+[](double a) { return std::expm1(a); }, localised, exp}},
      {"floor", {+[](double a) { return std::floor(a); }, Shape::stairs}},
      {"hypot", {+[](double a, double b) { return std::hypot(a, b); }, Shape::length}},
      {"ln", {log, plain, of_log, positive}},
      {"log", {log, plain, of_log, positive}},
      {"log10", {+[](double a) { return std::log10(a); }, plain, of_log, positive}},
      {"log1p",
       {+[](double a) { return std::log1p(a); },
        plain,
        [](double a) { return 1 / (1 + a); },
        {-1, HUGE_VAL}}},
      {"log2", {+[](double a) { return std::log2(a); }, plain, of_log, positive}},
      {"max", {&extreme<1>, Shape::largest}},
      {"min", {&extreme<-1>, Shape::smallest}},
      {"mod", {&modulo, Shape::modulo}},
      {"pow", {+[](double a, double b) { return std::pow(a, b); }, Shape::power}},
      {"rint", {+[](double a) { return std::rint(a); }, Shape::stairs}},
      {"round", {+[](double a) { return std::round(a); }, Shape::stairs}},
      {"sech", {of_tanh, localised, of_tanh}},
      {"sign", {&sign, Shape::stairs}},
      {"sin", {+[](double a) { return std::sin(a); }, Shape::sine}},
      {"sinh", {+[](double a) { return std::sinh(a); }, localised, cosh}},
      {"sqrt", {+[](double a) { return std::sqrt(a); }, plain, of_root, positive}},
      {"tan", {+[](double a) { return std::tan(a); }, Shape::tangent}},
      {"tanh", {+[](double a) { return std::tanh(a); }, localised, of_tanh}}};
  return all;
}

}  // namespace driver::reading
