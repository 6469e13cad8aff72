#pragma once

#include <ttkin/solver/problem.hpp>
#include <ttkin/velocity/acceleration.hpp>

// An external force is a black box. Its own time scales show only when it is tried at other times and bulk
// velocities. A try that throws or gives NaN tells nothing: the stage that meets it will report it.

namespace ttkin::detail {

/// The largest |∂F/∂u|: the rate at which a force that depends on the gas brakes it or turns it.
inline double force_feedback(const SpeciesSetup& kind, const LocalState& here) try {
  const double nudge = 0.01 * std::sqrt(here.gas.temperature);
  const Vector3 force = kind.force(here);
  double rate = 0;
  for (int d = 0; d < 3; ++d) {
    LocalState nudged = here;
    nudged.gas.velocity[d] += nudge;
    rate = std::max(rate, (kind.force(nudged) - force).norm() / nudge);
  }
  const bool is_random = rate > 0 && kind.force(here) != force;
  return is_random || !std::isfinite(rate) ? 0 : rate;
} catch (...) {
  return 0;
}

/// How a force goes on over a step, with the gas held as it is. All are rates, Σ |F_d| / Δv_d.
struct ForceOutlook {
  double whole = 0;     // the largest force, with the field's
  double external = 0;  // the largest external force
  double bend = 0;      // its distance from the straight line between its two ends
};

inline ForceOutlook force_outlook(const SpeciesSetup& kind, LocalState here, const Vector3& of_field,
                                  double dt) try {
  const double start = here.time;
  const auto force_at = [&](double share) {
    here.time = start + share * dt;
    return kind.force(here);
  };
  const Vector3 first = force_at(0);
  const Vector3 last = force_at(1);
  ForceOutlook outlook;
  // No period divides both of the inner shares, so none can hide between them.
  for (const double share : {0.0, 0.381966, 0.707107, 1.0}) {
    const Vector3 force = share == 0 ? first : share == 1 ? last : force_at(share);
    outlook.whole = std::max(outlook.whole, force_rate(kind.velocity, force + of_field));
    outlook.external = std::max(outlook.external, force_rate(kind.velocity, force));
    outlook.bend = std::max(outlook.bend, force_rate(kind.velocity, force - first - share * (last - first)));
  }
  const bool is_random = outlook.bend > 0 && force_at(0) != first;
  return is_random || !std::isfinite(outlook.whole + outlook.bend) ? ForceOutlook{} : outlook;
} catch (...) {
  return {};
}

}  // namespace ttkin::detail
