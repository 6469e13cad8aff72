#pragma once

#include "driver/reading/text/names.hpp"

namespace driver::reading {

/// In lower case, with 9 for each run of digits and M for each month: "2-Mar" becomes "9-M".
inline std::string shape_of_name(const std::string& name) {
  static const Names months{"january", "february", "march",     "april",   "may",      "june",
                            "july",    "august",   "september", "october", "november", "december"};
  const std::string lower = lower_case(name);
  std::string shape;
  for (std::size_t at = 0; at < lower.size();) {
    const bool is_number = is_digit(lower[at]);
    const std::size_t end =
        lower.find_first_not_of(is_number ? "0123456789" : "abcdefghijklmnopqrstuvwxyz", at);
    const std::string run = lower.substr(at, std::max<std::size_t>(end - at, 1));
    const auto is_its_month = [&](const std::string& month) {
      return run.size() >= 3 && starts_with(month, run);
    };
    shape += is_number ? "9" : std::any_of(months.begin(), months.end(), is_its_month) ? "M" : run;
    at += run.size();
  }
  return shape;
}

/// What pandas, R or a spreadsheet makes of this name in a CSV file; empty if it stays a text.
inline std::string misreading_of(const std::string& name) {
  const std::string shape = shape_of_name(name);
  if (is_among(name, {"NA", "NULL", "null", "None"}) || shape == "nan") return "a missing value";
  if (is_among(shape, {"true", "false"})) return "a truth value";
  const bool is_hexadecimal = name.size() > 2 && starts_with(lower_case(name), "0x") &&
                              lower_case(name).find_first_not_of("0123456789abcdef", 2) == npos;
  if (is_hexadecimal ||
      is_among(shape, {"9", "9e9", "9e-9", "9e+9", "9d9", "9d-9", "9d+9", "inf", "infinity"}))
    return "a number";
  if (is_among(shape, {"9-9", "9-9-9", "M9", "M-9", "9M", "9-M", "9M9", "9-M-9", "M-9-9"})) return "a date";
  return "";
}

}  // namespace driver::reading
