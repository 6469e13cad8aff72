#pragma once

#include <string>

namespace ttkin {

enum class Transport {
  upwind2,  ///< the paper's second-order upwinding, in x and v
  limited,  ///< the same, with slopes in x limited at shocks
  upwind3   ///< third order in x and v, for smooth problems
};

inline std::string to_string(Transport transport) {
  switch (transport) {
    case Transport::upwind2: return "upwind2";
    case Transport::limited: return "limited";
    case Transport::upwind3: return "upwind3";
  }
  return "unknown";
}

}  // namespace ttkin
