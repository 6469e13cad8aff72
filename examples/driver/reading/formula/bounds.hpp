#pragma once

#include "driver/reading/formula/expression.hpp"

namespace driver {

/// Some values of each variable.
using Region = VariablesOf<Interval>;

inline Region region_at(const Variables& at) {
  Region region;
  for (std::size_t i = 0; i < variable_names.size(); ++i) region[i] = {at[i], at[i]};
  return region;
}

/// What may happen while the time runs through a region.
struct Changes {
  bool jump = false, corner = false;
  /// The largest rate of an argument that shapes a pulse or a front, as s does in exp(s). The pace of a
  /// sine does not count: steps cannot miss it.
  double pace = 0;

  void add(const Changes& other) {
    *this = {jump || other.jump, corner || other.corner, std::max(pace, other.pace)};
  }
};

/// What a formula can do within a region. It errs on the side of too much, and less so in a smaller region.
struct Bounds {
  Interval value{};
  double slope = 0;  ///< |∂/∂t| between jumps

  Changes everywhere{};  ///< at times that are the same in all places, as of t > 1
  Changes travelling{};  ///< as of x > t
  /// The value follows from a condition that is not a number.
  bool is_undecided = false;
};

Bounds bounds_of(const reading::Expression& expression, const Region& region);

}  // namespace driver
