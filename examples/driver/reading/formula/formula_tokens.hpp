#pragma once

#include <vector>

#include "driver/reading/formula/formula.hpp"

namespace driver::reading {

struct Token {
  enum class Kind { number, name, function, symbol };
  Kind kind;
  std::string text;  ///< in muParser's spelling; a number as it was typed
  double value = 0;  ///< of a number
};

/// Splits a formula as people type it. Refuses bad characters, brackets and commas, a missing operator, and
/// what muParser would take in an unmeant sense. The rest of the grammar is left to muParser.
std::vector<Token> tokenise(std::string_view text, const FormulaOrigin& origin);

[[noreturn]] void refuse_formula(std::string_view text, const FormulaOrigin& origin,
                                 const std::string& fault);

}  // namespace driver::reading
