#pragma once

#include <ttkin/solver/stepping/clock.hpp>
#include <ttkin/solver/watch/checks.hpp>
#include <ttkin/solver/watch/energy_books.hpp>
#include <ttkin/solver/watch/wave_watch.hpp>

namespace ttkin::detail {

/// The two figures of FieldErrors. Collective.
inline Residuals relative_residuals(const Problem& problem, FieldSolver& solver, const FieldState& field) {
  if (!problem.field.traits[FieldTraits::is_stepped]) return {};
  double spacing = std::numeric_limits<double>::infinity();
  for (int d = 0; d < problem.space.dimensions(); ++d)
    spacing = std::min(spacing, problem.space.axis(d).spacing());
  const Residuals residuals = solver.residuals(field);
  std::array most{residuals[0], field.charge_size, residuals[1], 0.0};
  for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
    most[1] = std::max(most[1], problem.field.epsilon0 * field.electric[slot].norm() / spacing);
    most[3] = std::max(most[3], field.magnetic[slot].norm() / spacing);
  }
  communicator(problem.processes).maximum(most.data(), 4);
  const auto relative = [](double error, double size) { return size > 0 ? error / size : 0; };
  return {relative(most[0], most[1]), relative(most[2], most[3])};
}

/// Gathers the evidence after a step, and runs the checks on it. Collective.
template <class T>
class Watch {
 public:
  Watch(const Problem& problem, FieldSolver& field, const EnergyBooks<T>& books, WarningLog& log)
      : problem_(problem), field_(field), books_(books), log_(log), waves_(problem) {}

  /// There are findings for each species.
  void check_species(const std::vector<Findings>& findings, const Clock& clock, const Records& records,
                     bool is_last) {
    for (std::size_t s = 0; s < findings.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      const SpeciesEvidence seen{problem_,
                                 kind,
                                 findings[s],
                                 clock.time(),
                                 clock.mass_error,
                                 records.of_species[s],
                                 is_last || clock.counts.total() >= 50,
                                 is_last};
      for (const auto& check : kSpeciesChecks) log_.run(check, seen, seen.time, kind.name, kind.label);
    }
  }

  /// Surveys the cells now and then, and whenever the books seem to be off.
  void check_run(const Level<T>& level, const Clock& clock, Records& records) {
    const bool is_due = clock.counts.total() % kInterval == 1;
    if (is_due) waves_.follow(level, clock.time(), records);
    const auto share = [&](Records::OfRun figure) { return records.share_of_turnover(figure); };
    // While only the foot of a pulse has entered, the last cells hold all the energy, and light's books are
    // rough.
    const auto defect = [&] { return share(Records::energy_defect) - share(Records::light_defect); };
    const bool seems_off = std::abs(defect()) > kMostDefect;
    if (!is_due && (!seems_off || log_.first(Warning::Kind::energy_balance) != nullptr)) return;
    books_.note_peak(level, clock.time(), records);
    const RunEvidence run{
        problem_,
        clock.time(),
        problem_.field.traits[FieldTraits::acts] ? DebyeSurvey::of(problem_, level) : DebyeSurvey{},
        defect(),
        share(Records::energy_returned),
        relative_residuals(problem_, field_, level.field)[0]};
    for (const auto& check : kRunChecks) log_.run(check, run, run.time);
  }

 private:
  static constexpr int kInterval = 8;

  const Problem& problem_;
  FieldSolver& field_;
  const EnergyBooks<T>& books_;
  WarningLog& log_;
  WaveWatch<T> waves_;
};

}  // namespace ttkin::detail
