#pragma once

#include <ttkin/solver/setup/problem.hpp>
#include <ttkin/solver/warnings.hpp>
#include <ttkin/solver/watch/findings.hpp>

namespace ttkin::detail {

inline constexpr const char* kRecommended = "the ars2 scheme with the weno5 transport";

/// What the cells of one species saw in a step, or at the start.
struct SpeciesEvidence {
  const Problem& problem;
  const SpeciesSetup& kind;
  const Findings& findings;
  double time;
  /// Over all steps, of the largest relative mass error of a cell.
  double summed_mass_error;

  double operator[](Findings::Kind figure) const { return findings.worst[figure]; }
};

/// A step that is about to be taken, and the rates that it must follow.
struct StepEvidence {
  const Method& method;
  double time, dt;
  double courant_rate;
  double plasma_frequency = 0, force_feedback = 0, light_rate = 0;
  /// What changes too fast for a given step, or null.
  const char* outrun_by = nullptr;
};

}  // namespace ttkin::detail
