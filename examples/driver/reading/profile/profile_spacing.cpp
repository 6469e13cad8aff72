#include "driver/reading/profile/profile_spacing.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

int significant_digits(double number) {
  std::array<char, 32> text;
  char* const end =
      std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::scientific).ptr;
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  return static_cast<int>(std::count_if(text.data(), std::find(text.data(), end, 'e'), is_digit));
}

/// One unit in the last digit to which the largest x may have been rounded.
double rounding_unit(const std::vector<ProfileRow>& rows) {
  int digits = 1;
  for (const ProfileRow& row : rows) digits = std::max(digits, significant_digits(*row.x));
  const double largest = std::max(std::abs(*rows.front().x), std::abs(*rows.back().x));
  return std::pow(10.0, std::floor(std::log10(largest)) + 1 - digits);
}

void check_increasing(const std::vector<ProfileRow>& rows, std::string_view file) {
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (*rows[i].x > *rows[i - 1].x) continue;
    Place{file, rows[i].line}.refuse("x is ", format_number(*rows[i].x), " after ",
                                     format_number(*rows[i - 1].x),
                                     "; give each cell once, in order of increasing x");
  }
}

/// Names the most unusual step, which is where a row is missing or mistyped.
[[noreturn]] void refuse_spacing(const std::vector<ProfileRow>& rows, double spacing, std::string_view file) {
  const auto step = [&](std::size_t i) { return *rows[i].x - *rows[i - 1].x; };
  std::size_t worst = 1;
  for (std::size_t i = 2; i < rows.size(); ++i) {
    if (std::abs(step(i) - spacing) >= std::abs(step(worst) - spacing)) worst = i;
  }
  Place{file, rows[worst].line}.refuse(
      "x is ", format_number(*rows[worst].x), ", a step of ", step(worst), " where the mean step is ",
      spacing, "; give evenly spaced cells with none missing, and x with enough digits");
}

void check_evenly_spaced(const std::vector<ProfileRow>& rows, std::string_view file) {
  const double first = *rows.front().x;
  const double spacing = (*rows.back().x - first) / static_cast<double>(rows.size() - 1);
  // A missing row puts some x a third of a cell or more out of place, so it never passes for rounding.
  const double tolerance = std::clamp(1.001 * rounding_unit(rows), spacing / 100, spacing / 4);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double expected = first + static_cast<double>(i) * spacing;
    if (!(std::abs(*rows[i].x - expected) <= tolerance)) refuse_spacing(rows, spacing, file);
  }
}

}  // namespace

void check_positions(const std::vector<ProfileRow>& rows, std::string_view file) {
  check_increasing(rows, file);
  check_evenly_spaced(rows, file);
}

}  // namespace driver
