#pragma once

#include <ttkin/error.hpp>

#include <cstdlib>
#include <iomanip>
#include <iostream>

namespace support {

/// tests/validate runs the tests that are tagged [validation] at full size.
inline bool at_full_size() { return std::getenv("TTKIN_FULL_SIZE") != nullptr; }

template <class Value>
Value sized(Value small, Value full) {
  return at_full_size() ? full : small;
}

/// Passes a figure on, and prints it at full size.
template <class... Parts>
double figure(double value, const Parts&... what) {
  if (at_full_size())
    std::cout << ttkin::detail::text(what..., ": ", std::setprecision(5), value, '\n') << std::flush;
  return value;
}

}  // namespace support
