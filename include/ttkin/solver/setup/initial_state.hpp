#pragma once

#include <ttkin/solver/stepping/engine.hpp>

#include <ttkin/tt/padding.hpp>

namespace ttkin::detail {

/// Brings a given train to the run's ranks and to form I. Adaptive ones keep all that may be a signal.
template <class T>
TensorTrain<T> fit_ranks(TensorTrain<T> f, Ranks rank, double rank_tolerance, Findings& findings) {
  const bool adaptive = rank_tolerance > 0;
  if (adaptive || f.ranks().r1 > rank.r1 || f.ranks().r2 > rank.r2) {
    const double finest = per_bond(Signal::tolerance_at<T>(0, rank_tolerance));
    const double harmless =
        std::max<double>(adaptive ? per_bond(rank_tolerance) : 1e-6, 100 * std::numeric_limits<T>::epsilon());
    Truncator<T>().truncate(f, [&](int bond, const BondSvd<T>& svd) {
      const Index cap = bond == 0 ? rank.r1 : rank.r2;
      if (svd.rank_for(harmless) > cap) findings.note(Findings::rank_capped, 1);
      return std::min(svd.rank_for(finest), cap);
    });
  }
  return adaptive ? f : padded(std::move(f), rank);
}

/// f as a function of the species' number and the position.
template <class T>
using InitialDistribution = std::function<TensorTrain<T>(std::size_t, const Vector3&)>;

inline constexpr const char* kGiveSoundF = "; give a positive f that the grid resolves and contains";

template <class T>
bool has_zero_core(const TensorTrain<T>& f) {
  const auto is_zero = [&](int d) {
    return f.core(d).matrix().cwiseAbs().maxCoeff() < std::numeric_limits<T>::min();
  };
  return is_zero(0) || is_zero(1) || is_zero(2);
}

/// Gives a cell its first f, which it checks.
template <class T>
void start_cell(TensorTrain<T> f, const SpeciesSetup& kind, const Method& method, CellGauge<T>& gauge,
                Cell<T>& cell, Findings& findings) {
  detail::require_shape(f, kind.velocity.sizes());
  const FlushSubnormals flush;
  require_finite_entries(f);
  const bool empty = has_zero_core(f);
  if (empty) {
    require(method.takes_vacuum(),
            "the density is 0; give one above zero, or use the weno5 transport, which takes vacuum");
    set_empty(filler_gas<T>(kind), cell.f);
  } else {
    cell.f = fit_ranks(std::move(f), kind.rank, kind.rank_tolerance, findings);
  }
  gauge.measure(cell);
  cell.conserved = cell.measured;
  if (empty) return;
  require(!(gauge.quadrature().rounding_of_temperature(cell.gas) > kMostRounding), "the gas moves at ",
          cell.gas.velocity.norm(), ", so fast that rounding would spoil its temperature; ", kRoundingRemedy);
  require(is_physical(cell.gas), "on the velocity grid f has density ", cell.gas.density, " and temperature ",
          kind.mass * cell.gas.temperature, kGiveSoundF);
  Gaussian spread = Gaussian::of(cell.gas);
  if (kind.grid_fits_each_axis) spread.temperature = gauge.quadrature().variances(cell.sums).cwiseMax(0);
  // Beams reach less far than a Gaussian of their spread. One that ends 4.5 thermal speeds out has this
  // height there.
  findings.note_gaussian(kind.velocity, spread, gauge.edge_height(cell) < 4e-5);
}

/// Cuts a species' adaptive ranks, now that its contrast is known. Collective.
template <class T>
void cut_start(const Problem& problem, std::size_t s, Level<T>& level, Findings& findings) {
  const SpeciesSetup& kind = problem.species[s];
  const double tolerance = kind.rank_tolerance;
  if (tolerance == 0) return;
  Runs one_thread(1);
  const double contrast = ContrastGauge<T>(problem, s, 1)(level, one_thread);
  const double cut = std::max(Signal::tolerance_at<T>(contrast, tolerance), kSweepNoise<T>);
  if (contrast > kSweepNoise<T> / 2 && cut > 3 * Signal::share_to_drop(tolerance) * contrast)
    findings.note(Findings::lost_contrast, contrast);

  const Signal signal = Signal::of_contrast<T>(contrast);
  problem.processes.together([&] {
    const FlushSubnormals flush;
    CellGauge<T> gauge = problem.gauge<T>(kind);
    Truncator<T> truncator;
    for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
      Cell<T>& cell = level.species[s][slot];
      if (cell.f.ranks() == Ranks{1, 1}) continue;
      truncator.truncate(cell.f, [&](int, const BondSvd<T>& svd) {
        return svd.rank_for(per_bond(signal.tolerance_for<T>(svd, tolerance)));
      });
      gauge.measure(cell);
      cell.conserved = cell.measured;
    }
  });
}

/// Starts a run at t = 0.
template <class T>
void initialize(Engine<T>& engine, const InitialDistribution<T>& distribution) {
  const Problem& problem = engine.problem();
  std::vector<Findings> findings(problem.species.size());
  problem.processes.together([&] {
    Level<T>& level = engine.blank_state().level;
    level.forget_history();
    level.field.set_zero(problem.partition.owned());
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      const SpeciesSetup& kind = problem.species[s];
      CellGauge<T> gauge = problem.gauge<T>(kind);
      for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
        try {
          start_cell(distribution(s, problem.position(slot)), kind, problem.method, gauge,
                     level.species[s][slot], findings[s]);
        } catch (const InvalidInput& error) {
          fail<InvalidInput>(kind.label, "in ", problem.describe_cell(slot), ": ", error.what());
        }
      }
    }
  });
  for (std::size_t s = 0; s < findings.size(); ++s)
    cut_start(problem, s, engine.blank_state().level, findings[s]);
  engine.adopt(findings, FirstField::solved);
}

}  // namespace ttkin::detail
