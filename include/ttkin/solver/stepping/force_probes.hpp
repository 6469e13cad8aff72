#pragma once

#include <ttkin/solver/cell/step_span.hpp>
#include <ttkin/solver/setup/problem.hpp>
#include <ttkin/velocity/acceleration.hpp>

// An external force is a black box, as are sources, boundaries and frequencies that vary. Their own time
// scales show only when they are tried at other times and bulk velocities. A try that throws or gives NaN
// tells nothing: the stage that meets it will report it.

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

/// A force, a source, a boundary, an external field or a collision frequency.
struct Drive {
  const char* name;
  /// The places of the species whose gases it is given.
  std::size_t species, partner;
  /// Three numbers of like size that tell of it, in a slot.
  std::function<Vector3(Index, const LocalState&)> value;
  /// The shares of a step at which it is tried, besides 0 and 1.
  std::vector<double> shares;
  /// Then the numbers are F/Δv, and count in the Courant number.
  bool is_force = false;
  /// It is not tried in empty cells.
  bool needs_gas = false;
  /// Then the numbers are a density times a speed, for each unit of time.
  bool is_source = false;

  Outlook outlook(Index slot, LocalState here, const StepSpan& step, const Vector3& steady) const try {
    const auto at = [&](double share) {
      here.time = step.at(share);
      return value(slot, here);
    };
    const Vector3 first = at(0);
    const Vector3 last = at(1);
    Outlook seen;
    const auto note = [&](double share, const Vector3& found) {
      seen.whole = std::max(seen.whole, (found + steady).lpNorm<1>());
      seen.own = std::max(seen.own, found.lpNorm<1>());
      seen.bend = std::max(seen.bend, (found - first - share * (last - first)).lpNorm<1>());
    };
    note(0, first);
    note(1, last);
    for (const double share : shares) note(share, at(share));
    const bool is_random = seen.bend > 0 && at(0) != first;
    return is_random || !std::isfinite(seen.whole + seen.bend) ? Outlook{} : seen;
  } catch (...) {
    return {};
  }
};

/// Those at which a stage evaluates the explicit terms, or else the collisions, and two more. No period
/// divides both of those, so none can hide between them.
inline std::vector<double> shares_to_try(const StagePlan& plan, bool of_collisions) {
  std::vector<double> shares{0.381966, 0.707107};
  for (const Stage& stage : plan.stages) {
    const double share = of_collisions ? stage.stiff_time : stage.time;
    if (share < 1 && std::find(shares.begin(), shares.end(), share) == shares.end()) shares.push_back(share);
  }
  return shares;
}

inline Vector3 per_spacing(const VelocityGrid& grid, const Vector3& force) {
  return {force[0] / grid.axis(0).spacing(), force[1] / grid.axis(1).spacing(),
          force[2] / grid.axis(2).spacing()};
}

inline Vector3 summary_of(const Gaussian& gas) {
  if (gas.density == 0) return Vector3::Zero();
  return gas.density *
         Vector3(std::sqrt(gas.temperature.sum()), gas.velocity[0], gas.velocity[1] + 0.7 * gas.velocity[2]);
}

inline std::vector<Drive> drives_of(const Problem& problem) {
  std::vector<Drive> drives;
  const std::vector<double> shares = shares_to_try(problem.method.plan, false);
  using InSpace = std::function<Vector3(const Vector3&, double)>;
  const auto in_cells = [&](const char* name, const InSpace& value) {
    drives.push_back({name, 0, 0,
                      [value](Index, const LocalState& here) { return value(here.position, here.time); },
                      shares});
  };
  const auto on_side = [&](int i, const InSpace& value) {
    const auto beside = [&problem, i, value](Index slot, const LocalState& here) -> Vector3 {
      if (!problem.is_beside(slot, i / 2, i % 2)) return Vector3::Zero();
      return value(problem.partition.face_position(slot, i / 2, i % 2), here.time);
    };
    drives.push_back({"a boundary", 0, 0, beside, shares});
  };
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const SpeciesSetup& kind = problem.species[s];
    const auto force = [&kind](Index, const LocalState& here) {
      return per_spacing(kind.velocity, kind.force(here));
    };
    if (kind.force) drives.push_back({"the external force", s, s, force, shares, true, true});
    for (const auto& factor : kind.frequency_factors) {
      const auto frequency = [&factor](Index, const LocalState& here) {
        return Vector3(factor.value(here), 0, 0);
      };
      drives.push_back({"a collision frequency", factor.first, factor.second, frequency,
                        shares_to_try(problem.method.plan, true), false, true});
    }
    for (const auto& source : kind.sources) {
      const auto added = [&source](Index, const LocalState& here) {
        return summary_of(source(here.position, here.time));
      };
      drives.push_back({"a source", s, s, added, shares, false, false, true});
    }
    for (int i = 0; i < 6; ++i) {
      const Boundary::Variation& gas = kind.sides[i / 2][i % 2].variation();
      if (gas) on_side(i, [&gas](const Vector3& x, double t) { return summary_of(Gaussian::of(gas(x, t))); });
      const Boundary::Accommodation& share = kind.sides[i / 2][i % 2].accommodation();
      if (share) on_side(i, [&share](const Vector3& x, double t) { return Vector3(share(x, t), 1, 0); });
    }
  }
  for (int i = 0; i < 6; ++i) {
    const SpaceAxis& axis = problem.space.axis(i / 2);
    const Boundary::Potential& potential = (i % 2 == 0 ? axis.lower : axis.upper).potential();
    if (potential)
      on_side(i, [&potential](const Vector3& x, double t) { return Vector3(potential(x, t), 0, 0); });
  }
  for (const PrescribedSpecies& kind : problem.prescribed())
    in_cells("a fixed or boltzmann species",
             [&kind](const Vector3& x, double t) { return summary_of(Gaussian::of(kind.gas(x, t))); });
  if (problem.field.external_magnetic)
    in_cells("the external magnetic field", std::cref(problem.field.external_magnetic));
  return drives;
}

}  // namespace ttkin::detail
