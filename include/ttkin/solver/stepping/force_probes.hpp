#pragma once

#include <ttkin/solver/setup/problem.hpp>
#include <ttkin/velocity/acceleration.hpp>

// An external force is a black box, as are sources and boundaries that vary. Their own time scales show only
// when they are tried at other times and bulk velocities. A try that throws or gives NaN tells nothing: the
// stage that meets it will report it.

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

/// How something that drives the gas goes on over a step.
struct Outlook {
  double whole = 0;  // its largest size, with a part that stays as it is
  double own = 0;    // its largest size
  double bend = 0;   // its distance from the straight line between its two ends
};

/// at(share) is its value at that share of the step, as a Vector3, and size() measures such values.
template <class At, class Size>
Outlook outlook_of(const At& at, const Size& size, const Vector3& steady = Vector3::Zero()) try {
  const Vector3 first = at(0);
  const Vector3 last = at(1);
  Outlook outlook;
  // No period divides both of the inner shares, so none can hide between them.
  for (const double share : {0.0, 0.381966, 0.707107, 1.0}) {
    const Vector3 value = share == 0 ? first : share == 1 ? last : at(share);
    outlook.whole = std::max(outlook.whole, size(value + steady));
    outlook.own = std::max(outlook.own, size(value));
    outlook.bend = std::max(outlook.bend, size(value - first - share * (last - first)));
  }
  const bool is_random = outlook.bend > 0 && at(0) != first;
  return is_random || !std::isfinite(outlook.whole + outlook.bend) ? Outlook{} : outlook;
} catch (...) {
  return {};
}

/// Three numbers of like size that tell of a source, a boundary or a magnetic field, in a slot and at a time.
using Drive = std::function<Vector3(Index, double)>;

inline std::vector<Drive> drives_of(const Problem& problem) {
  std::vector<Drive> drives;
  const auto on_side = [&](int d, int side, const std::function<Vector3(const Vector3&, double)>& value) {
    drives.emplace_back([&problem, d, side, value](Index slot, double time) -> Vector3 {
      Vector3 position = problem.position(slot);
      position[d] = side == 0 ? problem.space.axis(d).min : problem.space.axis(d).max;
      return problem.is_beside(slot, d, side) ? value(position, time) : Vector3::Zero();
    });
  };
  for (const SpeciesSetup& kind : problem.species) {
    const auto summary = [](const Gaussian& gas) -> Vector3 {
      if (gas.density == 0) return Vector3::Zero();
      return gas.density * Vector3(std::sqrt(gas.temperature.sum()), gas.velocity[0],
                                   gas.velocity[1] + 0.7 * gas.velocity[2]);
    };
    for (const auto& source : kind.sources) {
      drives.emplace_back(
          [&, summary](Index slot, double time) { return summary(source(problem.position(slot), time)); });
    }
    for (int i = 0; i < 6; ++i) {
      const Boundary::Variation& gas = kind.sides[i / 2][i % 2].variation();
      if (gas)
        on_side(i / 2, i % 2,
                [&gas, summary](const Vector3& x, double t) { return summary(Gaussian::of(gas(x, t))); });
    }
  }
  for (int i = 0; i < 6; ++i) {
    const Boundary::Potential& potential =
        (i % 2 == 0 ? problem.space.axis(i / 2).lower : problem.space.axis(i / 2).upper).potential();
    if (potential)
      on_side(i / 2, i % 2,
              [&potential](const Vector3& x, double t) { return Vector3(potential(x, t), 0, 0); });
  }
  if (problem.field.external_magnetic) {
    drives.emplace_back([&problem](Index slot, double time) {
      return problem.field.external_magnetic(problem.position(slot), time);
    });
  }
  return drives;
}

}  // namespace ttkin::detail
