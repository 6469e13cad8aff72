#pragma once

#include <algorithm>
#include <vector>

#include "driver/reading/text/text_file.hpp"

// The lines and fields of a table as people and spreadsheets write it.

namespace driver::table {

using Fields = std::vector<std::string_view>;

inline constexpr std::size_t max_line_bytes = 1 << 20;

/// Steps through the lines of a text. A copy remembers a position.
struct LineCursor {
  std::string_view rest;
  Place place;
  std::string_view text = {};

  bool advance() {
    if (rest.empty()) return false;
    text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    ++place.line;
    if (text.size() > max_line_bytes) place.refuse("the line is over 1 MiB long; write one row per line");
    return true;
  }
};

inline bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::any_of(starts.begin(), starts.end(),
                     [&](std::string_view start) { return starts_with(text, start); });
}

inline bool is_comment(std::string_view line) {
  // These errors are no remarks even alone in a line. Others are told by shape, in spreadsheet_errors.hpp.
  return starts_with_any(trim(line), {"#", "\"#", "%", "!"}) &&
         !starts_with_any(trim(line), {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"});
}

inline std::string_view without_comment_mark(std::string_view line) {
  if (!is_comment(line)) return line;
  return line.substr(std::min(line.find_first_not_of("#%! \t"), line.size()));
}

inline std::string_view unquoted(std::string_view field) {
  field = trim(field);
  const bool quoted = field.size() >= 2 && field[0] == field.back() && (field[0] == '"' || field[0] == '\'');
  return quoted ? trim(field.substr(1, field.size() - 2)) : field;
}

inline std::size_t first_field_length(std::string_view line, char separator) {
  const std::size_t start = line.find_first_not_of(' ');
  const bool has_quotes = start != npos && line[start] == '"';
  bool inside_quotes = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (has_quotes && line[i] == '"') inside_quotes = !inside_quotes;
    const bool separates = separator == ' ' ? leading_blank(line.substr(i)) > 0 : line[i] == separator;
    if (separates && !inside_quotes) return i;
  }
  return line.size();
}

/// The separator ' ' stands for any run of blanks.
inline Fields split(std::string_view line, char separator) {
  Fields fields;
  while (true) {
    if (separator == ' ') line = trim(line);
    const std::size_t length = first_field_length(line, separator);
    fields.push_back(unquoted(line.substr(0, length)));
    if (length == line.size()) return fields;
    line.remove_prefix(separator == ' ' ? length : length + 1);
  }
}

/// The number of fields, less the empty ones with which spreadsheets pad a row.
inline std::size_t filled_width(const Fields& fields) {
  std::size_t width = fields.size();
  while (width > 0 && fields[width - 1].empty()) --width;
  return width;
}

inline bool is_number(std::string_view field) {
  return parse_number(field, DecimalMark::point_or_comma).has_value();
}

}  // namespace driver::table
