#pragma once

#include <cstddef>

// Far above any real case, and low enough that no file overflows a stack or takes long to read.
// docs/cases.md states them. The file's size is limited by max_case_file_bytes.

namespace driver {

inline constexpr std::size_t max_toml_depth = 16;
inline constexpr std::size_t max_list_length = 256;
inline constexpr std::size_t max_formula_bytes = 4000;
inline constexpr std::size_t max_formula_depth = 64;
inline constexpr std::size_t max_constants = 1000;
inline constexpr std::size_t max_species = 64;
inline constexpr std::size_t max_name_length = 64;
inline constexpr long max_whole_number = 1000000000;

}  // namespace driver
