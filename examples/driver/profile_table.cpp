#include "driver/profile_table.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "driver/text_file.hpp"

namespace driver {
namespace {

using ttkin::detail::require;
using Fields = std::vector<std::string_view>;

constexpr std::size_t max_line_bytes = 1 << 20;
constexpr int max_header_line = 10000;
constexpr std::string_view header_remedy =
    "name the columns x,density,u1,u2,u3,temperature (x, u2 and u3 are optional)";

// Lines and fields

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

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::any_of(starts.begin(), starts.end(),
                     [&](std::string_view start) { return text.substr(0, start.size()) == start; });
}

bool is_comment(std::string_view line) {
  // A spreadsheet's failed formula in the first column must not make the row vanish.
  return starts_with_any(trim(line), {"#", "\"#", "%", "!"}) &&
         !starts_with_any(trim(line), {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"});
}

std::string_view without_comment_mark(std::string_view line) {
  if (!is_comment(line)) return line;
  return line.substr(std::min(line.find_first_not_of("#%! \t"), line.size()));
}

std::string_view unquoted(std::string_view field) {
  field = trim(field);
  const bool quoted = field.size() >= 2 && field[0] == field.back() && (field[0] == '"' || field[0] == '\'');
  return quoted ? trim(field.substr(1, field.size() - 2)) : field;
}

std::size_t first_field_length(std::string_view line, char separator) {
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
Fields split(std::string_view line, char separator) {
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
std::size_t filled_width(const Fields& fields) {
  std::size_t width = fields.size();
  while (width > 0 && fields[width - 1].empty()) --width;
  return width;
}

bool is_number(std::string_view field) {
  return parse_number(field, DecimalMark::point_or_comma).has_value();
}

// The header

enum Column : std::size_t { x, density, u1, u2, u3, temperature, column_count };
constexpr std::array<std::string_view, column_count> column_names{"x",  "density", "u1",
                                                                  "u2", "u3",      "temperature"};

/// "U_1 (m/s)" gives "u1".
std::string plain_name(std::string_view title) {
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
  require(best.has_value(), line.place.file, " has no header; in a line above the numbers, ", header_remedy);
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
    header.line.place.refuse("there is a column ", excerpt(title),
                             ", but a profile is one-dimensional; give one line of cells, along x");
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
    if (header.fits_as_row(line.text)) {
      line.place.refuse("the row ", excerpt(line.text), " stands above the header in line ",
                        header.line.place.line, "; move it below, or start it with #");
    }
  }
}

// The rows

/// Tells decimal commas from thousands separators by the table as a whole.
class DecimalMarkCheck {
 public:
  void note(std::string_view number, const Place& place) {
    if (!point_ && number.find('.') != npos) point_ = Example{number, place};
    if (number.find(',') == npos) return;
    if (!comma_) comma_ = Example{number, place};
    comma_is_decimal_ = comma_is_decimal_ || !comma_is_ambiguous(number);
  }

  void conclude() const {
    if (comma_ && point_) {
      comma_->place.refuse(excerpt(comma_->number), " has a comma, but ", excerpt(point_->number),
                           " in line ", point_->place.line,
                           " has a point; use one decimal mark and no thousands separators");
    }
    if (comma_ && !comma_is_decimal_) {
      comma_->place.refuse("the comma in ", excerpt(comma_->number), " could mark decimals or thousands; ",
                           "use a decimal point and no thousands separators");
    }
  }

 private:
  struct Example {
    std::string_view number;
    Place place;
  };
  std::optional<Example> point_, comma_;
  bool comma_is_decimal_ = false;
};

void check_width(const Fields& fields, const Header& header, const LineCursor& line) {
  const std::size_t expected = header.titles.size();
  const bool too_many = filled_width(fields) > expected;
  if (!too_many && fields.size() >= expected) return;
  line.place.refuse("the header in line ", header.line.place.line, " has ", expected, " columns, but ",
                    excerpt(line.text), " has ", too_many ? filled_width(fields) : fields.size(), "; ",
                    too_many && header.separator == ','
                        ? "name every column, and use decimal points where commas separate columns"
                        : "give one value per column, separated as in the header, or start a remark with #");
}

double read_value(std::string_view field, Column column, const Place& place) {
  const std::string_view name = column_names[column];
  if (field.empty()) place.refuse(name, " is empty; give a number");
  const std::optional<double> value = parse_number(field, DecimalMark::point_or_comma);
  if (!value) {
    place.refuse(name, " is ", excerpt(field), "; give a finite number such as 1.5e-3, ",
                 "without units or thousands separators");
  }
  if ((column == density || column == temperature) && *value <= 0) {
    place.refuse(name, " is ", excerpt(field), "; give a number above zero");
  }
  return *value;
}

ProfileRow read_row(const Fields& fields, const Header& header, const Place& place, DecimalMarkCheck& marks) {
  if (std::none_of(fields.begin(), fields.end(), is_number)) {
    place.refuse("the row that begins with ", excerpt(fields[0]),
                 " holds no numbers; if it gives units or a remark, start it with #");
  }
  std::array<double, column_count> value{};
  for (const Column column : {x, density, u1, u2, u3, temperature}) {
    if (!header.position[column]) continue;
    const std::string_view field = fields[*header.position[column]];
    value[column] = read_value(field, column, place);
    marks.note(field, place);
  }
  const std::optional<double> position = header.position[x] ? std::optional(value[x]) : std::nullopt;
  return {position, value[density], {value[u1], value[u2], value[u3]}, value[temperature], place.line};
}

std::vector<ProfileRow> read_rows(const Header& header) {
  std::vector<ProfileRow> rows;
  DecimalMarkCheck marks;
  for (LineCursor line = header.line; line.advance();) {
    const Fields fields = split(line.text, header.separator);
    if (is_comment(line.text) || filled_width(fields) == 0) continue;
    check_width(fields, header, line);
    rows.push_back(read_row(fields, header, line.place, marks));
  }
  marks.conclude();
  if (rows.empty()) header.line.place.refuse("no rows follow the header; give one row per cell");
  return rows;
}

// The positions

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

std::vector<ProfileRow> parse_profile(std::string_view bytes, const std::string& name) {
  const std::string text = decode_text(bytes, name);
  require(text.find_first_not_of(" \t\n") != npos, name, " is empty; give a header and one row per cell");
  const LineCursor start{text, {name, 0}};
  const Header header = find_header(start);
  check_titles(header);
  check_no_rows_above(header, start);
  std::vector<ProfileRow> rows = read_rows(header);
  if (header.position[x] && rows.size() > 1) {
    check_increasing(rows, name);
    check_evenly_spaced(rows, name);
  }
  return rows;
}

std::vector<ProfileRow> read_profile(const std::filesystem::path& path) {
  return parse_profile(read_bytes(path, max_profile_bytes), path.string());
}

}  // namespace driver
