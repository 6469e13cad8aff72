#include "driver/running/plasma/case_warnings.hpp"

#include "driver/running/plasma/resolution.hpp"

namespace driver {
namespace {

/// With some times between the steps' ends, since a pulse may lie between all the others.
std::vector<double> times_to_try(const RunSpan& span, const std::vector<double>& step_ends) {
  std::vector<double> times = span.samples();
  const auto first = std::lower_bound(step_ends.begin(), step_ends.end(), span.start);
  const std::ptrdiff_t count = std::upper_bound(first, step_ends.end(), span.end) - first;
  // An odd stride meets the pulses of a train as well as its pauses.
  for (std::ptrdiff_t i = 1; i < count; i += count / 8 | 1) times.push_back((first[i - 1] + first[i]) / 2);
  return times;
}

/// A side of [space] is listed for each species, and one temperature for each axis.
bool are_alike(const PlacedFormula& a, const PlacedFormula& b) {
  const auto same_place = [&](std::size_t d) {
    return a.region[d].low == b.region[d].low && a.region[d].high == b.region[d].high;
  };
  return a.formula->origin().line == b.formula->origin().line &&
         a.formula->origin().key == b.formula->origin().key && same_place(0) && same_place(1) &&
         same_place(2) && a.formula->meaning() == b.formula->meaning();
}

}  // namespace

CaseWarnings::CaseWarnings(const PlasmaCase& plasma, const ttkin::SpaceGrid& space, const RunSpan& span,
                           const TimeFeatures& features, const ttkin::Processes& processes)
    : all_(plasma.warnings) {
  for (const std::string& warning : features.warnings) add(warning);
  const std::vector<double> times = times_to_try(span, features.step_ends);
  const std::vector<PlacedFormula> formulas = formulas_of(plasma, span.uses_start);
  const Formula* unresolved = nullptr;
  for (auto placed = formulas.begin(); placed != formulas.end(); ++placed) {
    const Formula& formula = *placed->formula;
    if (const std::optional<Variables> at = formula.undecided_at()) {
      add(formula.condition_warning(at));
    } else if (formula.has_conditions() && placed->role != PlacedFormula::Role::start) {
      watched_.push_back(formula);
    }
    if (processes.rank() != 0) continue;
    // An unresolved density leaves its velocity and temperature in doubt too.
    if (unresolved && placed->density == unresolved) continue;
    if (std::any_of(formulas.begin(), placed, [&](const auto& other) { return are_alike(other, *placed); }))
      continue;
    if (const std::optional<std::string> warning = resolution_warning(*placed, space, times)) {
      add(*warning);
      unresolved = placed->density ? placed->density : &formula;
    }
  }
}

std::vector<std::string> CaseWarnings::take(const ttkin::Processes& processes) {
  const auto is_undecided = [](const Formula& formula) { return formula.undecided_at().has_value(); };
  if (!watched_.empty() && processes.any(std::any_of(watched_.begin(), watched_.end(), is_undecided))) {
    std::vector<Formula> rest;
    for (const Formula& formula : watched_) {
      // Which cell met it first depends on the threads and processes.
      processes.any(is_undecided(formula)) ? add(formula.condition_warning({})) : rest.push_back(formula);
    }
    watched_ = std::move(rest);
  }
  const std::size_t first = std::exchange(taken_, all_.size());
  return {all_.begin() + static_cast<std::ptrdiff_t>(first), all_.end()};
}

void CaseWarnings::add(const std::string& warning) {
  if (std::find(all_.begin(), all_.end(), warning) == all_.end()) all_.push_back(warning);
}

}  // namespace driver
