#pragma once

#include "driver/running/plasma/case_samples.hpp"
#include "driver/running/plasma/run_span.hpp"

namespace driver {

/// A box reaches this many thermal speeds beyond a gas's velocity.
inline constexpr double reach_in_thermal_speeds = 6;

inline Interval hull(const Interval& a, const Interval& b) {
  return Interval::around({a.low, a.high, b.low, b.high});
}

/// The velocities along one axis of all the gases that make up a species.
struct AxisRange {
  Interval drift{NAN, NAN};     ///< their bulk velocities
  Interval reach{NAN, NAN};     ///< what a box must hold
  double narrowest = HUGE_VAL;  ///< the least thermal speed, or the like width of another shape
  double widest = 0;

  void add(double velocity, double thermal_speed) {
    const double margin = reach_in_thermal_speeds * thermal_speed;
    add({{velocity, velocity}, {velocity - margin, velocity + margin}, thermal_speed, thermal_speed});
  }

  void add(const AxisRange& other) {
    *this = {hull(drift, other.drift), hull(reach, other.reach), std::min(narrowest, other.narrowest),
             std::max(widest, other.widest)};
  }
};

struct GasRange {
  std::array<AxisRange, 3> axes;
  /// The most that the start, an inflow or a source brings to a cell.
  double density = 0;

  bool is_empty() const { return axes[0].reach.is_nan(); }
  double widest() const { return std::max({axes[0].widest, axes[1].widest, axes[2].widest}); }
  double narrowest() const { return std::min({axes[0].narrowest, axes[1].narrowest, axes[2].narrowest}); }
};

/// Of a species' start, sources and sides, or of what it is if it is not kinetic.
GasRange gas_range(const CaseSpecies& species, const ttkin::SpaceGrid& space, const RunSpan& span);

/// Searches all scales of velocity for it. Refuses one whose energy has no bound.
GasRange distribution_range(const CaseDistribution& given, const ttkin::SpaceGrid& space);

}  // namespace driver
