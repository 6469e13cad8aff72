#pragma once

#include <vector>

#include "driver/reading/formula/formula.hpp"

namespace driver::reading {

struct Token {
  enum class Kind { number, name, function, symbol };
  Kind kind;
  std::string text;  ///< in muParser's spelling; a number as it was typed
  double value = 0;  ///< of a number
  bool follows_blank = false;

  /// Once it is resolved, a constant is a number that keeps its name.
  bool is_constant() const { return kind == Kind::number && text.find_first_of("0123456789.") != 0; }
};

/// Splits a formula as people type it. Refuses bad characters, brackets and commas, a missing operator, and
/// what muParser would take in an unmeant sense. The rest of the grammar is left to muParser.
std::vector<Token> tokenise(std::string_view text, const FormulaOrigin& origin);

/// The first pair such as 0,5 in a min or max that would still have two arguments if it were 0.5. Any other
/// function has the wrong number of arguments in one of the two readings.
std::optional<std::string> decimal_comma_in(const std::vector<Token>& tokens);

[[noreturn]] void refuse_formula(std::string_view text, const FormulaOrigin& origin,
                                 const std::string& fault);

}  // namespace driver::reading
