#pragma once

#include "driver/reading/profile/profile_header.hpp"

// A spreadsheet writes a failed formula as #WERT! or the like, so a row that starts with one looks like a
// comment. Dropping it would change the grid.

namespace driver::table {

enum class ErrorShape {
  none,
  possible,  ///< #NV, #N/A, #Div/0! or ####, which could as well be a unit, a keyword or a rule
  marked     ///< capitals and a closing ! or ?, as in #SPILL! or #¿NOMBRE?
};

inline ErrorShape error_shape(std::string_view field) {
  if (field.size() < 2 || field[0] != '#') return ErrorShape::none;
  if (field.find_first_not_of('#') == npos) return ErrorShape::possible;
  std::string_view word = field.substr(1);
  const bool has_mark = word.back() == '!' || word.back() == '?';
  if (leading_blank(word) > 0) return ErrorShape::none;
  if (has_mark) word = trim(word.substr(0, word.size() - 1));  // French sets the mark off by a space

  // Beyond ASCII, every character counts as a capital. Its first byte stands for it.
  int capitals = 0, small_letters = 0, digits = 0;
  for (const char c : word) {
    const auto byte = static_cast<unsigned char>(c);
    if ((c >= 'A' && c <= 'Z') || byte >= 0xC0) {
      ++capitals;
    } else if (c >= 'a' && c <= 'z') {
      ++small_letters;
    } else if (c >= '0' && c <= '9') {
      ++digits;
    } else if (byte < 0x80 && c != '/' && c != '_' && c != '.') {
      return ErrorShape::none;
    }
  }
  if (capitals == 0) return ErrorShape::none;
  if (has_mark) return small_letters == 0 ? ErrorShape::marked : ErrorShape::possible;
  return capitals >= 2 && small_letters + digits == 0 ? ErrorShape::possible : ErrorShape::none;
}

/// Refuses a line that starts with an error and goes on as a row of the table does.
inline void check_no_leading_error(const Header& header, const LineCursor& line) {
  if (!starts_with_any(trim(line.text), {"#", "\"#"})) return;
  const Fields fields = split(line.text, header.separator);
  std::size_t first = 0;
  while (first + 1 < fields.size() && fields[first].empty()) ++first;

  int values = 0, words = 0;
  for (std::size_t i = first + 1; i < fields.size(); ++i) {
    if (fields[i].empty() || header.ignores(i)) continue;
    ++(is_number(fields[i]) || error_shape(fields[i]) != ErrorShape::none ? values : words);
  }
  const std::size_t width = header.titles.size();
  const bool fills_a_row = values > 0 && fields.size() >= width && filled_width(fields) <= width;
  const bool among_rows = line.place.line > header.line.place.line;
  const ErrorShape shape = error_shape(fields[first]);
  const bool marks_a_row = shape == ErrorShape::marked && among_rows && first + 1 < fields.size();
  // Between blanks, any sentence has fields: #### PART 2 ####.
  const bool goes_on_as_row =
      header.separator == ' ' && shape != ErrorShape::marked ? words == 0 : words <= values;
  const bool has_row_shape = shape != ErrorShape::none && goes_on_as_row && (fills_a_row || marks_a_row);

  // What is never a comment is read as a row, which an error in an ignored column does not spoil.
  if (among_rows && !is_comment(line.text) ? !header.ignores(first) : has_row_shape) {
    line.place.refuse("the row starts with ", excerpt(fields[first]), ", which looks like a spreadsheet's ",
                      "error; give a finite number, or start a remark with # and a space");
  }
}

}  // namespace driver::table
