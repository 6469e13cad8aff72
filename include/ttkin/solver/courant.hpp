#pragma once

#include <ttkin/solver/cell.hpp>
#include <ttkin/solver/clock.hpp>

namespace ttkin::detail {

/// The Courant number is Δt times the sum of these.
struct CourantRates {
  double transport = 0;  // Σ max|v_d| / Δx_d
  double force = 0;      // the largest Σ |F_d| / Δv_d of any cell

  double total() const { return transport + force; }
};

/// Collective.
template <class T>
CourantRates courant_rates(const Problem& problem, const Level<T>& level, double time) {
  CourantRates rates;
  Vector3 inverse_spacing;
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& v = problem.velocity.axis(d);
    const SpaceAxis& x = problem.space.axis(d);
    inverse_spacing[d] = 1 / v.spacing();
    if (has_transport(x)) rates.transport += std::max(-v.point(0), v.point(v.size - 1)) / x.spacing();
  }
  if (problem.options.field == Field::none && !problem.options.force) return rates;
  problem.processes.together([&] {
    for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
      const Vector3 force = problem.external_force(slot, time, level[slot].gas) - level[slot].field;
      rates.force = std::max(rates.force, force.cwiseAbs().dot(inverse_spacing));
    }
  });
  communicator(problem.processes).maximum(&rates.force, 1);
  return rates;
}

/// Returns the next step, and moves the clock on by it.
inline double choose_step(const SimulationOptions& options, const CourantRates& rates, double end_time,
                          Clock& clock) {
  const double cfl = options.cfl > 0 || options.dt > 0 ? options.cfl : default_courant_number(options);
  const bool by_courant = cfl > 0 && (options.dt == 0 || cfl < options.dt * rates.total());
  const double dt = by_courant ? cfl / rates.total() : options.dt;
  const double rest = end_time - clock.time();
  StepCounts& counts = clock.counts;
  if (rest < dt * (1 - Clock::kSlack)) {
    clock.jump_to(end_time);
    ++counts.by_end_time;
    return rest;
  }
  clock.tick(dt);
  ++(!by_courant ? counts.by_dt : rates.force > rates.transport ? counts.by_force : counts.by_transport);
  return dt;
}

}  // namespace ttkin::detail
