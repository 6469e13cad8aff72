#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <string_view>

namespace driver {

/// What a formula may depend on. A new variable goes into each of the four lists of this file.
template <class Number>
struct VariablesOf {
  Number x{}, y{}, z{}, t{}, n{}, T{}, n2{}, T2{}, v1{}, v2{}, v3{};

  Number& operator[](std::size_t i) { return this->*member(i); }
  const Number& operator[](std::size_t i) const { return this->*member(i); }

 private:
  using V = VariablesOf;
  static Number V::*member(std::size_t i) {
    return std::array{&V::x, &V::y, &V::z, &V::t, &V::n, &V::T, &V::n2, &V::T2, &V::v1, &V::v2, &V::v3}[i];
  }
};

using Variables = VariablesOf<double>;

/// n and T belong to the gas, and n2 and T2 to its partner in collisions. The last three are a particle's.
enum class Variable { x, y, z, t, n, T, n2, T2, v1, v2, v3 };

inline constexpr std::array<std::string_view, 11> variable_names{"x",  "y",  "z",  "t",  "n", "T",
                                                                 "n2", "T2", "v1", "v2", "v3"};

inline constexpr auto time_variable = static_cast<std::size_t>(Variable::t);
inline constexpr auto first_partner_variable = static_cast<std::size_t>(Variable::n2);
inline constexpr auto first_velocity_variable = static_cast<std::size_t>(Variable::v1);

using VariableSet = std::bitset<variable_names.size()>;

/// The number of variables, if it is none of them.
inline std::size_t variable_number(std::string_view name) {
  return std::find(variable_names.begin(), variable_names.end(), name) - variable_names.begin();
}

}  // namespace driver
