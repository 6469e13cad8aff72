#include "driver/reading/plasma/case_value.hpp"

#include <cmath>

#include "driver/reading/toml/case_words.hpp"

namespace driver::reading {

FormulaOrigin Value::origin(const Names& variables) const {
  return {reading_->plasma.file, line_, name_, variables, !node_};
}

void Value::refuse(const std::string& remedy) const {
  if (!node_) place().refuse(table_name_, " lacks ", name_, "; ", remedy);
  place().refuse(quoted(), "; ", remedy);
}

void Value::warn(const std::string& words) const { add_warning(place().remark(quoted(), ", ", words)); }

std::string Value::quoted() const {
  return name_ + " is " + excerpt(node_->has_items() ? inline_toml(*node_) : node_->text);
}

void Value::add_warning(const std::string& warning) const {
  Names& warnings = reading_->plasma.warnings;
  if (!is_among(warning, warnings)) warnings.push_back(warning);
}

void Value::note(const std::string& meaning) const {
  reading_->plasma.meaning[path_] = meaning;
  note_line();
}

void Value::note_doubts(const Formula& formula) const {
  for (const std::string& name : formula.constants()) reading_->used_constants.insert(name);
  if (const auto warning = formula.comma_warning()) add_warning(*warning);
  if (const auto at = formula.undecided_at()) add_warning(formula.condition_warning(at));
}

void Value::note_line() const {
  if (node_) reading_->plasma.lines[path_] = line_;
}

void Value::read_table(const std::vector<Key>& keys) const {
  note_line();
  Names known;
  for (const Key& key : keys) known.push_back(key.name);
  if (node_ && !is(Node::Kind::table)) refuse("give one table, with keys out of " + listed(known, " and "));
  for (std::size_t i = 0; node_ && i < node_->items.size(); ++i) {
    Node& entry = node_->items[i];
    const auto match = std::find_if(known.begin(), known.end(),
                                    [&](const std::string& key) { return flag_name(key) == entry.key; });
    if (match == known.end()) {
      const std::string remedy =
          is_among(entry.key, reading_->flag_names)
              ? "it is a flag, so move it above the first table"
              : "the nearest is " + nearest(entry.key, known) + ", out of " + listed(known, " and ");
      Place{reading_->plasma.file, entry.line}.refuse("unknown key ", excerpt(entry.key),
                                                      name_.empty() ? "" : " in " + name_, "; ", remedy);
    }
    entry.key = *match;  // so that it is written back as external-E
  }
  for (const Key& key : keys) {
    const Value value = (*this)[key.name];
    value.note_line();
    reading_->known_keys.insert(key.name);
    key.read(value);
  }
}

Value Value::operator[](const std::string& key) const {
  Value value = as_part_of(*this, key).as_absent();
  value.name_ = key;
  value.table_name_ = name_.empty() ? "the case" : name_;
  if (!is(Node::Kind::table)) return value;
  for (Node& entry : node_->items) {
    if (entry.key != key) continue;
    value.node_ = &entry;
    value.line_ = entry.line;
  }
  return value;
}

Value Value::as_part_of(const Value& table, const std::string& key) const {
  Value value = *this;
  value.path_ = table.path_.empty() ? key : table.path_ + "." + key;
  return value;
}

Value Value::as_absent() const {
  Value value = *this;
  value.node_ = nullptr;
  return value;
}

Value Value::item(std::size_t index) const {
  Value value = *this;
  const std::string number = std::to_string(index + 1);
  value.path_ += "[" + number + "]";
  if (!is(Node::Kind::list)) return value;
  value.node_ = &node_->items[index];
  value.line_ = value.node_->line;
  if (!value.is(Node::Kind::table)) value.name_ = "entry " + number + " of " + name_;
  return value;
}

std::vector<Value> Value::items() const {
  const std::size_t size = is(Node::Kind::list) ? node_->items.size() : node_ ? 1 : 0;
  if (size > max_list_length) {
    place().refuse("the list of ", name_, " is longer than the limit of ", max_list_length, "; shorten it");
  }
  std::vector<Value> all;
  all.reserve(size);
  for (std::size_t i = 0; i < size; ++i) all.push_back(item(i));
  return all;
}

std::string Value::text() const {
  if (!is(Node::Kind::text)) refuse("give text in \"quotes\"");
  note(node_->text);
  return node_->text;
}

std::size_t Value::index_in(const Names& names) const {
  Names quoted;
  for (const std::string& name : names) quoted.push_back('"' + name + '"');
  const std::string remedy = "give " + listed(quoted, " or ");
  if (!is(Node::Kind::text)) refuse(remedy);
  const auto match = std::find(names.begin(), names.end(), lower_case(trim(node_->text)));
  if (match == names.end()) refuse(remedy);
  return match - names.begin();
}

Formula Value::read_formula(Fallback fallback, Range range, const Names& variables) const {
  const Fallback number = is(Node::Kind::number) ? parse_number(node_->text) : node_ ? Fallback() : fallback;
  if (!number && !is(Node::Kind::text)) refuse("give a number, or a formula in \"quotes\"");
  Formula result = number ? Formula(*number, origin(variables))
                          : Formula(node_->text, reading_->plasma.constants, origin(variables));
  if (result.is_constant()) {
    const double value = result({});
    if (range == Range::positive && value <= 0) result.refuse(value, {}, "give a number above zero");
    if (range == Range::non_negative && value < 0) result.refuse(value, {}, "give zero or more");
    if (range == Range::share && (value < 0 || value > 1))
      result.refuse(value, {}, "give a share from 0 to 1");
  }
  note(result.meaning());
  note_doubts(result);
  return result;
}

Formula Value::formula(Fallback fallback, Range range, const Names& more) const {
  Names variables = reading_->variables;
  variables.insert(variables.end(), more.begin(), more.end());
  return read_formula(fallback, range, variables);
}

Located<double> Value::constant(Fallback fallback, Range range) const {
  return {read_formula(fallback, range, {})({}), line_, !node_};
}

Located<long> Value::count() const {
  const std::string remedy = ttkin::detail::text("give a whole number from 1 to ", max_whole_number);
  if (!node_) refuse(remedy);
  const Formula given = read_formula({}, Range::any, {});
  const double value = given({});
  const double whole = std::round(value);
  // A formula such as 0.3/0.1 misses by a rounding error.
  if (whole < 1 || whole > max_whole_number || std::abs(value - whole) > 1e-14 * whole) {
    given.refuse(value, {}, remedy);
  }
  note(format_number(whole));
  return {static_cast<long>(whole), line_};
}

FormulaVector Value::vector() const {
  if (node_ && !(is(Node::Kind::list) && node_->items.size() == 3)) {
    refuse("give a list of three, as in [0.5, 0, 0]");
  }
  return {item(0).formula(0), item(1).formula(0), item(2).formula(0)};
}

std::array<Value, 3> Value::per_axis() const {
  if (is(Node::Kind::list) && node_->items.size() != 3) refuse("give one value, or a list of three");
  return {item(0), item(1), item(2)};
}

}  // namespace driver::reading
