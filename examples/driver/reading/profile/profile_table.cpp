#include "driver/reading/profile/profile_table.hpp"

#include <algorithm>

#include "driver/reading/profile/profile_header.hpp"
#include "driver/reading/profile/profile_spacing.hpp"
#include "driver/reading/profile/spreadsheet_errors.hpp"

namespace driver {
namespace table {
namespace {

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

double read_value(std::string_view field, Column column, const Place& place, bool may_be_zero) {
  const std::string_view name = column_names[column];
  if (field.empty()) place.refuse(name, " is empty; give a number");
  const std::optional<double> value = parse_number(field, DecimalMark::point_or_comma);
  if (!value) {
    place.refuse(name, " is ", excerpt(field), "; give a finite number such as 1.5e-3, ",
                 "without units or thousands separators");
  }
  if ((column == density || column == temperature) && (*value < 0 || (*value == 0 && !may_be_zero))) {
    place.refuse(name, " is ", excerpt(field), "; give a number above zero",
                 column == density && *value == 0 ? ", or use --transport weno5, which takes vacuum" : "");
  }
  return *value;
}

ProfileRow read_row(const Fields& fields, const Header& header, const Place& place, DecimalMarkCheck& marks,
                    bool takes_vacuum) {
  if (std::none_of(fields.begin(), fields.end(), is_number)) {
    place.refuse("the row that begins with ", excerpt(fields[0]),
                 " holds no numbers; if it gives units or a remark, start it with # and a space");
  }
  std::array<double, column_count> value{};
  for (const Column column : {x, density, u1, u2, u3, temperature}) {
    if (!header.position[column]) continue;
    const std::string_view field = fields[*header.position[column]];
    value[column] = read_value(field, column, place, column == density ? takes_vacuum : value[density] == 0);
    marks.note(field, place);
  }
  const std::optional<double> position = header.position[x] ? std::optional(value[x]) : std::nullopt;
  return {position, value[density], {value[u1], value[u2], value[u3]}, value[temperature], place.line};
}

std::vector<ProfileRow> read_rows(const Header& header, bool takes_vacuum) {
  std::vector<ProfileRow> rows;
  DecimalMarkCheck marks;
  for (LineCursor line = header.line; line.advance();) {
    check_no_leading_error(header, line);
    const Fields fields = split(line.text, header.separator);
    if (is_comment(line.text) || filled_width(fields) == 0) continue;
    check_width(fields, header, line);
    rows.push_back(read_row(fields, header, line.place, marks, takes_vacuum));
  }
  marks.conclude();
  if (rows.empty()) header.line.place.refuse("no rows follow the header; give one row per cell");
  return rows;
}

}  // namespace
}  // namespace table

std::vector<ProfileRow> parse_profile(std::string_view bytes, const std::string& name, bool takes_vacuum) {
  const std::string text = decode_text(bytes, name);
  ttkin::detail::require(text.find_first_not_of(" \t\n") != npos, name,
                         " is empty; give a header and one row per cell");
  const table::Header header = table::read_header({text, {name, 0}});
  std::vector<ProfileRow> rows = table::read_rows(header, takes_vacuum);
  if (header.position[table::x] && rows.size() > 1) check_positions(rows, name);
  return rows;
}

}  // namespace driver
