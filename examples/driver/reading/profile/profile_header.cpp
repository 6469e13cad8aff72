#include "driver/reading/profile/profile_header.hpp"

#include "driver/reading/profile/spreadsheet_errors.hpp"

namespace driver::table {
namespace {

constexpr int max_header_line = 10000;
constexpr std::string_view header_remedy =
    "name the columns x,density,u1,u2,u3,temperature (x, u2 and u3 are optional)";

Header with_likeliest_separator(const LineCursor& line) {
  Header best(line, ',');
  for (const char separator : {';', '\t', '|', ' '}) {
    Header other(line, separator);
    if (other.likelihood() > best.likelihood()) best = std::move(other);
  }
  return best;
}

/// The likeliest of the lines above the first row of numbers.
Header find_header(LineCursor line) {
  std::optional<Header> best;
  while (line.place.line < max_header_line && line.advance()) {
    if (best && best->known_columns() >= 3 && best->fits_as_row(line.text)) break;
    Header candidate = with_likeliest_separator(line);
    if (candidate.known_columns() == 0) continue;
    if (!best || candidate.precedence() >= best->precedence()) best = std::move(candidate);
  }
  ttkin::detail::require(best.has_value(), line.place.file, " has no header; in a line above the numbers, ",
                         header_remedy);
  return *best;
}

/// Such as uy, v2, u22, 2u, velocity2 or the slip i2; but not q2, E2 or vth.
bool resembles_velocity(std::string_view name) {
  const bool spelt_like_one = name.size() <= 4 && name.find_first_of("uvw") != npos &&
                              name.find_first_not_of("uvwxyzl0123456789.") == npos;
  return spelt_like_one ||
         starts_with_any(name, {"u2", "u3", "ux", "uy", "uz", "vel", "y2", "y3", "i2", "i3", "j2", "j3"});
}

bool resembles(Column column, std::string_view name) {
  return column == x ? starts_with_any(name, {"x", "pos", "coord"}) : resembles_velocity(name);
}

void check_ignored_title(const Header& header, std::string_view title) {
  const std::string name = plain_name(title);
  if (name == "y" || name == "z") {
    header.line.place.refuse(
        "there is a column ", excerpt(title),
        ", but a profile is one-dimensional; remove it, and give one line of cells along x");
  }
  for (const Column optional : {x, u2, u3}) {
    if (!header.position[optional] && resembles(optional, name)) {
      header.line.place.refuse("the column ", excerpt(title), " would be ignored, and there is no '",
                               column_names[optional], "'; correct its name, or remove it");
    }
  }
}

void check_titles(const Header& header) {
  const Place& place = header.line.place;
  for (const Column required : {density, u1, temperature}) {
    if (!header.position[required]) {
      place.refuse("no column '", column_names[required], "' in ", excerpt(header.line.text), "; ",
                   header_remedy);
    }
  }
  for (std::size_t i = 0; i < header.titles.size(); ++i) {
    const std::string name = plain_name(header.titles[i]);
    if (std::find(column_names.begin(), column_names.end(), name) == column_names.end()) {
      check_ignored_title(header, header.titles[i]);
    } else if (std::find(header.position.begin(), header.position.end(), i) == header.position.end()) {
      place.refuse("the column ", excerpt(header.titles[i]), " appears twice; rename or remove one");
    }
  }
}

/// Sorting a sheet can move its header down, and the rows above it must not pass for a title.
void check_no_rows_above(const Header& header, LineCursor line) {
  while (line.advance() && line.place.line < header.line.place.line) {
    check_no_leading_error(header, line);
    if (header.fits_as_row(line.text)) {
      line.place.refuse("the row ", excerpt(line.text), " stands above the header in line ",
                        header.line.place.line, "; move it below, or start it with # and a space");
    }
  }
}

}  // namespace

Header read_header(const LineCursor& start) {
  Header header = find_header(start);
  check_titles(header);
  check_no_rows_above(header, start);
  return header;
}

}  // namespace driver::table
