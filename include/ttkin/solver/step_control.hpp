#pragma once

#include <ttkin/solver/clock.hpp>
#include <ttkin/solver/level.hpp>
#include <ttkin/space/transport_terms.hpp>
#include <ttkin/velocity/acceleration.hpp>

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
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const SpeciesSetup& kind = problem.species[s];
    rates.transport = std::max(rates.transport, transport_rate(problem.space, kind.velocity));
    if (!problem.is_accelerated(kind)) continue;
    problem.processes.together([&] {
      for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
        const Vector3 force =
            problem.acceleration(kind, slot, time, level.species[s][slot].gas, level.field.electric[slot]);
        rates.force = std::max(rates.force, force_rate(kind.velocity, force));
      }
    });
  }
  communicator(problem.processes).maximum(&rates.force, 1);
  return rates;
}

/// Returns the next step, and moves the clock on by it.
inline double choose_step(const Method& method, const CourantRates& rates, double end_time, Clock& clock) {
  const double cfl = method.cfl > 0 || method.dt > 0 ? method.cfl : kSafety * method.stable_courant_number();
  const bool by_courant = cfl > 0 && (method.dt == 0 || cfl < method.dt * rates.total());
  const double dt = by_courant ? cfl / rates.total() : method.dt;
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
