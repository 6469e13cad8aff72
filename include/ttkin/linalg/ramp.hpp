#pragma once

#include <algorithm>

namespace ttkin::detail {

/// 0 up to `from`, 1 from `to` on, and linear between. A switch would keep a steady flow from settling.
inline double ramp(double x, double from, double to) {
  return std::clamp((x - from) / (to - from), 0.0, 1.0);
}

}  // namespace ttkin::detail
