#pragma once

#include <array>
#include <utility>

#include "driver/reading/profile/table_lines.hpp"

namespace driver::table {

enum Column : std::size_t { x, density, u1, u2, u3, temperature, column_count };
inline constexpr std::array<std::string_view, column_count> column_names{"x",  "density", "u1",
                                                                         "u2", "u3",      "temperature"};

/// "U_1 (m/s)" gives "u1".
inline std::string plain_name(std::string_view title) {
  if (!title.empty() && (title.back() == ')' || title.back() == ']')) {
    title = trim(title.substr(0, title.find_first_of("([")));
  }
  std::string name = lower_case(title);
  name.erase(
      std::remove_if(name.begin(), name.end(), [](char c) { return c == ' ' || c == '_' || c == '-'; }),
      name.end());
  return name;
}

struct Header {
  LineCursor line;
  char separator;
  Fields titles;
  std::array<std::optional<std::size_t>, column_count> position = {};

  Header(const LineCursor& at, char field_separator)
      : line(at), separator(field_separator), titles(split(without_comment_mark(at.text), separator)) {
    titles.resize(filled_width(titles));
    for (std::size_t i = 0; i < titles.size(); ++i) {
      const auto known = std::find(column_names.begin(), column_names.end(), plain_name(titles[i]));
      if (known != column_names.end()) position[static_cast<std::size_t>(known - column_names.begin())] = i;
    }
  }

  std::ptrdiff_t known_columns() const {
    return std::count_if(position.begin(), position.end(), [](const auto& p) { return p.has_value(); });
  }

  /// A title may mention density and temperature too, but among more other words than the header does.
  std::pair<std::ptrdiff_t, std::ptrdiff_t> likelihood() const {
    const auto first_named = std::find_if(titles.begin(), titles.end(), [](auto t) { return !t.empty(); });
    return {known_columns(), -(titles.end() - first_named)};
  }

  bool ignores(std::size_t field) const {
    return field < titles.size() && std::find(position.begin(), position.end(), field) == position.end();
  }

  bool has_required_columns() const { return position[density] && position[u1] && position[temperature]; }

  /// NumPy writes the header as a comment, but a comment never overrules a proper header.
  auto precedence() const {
    return std::pair(has_required_columns() && !is_comment(line.text), likelihood());
  }

  bool fits_as_row(std::string_view text) const {
    const Fields fields = split(text, separator);
    return !is_comment(text) && filled_width(fields) == titles.size() &&
           std::all_of(position.begin(), position.end(),
                       [&](const auto& p) { return !p || is_number(fields[*p]); });
  }
};

/// Finds the header of the text that `start` stands before, and checks its titles.
Header read_header(const LineCursor& start);

}  // namespace driver::table
