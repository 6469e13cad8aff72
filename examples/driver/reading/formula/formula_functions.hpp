#pragma once

#include <cmath>
#include <map>
#include <string>
#include <variant>

namespace driver::reading {

using Unary = double (*)(double);
using Binary = double (*)(double, double);
using Variadic = double (*)(const double*, int);
using Functions = std::map<std::string, std::variant<Unary, Binary, Variadic>, std::less<>>;

/// The largest (sign 1) or smallest (sign -1). Unlike std::max it never hides a NaN.
template <int sign>
double extreme(const double* values, int count) {
  double best = values[0];
  for (int i = 1; i < count; ++i) {
    if (sign * values[i] > sign * best || std::isnan(values[i])) best = values[i];
  }
  return best;
}

/// These replace muParser's, whose set and whose base of log depend on its version.
inline const Functions& formula_functions() {
  static const Functions all{{"abs", +[](double a) { return std::abs(a); }},
                             {"acos", +[](double a) { return std::acos(a); }},
                             {"acosh", +[](double a) { return std::acosh(a); }},
                             {"asin", +[](double a) { return std::asin(a); }},
                             {"asinh", +[](double a) { return std::asinh(a); }},
                             {"atan", +[](double a) { return std::atan(a); }},
                             {"atan2", +[](double a, double b) { return std::atan2(a, b); }},
                             {"atanh", +[](double a) { return std::atanh(a); }},
                             {"cbrt", +[](double a) { return std::cbrt(a); }},
                             {"ceil", +[](double a) { return std::ceil(a); }},
                             {"cos", +[](double a) { return std::cos(a); }},
                             {"cosh", +[](double a) { return std::cosh(a); }},
                             {"erf", +[](double a) { return std::erf(a); }},
                             {"erfc", +[](double a) { return std::erfc(a); }},
                             {"exp", +[](double a) { return std::exp(a); }},
                             {"expm1", +[](double a) { return std::expm1(a); }},
                             {"floor", +[](double a) { return std::floor(a); }},
                             {"hypot", +[](double a, double b) { return std::hypot(a, b); }},
                             {"ln", +[](double a) { return std::log(a); }},
                             {"log", +[](double a) { return std::log(a); }},
                             {"log10", +[](double a) { return std::log10(a); }},
                             {"log1p", +[](double a) { return std::log1p(a); }},
                             {"log2", +[](double a) { return std::log2(a); }},
                             {"max", &extreme<1>},
                             {"min", &extreme<-1>},
                             {"mod", +[](double a, double b) { return a - b * std::floor(a / b); }},
                             {"pow", +[](double a, double b) { return std::pow(a, b); }},
                             {"rint", +[](double a) { return std::rint(a); }},
                             {"round", +[](double a) { return std::round(a); }},
                             {"sech", +[](double a) { return 1 / std::cosh(a); }},
                             {"sign", +[](double a) { return a > 0   ? 1
                                                             : a < 0 ? -1
                                                                     : a; }},
                             {"sin", +[](double a) { return std::sin(a); }},
                             {"sinh", +[](double a) { return std::sinh(a); }},
                             {"sqrt", +[](double a) { return std::sqrt(a); }},
                             {"tan", +[](double a) { return std::tan(a); }},
                             {"tanh", +[](double a) { return std::tanh(a); }}};
  return all;
}

}  // namespace driver::reading
