#pragma once

#include <ttkin/velocity/force.hpp>
#include <ttkin/velocity/measured_terms.hpp>

namespace ttkin::detail {

/// Σ |F_d| / Δv_d: the velocity intervals that a force carries f across in a unit of time.
inline double force_rate(const VelocityGrid& grid, const Vector3& force) {
  const Vector3 per_spacing(1 / grid.axis(0).spacing(), 1 / grid.axis(1).spacing(),
                            1 / grid.axis(2).spacing());
  return force.cwiseAbs().dot(per_spacing);
}

/// Adds the exact moments of −impulse·∇ᵥf. Those of its differences leak through the velocity box's edge.
inline void add_force_moments(const Moments& of_f, const Vector3& impulse, Moments& sum) {
  sum.momentum += of_f.density * impulse;
  sum.energy += impulse.dot(of_f.momentum);
}

/// A force's contribution to a stage: the terms of −impulse·∇ᵥf, where impulse = Δt F.
template <class T>
class Acceleration {
 public:
  Acceleration(const VelocityGrid& grid, Upwind order) : grid_(grid), order_(order) {}

  void add(const Cell<T>& cell, const Vector3& impulse, MeasuredTerms<T>& terms) const {
    for (int d = 0; d < 3; ++d) {
      if (impulse[d] == 0) continue;
      push_core<T>(cell.f.core(d), impulse[d] / grid_.axis(d).spacing(), order_, terms.target(cell, d));
    }
  }

 private:
  VelocityGrid grid_;
  Upwind order_;
};

}  // namespace ttkin::detail
