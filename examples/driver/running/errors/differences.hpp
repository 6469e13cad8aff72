#pragma once

#include "driver/running/errors/repeats.hpp"

namespace driver {

/// The mean distance between two answers in one quantity.
struct Difference {
  std::string name;
  bool is_history;
  double scale;     ///< of the first answer
  double relative;  ///< to that scale
};

/// Always of the same quantities, in the same order. The second answer may have fewer cells, to whose centres
/// the first is interpolated. On the first process alone.
std::vector<Difference> differences(const Answer& first, const Answer& second, const PlasmaCase& given);

}  // namespace driver
