#pragma once

#include <vector>

#include "driver/reading/formula/formula_functions.hpp"
#include "driver/reading/formula/variables.hpp"

namespace driver::reading {

struct Token;

/// One operation of a formula. Its operands are earlier ones.
struct Operation {
  enum class Kind {
    number,
    variable,
    negate,
    add,
    subtract,
    multiply,
    divide,
    power,
    less,
    at_most,
    equal,
    unequal,
    both,
    either,
    choose,
    call
  };

  Kind kind = Kind::number;
  std::array<std::size_t, 3> operands{};  ///< or the number of the variable
  double number = 0;
  const Function* function = nullptr;

  VariableSet uses{};
  /// Its rate of change in time depends on the place or the gas: x*t, but not x + t.
  bool couples = false;

  bool uses_time() const { return uses[time_variable]; }
  bool uses_more_than_time() const { return uses.count() > (uses_time() ? 1U : 0U); }
  bool is_condition() const { return kind >= Kind::less && kind <= Kind::choose; }
};

/// A formula's structure, which muParser does not tell. The last operation gives the result.
using Expression = std::vector<Operation>;

/// From resolved tokens whose grammar muParser has accepted.
Expression expression_of(const std::vector<Token>& tokens);

}  // namespace driver::reading
