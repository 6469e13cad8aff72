#pragma once

#include "driver/results/json.hpp"
#include "driver/running/plasma/plasma_setup.hpp"
#include "driver/running/plasma/run_span.hpp"
#include "driver/running/program.hpp"

namespace driver {

/// Fills in what each species' `grid` leaves out. A restart takes its checkpoint's.
void choose_grids(PlasmaCase& plasma, Settings& settings, const RunSpan& span, const Beginning& beginning);

/// Which of its parts were given stays as it is.
void set_velocity_grid(const ttkin::VelocityGrid& velocity, CaseGrid& grid);

/// As a line of a case file.
std::string grid_line(const CaseGrid& grid);

/// Of the species whose grid was chosen: lines for the terminal, and the summary's member.
std::string chosen_grid_lines(const PlasmaCase& plasma);
JsonMembers chosen_grids(const PlasmaCase& plasma);

/// To 14 digits, so that a sum of short decimals is one.
double without_rounding_error(double value);

}  // namespace driver
