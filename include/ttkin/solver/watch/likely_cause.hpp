#pragma once

#include <ttkin/solver/watch/evidence.hpp>

namespace ttkin::detail {

/// Of a breakdown, with its remedy. `all` has every species' findings, `negative` says that the cell which
/// failed had a notable negative part, and `density_ratio` compares its density with the largest.
inline std::string likely_cause(const Problem& problem, const WarningLog& log, const Findings& all,
                                bool negative, double density_ratio) {
  const Method& method = problem.method;
  if (const Warning* unstable = log.first(Warning::Kind::courant_number)) return unstable->message;
  for (const Warning& warning : log.all()) {
    if (warning.kind == Warning::Kind::debye_length && warning.cause == "cells") return warning.message;
  }
  const Warning* heated = log.first(Warning::Kind::energy_balance);
  if (heated != nullptr && !problem.field.traits[FieldTraits::is_quasineutral]) return heated->message;
  if (!method.plan.restores && all.worst[Findings::stiffness] >= 1e4) {
    return text("eta * dt = ", all.worst[Findings::stiffness],
                " is too stiff for imex; use the split, split2 or ars2 scheme");
  }
  if (method.flux == Flux::central && all.worst[Findings::coarseness] > 0.5 &&
      all.worst[Findings::stiffness] > 0) {
    return "the gas is too cold for the central flux on this grid; use chang-cooper, or more points";
  }
  const bool has_better_transport = !method.takes_vacuum() && problem.space.cell_count() > 1;
  if (has_better_transport && density_ratio < 1e-3) {
    return text("a gas that is near vacuum, with ", density_ratio, " of the largest density; use ",
                kRecommended);
  }
  const Warning* unsuited = log.first(Warning::Kind::unsuited_method);
  if (unsuited != nullptr && all.worst[Findings::pressed_on_wall] > 0) return unsuited->message;
  const bool pushed = std::any_of(problem.species.begin(), problem.species.end(),
                                  [&](const SpeciesSetup& kind) { return problem.is_accelerated(kind); });
  const std::string or_better = has_better_transport ? text(", or ", kRecommended) : "";
  if (negative && pushed) {
    return "the force's differences ring on a velocity grid too coarse for f, and leave negative tails; "
           "use more velocity points" +
           or_better;
  }
  if (!log.all().empty()) return log.all().front().message;
  if (has_better_transport && method.transport != Transport::limited) {
    return "a steep front; use the limited transport, a smaller time step" + or_better;
  }
  return "a rank too low, or a gas too thin or cold for the grids; use a higher rank, a smaller time step" +
         or_better;
}

}  // namespace ttkin::detail
