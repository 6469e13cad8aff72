#include "driver/reading/formula/formula_names.hpp"
#include "driver/reading/plasma/case_tables.hpp"
#include "driver/reading/toml/case_words.hpp"

namespace driver::reading {
namespace {

void check_constant_name(const Value& table, const std::string& name, const Names& flag_names) {
  const Value value = table[name];
  if (is_digit(name[0]) || name.size() > max_name_length ||
      !std::all_of(name.begin(), name.end(), is_name_character)) {
    if (is_among(name, flag_names)) value.refuse("it is a flag, so move it above the first table");
    value.place().refuse(excerpt(name), " cannot name a constant; use at most ", max_name_length,
                         " letters, digits and _, with no digit first");
  }
  if (name == "units" && value.is(Node::Kind::text) && value.node().text == "SI" && !table["SI"].is_given())
    value.refuse("move it above the first table");
  // A constant hides the partner's variable, or the velocity, of its name.
  const char* clash = variable_number(name) < first_partner_variable ? "a variable"
                      : formula_functions().count(name) != 0         ? "a function"
                      : name == "pi"                                 ? "built in"
                                                                     : nullptr;
  if (clash) value.place().refuse(name, " is ", clash, " in formulas; give the constant another name");
}

/// The constants that a definition uses.
Names needs_of(const Value& value, const FormulaConstants& constants) {
  Names needs;
  if (!value.is(Node::Kind::text)) return needs;
  for (const Token& token : tokenise(value.node().text, value.origin({}))) {
    if (token.kind == Token::Kind::name && constants.count(token.text) != 0) needs.push_back(token.text);
  }
  return needs;
}

/// Depth first, without recursion. A constant is NaN until it has been evaluated.
void evaluate_constant(const std::string& first, const Value& table, FormulaConstants& constants) {
  Names chain{first};
  std::vector<Names> needs{needs_of(table[first], constants)};
  while (!chain.empty()) {
    if (needs.back().empty()) {
      constants[chain.back()] = table[chain.back()].constant().value;
      chain.pop_back();
      needs.pop_back();
      continue;
    }
    const std::string next = std::move(needs.back().back());
    needs.back().pop_back();
    if (!std::isnan(constants[next])) continue;
    if (is_among(next, chain)) {
      std::string cycle;
      for (auto name = std::find(chain.begin(), chain.end(), next); name != chain.end(); ++name) {
        cycle += *name + " -> ";
      }
      table[next].refuse("it depends on itself, by " + excerpt(cycle + next) + ", so give one a number");
    }
    chain.push_back(next);
    needs.push_back(needs_of(table[next], constants));
  }
}

}  // namespace

void warn_of_idle_constants(const Value& table, Reading& reading) {
  for (const auto& [name, number] : reading.plasma.constants) {
    const bool is_flag = is_among(flag_name(name), reading.flag_names);
    if (reading.used_constants.count(name) != 0 || (!is_flag && reading.known_keys.count(name) == 0))
      continue;
    reading.plasma.warnings.push_back(table[name].place().remark(
        name, " is a constant here, and nothing uses it; to set the ",
        is_flag ? "flag, move it above the first table" : "key of that name, move it to its own table"));
  }
}

void read_constants(const Value& table, Reading& reading) {
  if (!table.is_given()) return;
  if (!table.is(Node::Kind::table)) table.refuse("give one table, [constants], of name = value");
  const std::vector<Node>& definitions = table.node().items;
  if (definitions.size() > max_constants) {
    table.place().refuse("there are ", definitions.size(), " constants; the limit is ", max_constants);
  }
  FormulaConstants& constants = reading.plasma.constants;
  for (const Node& definition : definitions) {
    check_constant_name(table, definition.key, reading.flag_names);
    constants[definition.key] = std::nan("");
  }
  for (const Node& definition : definitions) {
    if (std::isnan(constants[definition.key])) evaluate_constant(definition.key, table, constants);
  }
}

}  // namespace driver::reading
