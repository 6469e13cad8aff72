#pragma once

#include "driver/reading/profile/profile_table.hpp"

namespace driver {

/// Refuses two or more rows whose x is not increasing and evenly spaced, as far as its digits tell.
void check_positions(const std::vector<ProfileRow>& rows, std::string_view file);

}  // namespace driver
