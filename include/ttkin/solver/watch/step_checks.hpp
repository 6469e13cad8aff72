#pragma once

#include <ttkin/solver/watch/evidence.hpp>

// Checks of whether a step follows each explicit time scale.

namespace ttkin::detail {

inline Doubt unstable_step(const StepEvidence& step) {
  const double number = step.dt * step.courant_rate;
  const double limit = step.method.stable_courant_number();
  if (number <= limit * (1 + 1e-9)) return {};
  return text("the Courant number is ", number, ", above the stable limit of ", limit,
              "; use a time step of at most ", step.dt * limit / number);
}

/// A step may turn something of this rate by `phase`.
inline Doubt too_long_for(const char* what, double rate, double phase, double dt) {
  if (rate * dt <= phase * (1 + 1e-9)) return {};
  return text("the time step of ", dt, " is too long for ", what, ", which is ", rate,
              "; use one of at most ", phase / rate);
}

inline Doubt misses_plasma_frequency(const StepEvidence& step) {
  return too_long_for("the plasma frequency", step.plasma_frequency, plasma_phase(step.method.plan), step.dt);
}

inline Doubt misses_force_feedback(const StepEvidence& step) {
  return too_long_for("the force's dependence on the bulk velocity", step.force_feedback, kForcePhase,
                      step.dt);
}

inline Doubt misses_light(const StepEvidence& step) {
  return too_long_for("the rate at which light crosses cells", step.light_rate, 1, step.dt);
}

inline Doubt misses_change(const StepEvidence& step) {
  if (step.outrun_by == nullptr) return {};
  return text(step.outrun_by, " changes too fast for the time step of ", step.dt,
              "; use a shorter one, or give a Courant number (cfl), with which the step follows it");
}

/// Explicit schemes of first and second order feed an oscillation at any step, so long runs are at risk.
inline Doubt feeds_oscillation(const StepEvidence& step) {
  if (step.plasma_frequency == 0) return {};
  const StagePlan& plan = step.method.plan;
  const double gain =
      std::pow(std::norm(plan.amplification({0, step.plasma_frequency * step.dt})), step.time / step.dt);
  if (gain < 1.5) return {};
  return text("steps of ", step.dt,
              " have by now multiplied the energy of an undamped plasma oscillation by ", gain,
              "; use shorter ones", plan.order == 1 ? ", or the split2 scheme" : "");
}

}  // namespace ttkin::detail
