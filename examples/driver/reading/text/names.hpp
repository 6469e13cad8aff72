#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "driver/reading/text/limits.hpp"
#include "driver/reading/text/text_file.hpp"

// Tests of names that ignore the locale, and help with misspelt ones.

namespace driver::reading {

using Names = std::vector<std::string>;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline bool is_name_character(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

inline bool is_among(std::string_view name, const Names& names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// How many characters must be added, removed or changed to turn a into b.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t changed = diagonal + (c == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({changed, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// The likeliest meaning of a word. `known` must not be empty.
inline std::string nearest(std::string_view word, const Names& known) {
  const std::string typed = lower_case(word.substr(0, max_name_length));
  const auto cost = [&](const std::string& name) {
    const std::string lower = lower_case(name);
    // An abbreviation, as temp, is many edits from its word.
    const bool abbreviates = typed.size() >= 3 && starts_with(lower, typed) && lower != typed;
    const double edits = abbreviates ? 1.0 : static_cast<double>(edit_distance(typed, lower));
    // Relative to the length, or the shortest name would be near to everything.
    return edits / static_cast<double>(std::max(typed.size(), lower.size()));
  };
  return *std::min_element(known.begin(), known.end(),
                           [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
}

/// "a, b or c", with `last` for " or ".
inline std::string listed(const Names& names, const char* last) {
  std::string all;
  for (std::size_t i = 0; i < names.size(); ++i) {
    all += (i == 0 ? "" : i + 1 == names.size() ? last : ", ") + names[i];
  }
  return all;
}

}  // namespace driver::reading
