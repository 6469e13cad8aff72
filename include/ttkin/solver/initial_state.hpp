#pragma once

#include <ttkin/solver/engine.hpp>

#include <ttkin/tt/padding.hpp>

#include <type_traits>

namespace ttkin::detail {

/// Calls a profile that takes either the position or its x alone.
template <class Profile>
auto evaluate_at(const Profile& profile, const Vector3& position) {
  if constexpr (std::is_invocable_v<const Profile&, const Vector3&>) {
    return profile(position);
  } else {
    return profile(position[0]);
  }
}

/// Brings a given train to the run's ranks and to form I.
template <class T>
TensorTrain<T> fit_ranks(TensorTrain<T> f, const SimulationOptions& options, Findings& findings) {
  const bool adaptive = options.rank_tolerance > 0;
  if (adaptive || f.ranks().r1 > options.rank.r1 || f.ranks().r2 > options.rank.r2) {
    const double tolerance = per_bond(options.rank_tolerance);
    const double harmless =
        std::max<double>(adaptive ? tolerance : 1e-6, 100 * std::numeric_limits<T>::epsilon());
    Truncator<T>().truncate(f, [&](int bond, const BondSvd<T>& svd) {
      const Index cap = bond == 0 ? options.rank.r1 : options.rank.r2;
      if (svd.rank_for(harmless) > cap) findings.note(Findings::rank_capped, 1);
      return std::min(svd.rank_for(tolerance), cap);
    });
  }
  return adaptive ? f : padded(std::move(f), options.rank);
}

/// Starts a run at t = 0 from f = distribution(position).
template <class T>
void initialize(Engine<T>& engine, const std::function<TensorTrain<T>(const Vector3&)>& distribution) {
  const Problem& problem = engine.problem();
  const Quadrature<T> quadrature(problem.velocity);
  Findings findings;
  problem.processes.together([&] {
    Level<T>& cells = engine.blank_state().cells;
    for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
      Cell<T>& cell = cells[slot];
      try {
        TensorTrain<T> f = distribution(problem.position(slot));
        detail::require_shape(f, problem.velocity.sizes());
        const FlushSubnormals flush;
        require_finite_entries(f);
        cell.f = fit_ranks(std::move(f), problem.options, findings);
        cell.measure(quadrature);
        require(is_physical(cell.gas), "on the velocity grid f has density ", cell.gas.density,
                " and temperature ", cell.gas.temperature,
                "; give a positive f that the grid resolves and contains");
      } catch (const InvalidInput& error) {
        fail<InvalidInput>("in ", problem.describe_cell(slot), ": ", error.what());
      }
      cell.conserved = cell.measured;
      cell.field.setZero();
      findings.note_maxwellian(problem.velocity, cell.gas);
    }
  });
  engine.adopt(findings, true);
}

}  // namespace ttkin::detail
