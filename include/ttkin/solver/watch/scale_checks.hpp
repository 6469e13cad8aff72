#pragma once

#include <ttkin/solver/watch/evidence.hpp>

// Checks of whether the grids resolve the scales of the whole problem.

namespace ttkin::detail {

inline Doubt cells_dwarf_debye_length(const RunEvidence& run) {
  if (run.debye.separated_cells <= 4 || run.problem.field.traits[FieldTraits::is_quasineutral]) return {};
  return text("charge separates in cells of ", run.debye.separated_cells,
              " Debye lengths, where the field is far too strong; use cells of one Debye length or less, or "
              "the quasineutral field with sheath sides");
}

/// Only a periodic box has a background that takes up a net charge.
inline Doubt is_not_quasineutral(const RunEvidence& run) {
  const FieldSetup& field = run.problem.field;
  if (!field.traits[FieldTraits::is_quasineutral] || field.has_boltzmann_species()) return {};
  double charge = run.debye.cells > 4 && run.debye.local_charge > 0.1 ? run.debye.local_charge : 0;
  for (int d = 0; d < 3; ++d) {
    if (!run.problem.space.axis(d).is_periodic() && run.debye.net_charge > 2e-3)
      charge = std::max(charge, run.debye.net_charge);
  }
  if (charge == 0) return {};
  return text("the plasma is not quasineutral: its net charge reaches ", charge,
              " of a species' own; give starts and sources whose "
              "charges cancel, more cells at a steep edge, or the poisson field");
}

/// A box that sources or inflows fill is given the time for that.
inline Doubt debye_length_dwarfs_box(const RunEvidence& run) {
  double length = 0;
  bool is_fed = false;
  for (int d = 0; d < 3; ++d) {
    const SpaceAxis& axis = run.problem.space.axis(d);
    if (has_transport(axis)) length = std::max(length, axis.max - axis.min);
    for (const SpeciesSetup& kind : run.problem.species) {
      for (const Boundary& side : kind.sides[d])
        is_fed = is_fed || feeds(side.kind()) || !kind.sources.empty();
    }
  }
  const double share = length * run.debye.inverse_length;
  if (share == 0 || share > 1e-2 || (is_fed && run.time * run.debye.thermal_speed < length)) return {};
  return text("the Debye length is ", 1 / share,
              " times the box, so the particles' own field does next to nothing; epsilon0 is ",
              run.problem.field.epsilon0,
              ": give it in the units of the charges and densities, or use no field");
}

inline std::string cause_of_energy_defect(const RunEvidence& run) {
  const Method& method = run.problem.method;
  if (run.debye.cells > 0.5 && !run.problem.field.traits[FieldTraits::is_quasineutral])
    return text("cells of ", run.debye.cells, " Debye lengths do not resolve the field; use more cells");
  if (!method.restores)
    return "the imex scheme does not conserve energy; use conservative, more velocity points, or ars2";
  if (run.problem.field.traits[FieldTraits::acts])
    return "the field's work has the errors of the cells and the step; use more cells, or a shorter step";
  return "thin gas gives up the energy that its velocity grid cannot hold; widen or refine that grid";
}

inline constexpr double kMostDefect = 0.01;

inline Doubt energy_is_off(const RunEvidence& run) {
  if (std::abs(run.energy_defect) <= kMostDefect) return {};
  return text("the energy is ", 100 * std::abs(run.energy_defect), "% ",
              run.energy_defect > 0 ? "above" : "below",
              " what the sides, sources and external forces account for. It seems that ",
              cause_of_energy_defect(run));
}

/// It moves heat from one place to another, which is the lesser harm.
inline Doubt much_energy_returned(const RunEvidence& run) {
  if (std::abs(run.energy_returned) <= 0.05) return {};
  return text("the total energy is kept, but only by moving ", 100 * std::abs(run.energy_returned),
              "% of it evenly to or from the particles' heat. It seems that ", cause_of_energy_defect(run));
}

inline Doubt gauss_law_fails(const RunEvidence& run) {
  if (run.gauss_error <= 0.05) return {};
  return text("Ampere's law has led the field astray from Gauss's, by ", run.gauss_error,
              " of the charge density; use the poisson field, the weno5 transport, or more cells");
}

/// Only a wave that has faded can be seen to come back. Collisions wipe the wound-up f out by exp(−ν k² θ
/// t³/12), and a strong wave's own force smears it.
inline Doubt wave_recurs(const SpeciesEvidence& seen) {
  const double period = seen.record[Records::wave_recurrence];
  const double height = seen.record[Records::wave_height];
  const double remainder = seen.record[Records::wave_remainder];
  if (period == 0 || seen.time < seen.record[Records::wave_birth] + period || remainder > height / 2)
    return {};
  const double wiped =
      seen[Findings::collision_rate] * period * 3.3 / std::pow(seen[Findings::coarseness], 2);
  if (wiped > 3 || (seen.problem.is_accelerated(seen.kind) && height > 0.05)) return {};
  return text("a wave that has faded comes back at t = ", seen.record[Records::wave_birth] + period,
              ", the recurrence time of the velocity grid, and what follows is wrong; use more velocity "
              "points along the wave, "
              "or end earlier");
}

}  // namespace ttkin::detail
