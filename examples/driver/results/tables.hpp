#pragma once

#include <string>
#include <vector>

#include "driver/running/model.hpp"

namespace driver {

std::string csv_line(const std::vector<std::string>& names);
/// Numbers that read back exactly, in any locale.
std::string csv_line(const std::vector<double>& numbers);
std::string to_csv(const Table& table);
/// Reads what the functions above wrote.
Table from_csv(const std::string& text);

std::vector<std::string> history_columns();
std::vector<double> history_row(double time, const ttkin::Moments& total, double electric_energy,
                                ttkin::Ranks ranks);

// These have a row for each cell on the first process, and none on the others. Collective.

Table moments_table(const Run& run, std::size_t species);
Table fields_table(const Run& run);

/// f over x and v₁ in the first row of cells, at the middle v₂ and integrated over v₃. On the first process
/// alone. Collective.
Table phase_table(const Simulation& run);

/// Whether a species' effective rank has reached a fixed rank that its grid would let grow.
bool uses_up_rank(const Run& run, std::size_t species, const Table& history);

}  // namespace driver
