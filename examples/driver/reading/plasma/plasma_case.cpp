#include "driver/reading/plasma/plasma_case.hpp"

#include "driver/reading/plasma/case_tables.hpp"
#include "driver/reading/toml/case_words.hpp"

namespace driver {
namespace reading {
namespace {

CaseField read_field(const Value& table) {
  using ttkin::Field;
  CaseField field;
  field.line = table.line();
  const auto in_si = [&plasma = table.plasma()](const char* constant) {
    return plasma.is_si ? plasma.constants.at(constant) : 1;
  };
  table.read_table(
      {{"solver", [&](const Value& v) { field.solver = v.choice<Field>(values_of<Field>(), Field::none); }},
       {"epsilon0", [&](const Value& v) { field.epsilon0 = v.constant(in_si("eps0"), Range::positive); }},
       {"external-E", [&](const Value& v) { field.external_e = v.vector(); }},
       {"external-B", [&](const Value& v) { field.external_b = v.vector(); }},
       {"c", [&](const Value& v) { field.light_speed = v.constant(in_si("c0"), Range::positive); }},
       {"E", [&](const Value& v) { field.starting_e = v.vector(); }},
       {"B", [&](const Value& v) { field.starting_b = v.vector(); }}});
  return field;
}

/// One value of a flag, as it would be typed on the command line.
std::string flag_word(const std::string& flag, const Value& value) {
  const Node& node = value.node();
  if (node.has_items()) value.refuse("give a number, text, true or false");
  if (node.kind != Node::Kind::text) return node.text;
  if (is_among(flag, {"t-end", "dt", "cfl", "rank-tol", "snapshot-every", "step-ends", "coulomb-interval"})) {
    return format_number(value.constant().value);
  }
  // "5,3" is the command line's way to give two ranks.
  const bool is_rank_formula = flag == "rank" && node.text.find_first_not_of("0123456789, ") != npos;
  return is_rank_formula ? std::to_string(value.count().value) : node.text;
}

CaseEntry read_flag(const Value& value) {
  if (is_text_flag(value.name()) && !value.is(Node::Kind::text)) value.refuse("give one text in \"quotes\"");
  std::string joined;
  for (const Value& item : value.items()) joined += "," + flag_word(value.name(), item);
  if (joined.empty()) value.refuse("give a value, or remove the line");
  return checked_entry(value.name(), joined.substr(1), value.place());
}

}  // namespace
}  // namespace reading

PlasmaCase read_plasma_case(std::string_view bytes, const std::string& file,
                            const std::vector<std::string>& flag_names) {
  reading::Node root = reading::parse_tree(bytes, file, "text or a formula");
  reading::Reading state{{}, flag_names, {}};
  state.flag_names.emplace_back("units");  // it stands among them
  PlasmaCase& plasma = state.plasma;
  plasma.file = file;

  const reading::Names tables{"constants", "space", "field", "species", "collisions"};
  std::vector<reading::Key> keys;
  for (const reading::Names& names : {tables, state.flag_names}) {
    for (const std::string& name : names) keys.push_back({name, reading::read_elsewhere});
  }
  const reading::Value top(state, root);
  top.read_table(keys);
  read_units(top["units"], plasma);
  read_constants(top["constants"], state);
  for (const reading::Node& node : root.items) {
    if (reading::is_among(node.key, flag_names)) plasma.flags.push_back(reading::read_flag(top[node.key]));
  }
  plasma.meaning.clear();  // constants count only through the tables that use them
  read_space(top["space"], state);
  plasma.field = reading::read_field(top["field"]);
  read_species(top["species"], plasma);
  read_collisions(top["collisions"], plasma);
  warn_of_idle_constants(top["constants"], state);

  if (plasma.is_si) plasma.tables = "units = \"SI\"\n";
  for (const reading::Node& node : root.items) {
    if (reading::is_among(node.key, tables)) plasma.tables += toml_section(node);
  }
  return std::move(plasma);
}

std::optional<std::string> table_difference(const PlasmaCase& a, const PlasmaCase& b) {
  if (a.is_si != b.is_si) return "units";
  const auto [in_a, in_b] =
      std::mismatch(a.meaning.begin(), a.meaning.end(), b.meaning.begin(), b.meaning.end());
  if (in_a == a.meaning.end() && in_b == b.meaning.end()) return std::nullopt;
  if (in_a == a.meaning.end()) return in_b->first;
  return in_b == b.meaning.end() ? in_a->first : std::min(in_a->first, in_b->first);
}

}  // namespace driver
