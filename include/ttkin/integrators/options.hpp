#pragma once

#include <ttkin/tt/tensor_train.hpp>

#include <string>

namespace ttkin {

/// How a step treats the stiff operator J.
enum class Implicit {
  projected,       ///< the five-substep scheme: J enters three Sylvester equations
  backward_euler,  ///< an explicit sweep, then backward Euler on each core alone
  sdirk2           ///< an explicit sweep, then the L-stable two-stage SDIRK on each core alone
};

/// How a Stepper steps.
struct StepOptions {
  Implicit implicit = Implicit::projected;  ///< how J is treated
  /// Above zero, the ranks follow this relative error of one step. At zero they never change.
  double rank_tolerance = 0;
  /// The cap on adaptive ranks.
  Ranks max_ranks{32, 32};
};

/// Its name.
inline std::string to_string(Implicit implicit) {
  switch (implicit) {
    case Implicit::projected: return "projected";
    case Implicit::backward_euler: return "backward_euler";
    case Implicit::sdirk2: return "sdirk2";
  }
  return "unknown";
}

namespace detail {

inline void require_rank_tolerance(double tolerance) {
  require(tolerance >= 0 && tolerance < 1, "the rank tolerance is ", tolerance,
          "; give a number from 0 to below 1");
}

}  // namespace detail
}  // namespace ttkin
