#pragma once

#include <ttkin/solver/warnings.hpp>
#include <ttkin/solver/watch/debye_survey.hpp>
#include <ttkin/solver/watch/findings.hpp>
#include <ttkin/solver/watch/records.hpp>

namespace ttkin::detail {

inline constexpr const char* kRecommended = "the rk4 scheme with the hybrid transport";

/// What the cells of one species saw in a step, or at the start.
struct SpeciesEvidence {
  const Problem& problem;
  const SpeciesSetup& kind;
  const Findings& findings;
  double time;
  /// Over all steps, of the largest relative mass error of a cell.
  double summed_mass_error;
  const std::array<double, Records::species_figures>& record;
  /// Whether the run is old enough for the share of its retaken steps to mean something.
  bool is_seasoned;
  /// Whether the step has reached a time that was asked for.
  bool is_last;

  double operator[](Findings::Kind figure) const { return findings.worst[figure]; }
};

/// The whole run, now and then.
struct RunEvidence {
  const Problem& problem;
  double time;
  DebyeSurvey debye;
  /// The energy that has appeared from nowhere, and more that has been taken back, as shares of the turnover.
  double energy_defect, energy_returned;
  /// Of a stepped field, as in FieldErrors.
  double gauss_error;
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
