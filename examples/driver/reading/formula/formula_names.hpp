#pragma once

#include "driver/reading/formula/formula_functions.hpp"
#include "driver/reading/formula/formula_tokens.hpp"
#include "driver/reading/text/names.hpp"

namespace driver::reading {

inline bool is_variable(std::string_view name) { return variable_number(name) < variable_names.size(); }

/// Turns a constant into its number, and a function's name into lower case. Returns the fault, if any.
inline std::string resolve(Token& token, const FormulaConstants& constants, const FormulaOrigin& origin) {
  const std::string name = token.text;
  const Functions& functions = formula_functions();
  const auto constant = constants.find(name);
  const bool is_number = constant != constants.end() || name == "pi";
  if (token.kind == Token::Kind::function) {
    token.text = lower_case(name);
    if (is_number || is_variable(name)) return name + " is not a function; write a product with *";
    if (functions.count(token.text) != 0) return "";
    Names known;
    for (const auto& function : functions) known.push_back(function.first);
    return "there is no function " + excerpt(name) + "; the nearest is " + nearest(name, known);
  }
  if (token.kind != Token::Kind::name) return "";
  if (is_number) {
    token = {Token::Kind::number, name, name == "pi" ? 3.14159265358979323846 : constant->second};
    return "";
  }
  Names known = origin.variables;
  if (is_among(name, known)) return "";
  if (is_variable(name)) {
    if (known.empty()) return "it must be constant; use only numbers and constants, not " + name;
    const bool lacks_axis = variable_number(name) < time_variable;
    return "it cannot depend on " + name + (lacks_axis ? ", as [space] has no such axis" : "") +
           "; it may use " + listed(known, " and ");
  }
  if (functions.count(name) != 0) return name + " is a function; put its argument in brackets";
  known.emplace_back("pi");
  for (const auto& other : constants) known.push_back(other.first);
  return excerpt(name) + " is unknown (the nearest name is " + nearest(name, known) +
         "); correct it, minding letter case, or define it in [constants]";
}

}  // namespace driver::reading
