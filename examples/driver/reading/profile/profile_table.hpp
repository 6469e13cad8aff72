#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace driver {

inline constexpr std::size_t max_profile_bytes = std::size_t{256} << 20;

/// The initial state of one cell.
struct ProfileRow {
  std::optional<double> x;  ///< in every row or in none
  double density;
  std::array<double, 3> velocity;  ///< zero where the table has no u2 or u3
  double temperature;
  int line;
};

/// The rows, at least one, of a table in the form of moments.csv; see docs/input-files.md.
/// `name` is for messages. With `takes_vacuum` a density may be zero, and then its temperature too.
/// Throws ttkin::InvalidInput.
std::vector<ProfileRow> parse_profile(std::string_view bytes, const std::string& name,
                                      bool takes_vacuum = false);

}  // namespace driver
