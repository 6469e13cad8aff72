#pragma once

#include <ttkin/solver/watch/cold_ions.hpp>
#include <ttkin/solver/watch/field_checks.hpp>
#include <ttkin/solver/watch/grid_checks.hpp>
#include <ttkin/solver/watch/method_checks.hpp>
#include <ttkin/solver/watch/scale_checks.hpp>
#include <ttkin/solver/watch/signal_checks.hpp>
#include <ttkin/solver/watch/step_checks.hpp>

// Every check that a run makes, by the evidence that it looks at.

namespace ttkin::detail {

inline constexpr Check<StartingFaults> kStartChecks[]{
    {Warning::Kind::field_divergence, "starting_b", starting_b_diverges},
    {Warning::Kind::field_divergence, "starting_e", starting_e_diverges},
    {Warning::Kind::field_dropped, "electric", electric_field_dropped},
    {Warning::Kind::field_dropped, "magnetic", magnetic_field_dropped},
};

inline constexpr Check<RunEvidence> kRunChecks[]{
    {Warning::Kind::debye_length, "cells", cells_dwarf_debye_length},
    {Warning::Kind::debye_length, "charge", is_not_quasineutral},
    {Warning::Kind::debye_length, "box", debye_length_dwarfs_box},
    {Warning::Kind::energy_balance, "defect", energy_is_off},
    {Warning::Kind::energy_balance, "returned", much_energy_returned},
    {Warning::Kind::field_divergence, "gauss", gauss_law_fails},
};

inline constexpr Check<StepEvidence> kStepChecks[]{
    {Warning::Kind::time_scale, "change", misses_change},
    {Warning::Kind::courant_number, "courant", unstable_step},
    {Warning::Kind::time_scale, "plasma_frequency", misses_plasma_frequency},
    {Warning::Kind::time_scale, "force_feedback", misses_force_feedback},
    {Warning::Kind::time_scale, "light", misses_light},
    {Warning::Kind::time_scale, "oscillation_growth", feeds_oscillation},
};

inline constexpr Check<SpeciesEvidence> kSpeciesChecks[]{
    {Warning::Kind::coarse_velocity_grid, "spacing", coarse_velocity_grid},
    {Warning::Kind::small_velocity_box, "maxwellian", small_velocity_box},
    {Warning::Kind::small_velocity_box, "spread", spread_to_edge},
    {Warning::Kind::coarse_velocity_grid, "gyration", smeared_by_gyration},
    {Warning::Kind::speed_of_light, "speed", faster_than_light},
    {Warning::Kind::rounding, "drift", spoilt_by_rounding},
    {Warning::Kind::rounding, "faint_wave", wave_lost_in_rounding},
    {Warning::Kind::moment_drift, "mass", moments_stray},
    {Warning::Kind::unsuited_method, "mirror", pressed_on_mirror},
    {Warning::Kind::unsuited_method, "viscosity", wrong_viscosity},
    {Warning::Kind::unsuited_method, "retaken", blurred_by_retaking},
    {Warning::Kind::unsuited_method, "cold_ions", cold_ions_outrun_cells},
    {Warning::Kind::recurrence, "wave", wave_recurs},
    {Warning::Kind::rank_cap, "cap", rank_cap_binds},
    {Warning::Kind::low_rank, "loss", rank_too_low},
};

}  // namespace ttkin::detail
