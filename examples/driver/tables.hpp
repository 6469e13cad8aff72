#pragma once

#include <string>
#include <vector>

#include "driver/driver.hpp"

namespace driver {

std::string csv_line(const std::vector<std::string>& names);
/// Numbers that read back exactly, in any locale.
std::string csv_line(const std::vector<double>& numbers);
std::string to_csv(const Table& table);
/// Reads what the functions above wrote.
Table from_csv(const std::string& text);

Series history_series();

/// Collective.
Table moments_table(const Simulation& simulation);

}  // namespace driver
