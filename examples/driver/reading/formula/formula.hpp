#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "driver/reading/formula/bounds.hpp"

namespace driver {

using FormulaConstants = std::map<std::string, double, std::less<>>;

/// Where a formula stands, and so what it may use.
struct FormulaOrigin {
  std::string file;
  int line = 0;
  std::string key;
  std::vector<std::string> variables;
  bool is_default = false;  ///< the file leaves the key out
};

/// A number or a formula of a case file; see docs/cases.md. Copies are cheap and share the parsed formula.
class Formula {
 public:
  Formula() : Formula(0, {}) {}
  Formula(double value, FormulaOrigin origin);

  /// Throws ttkin::InvalidInput if the text does not parse, or is constant and not finite.
  Formula(std::string_view text, const FormulaConstants& constants, FormulaOrigin origin);

  /// Any threads may call this at once: it takes no lock, and allocates only in each thread's first call.
  /// Throws ttkin::InvalidInput if the value is not finite.
  double operator()(const Variables& at) const { return is_constant() ? value_ : evaluate(at); }

  /// The same, whether it is finite or not.
  double unchecked(const Variables& at) const;

  Bounds bounds(const Region& region) const;

  bool uses(Variable variable) const { return used_[static_cast<std::size_t>(variable)]; }
  bool uses_gas() const {
    return uses(Variable::n) || uses(Variable::T) || uses(Variable::n2) || uses(Variable::T2);
  }
  bool is_constant() const { return used_.none(); }
  const FormulaOrigin& origin() const;

  /// The product of its factors that use v1, v2 or v3, or of the others. Messages still quote the whole.
  Formula factor(bool with_velocity) const;

  /// The same for formulas that differ only in spelling, or in the names of their constants.
  std::string meaning() const;

  /// The names of the constants that it uses.
  std::vector<std::string> constants() const;

  /// If a comma between two arguments may be meant as a decimal mark.
  std::optional<std::string> comma_warning() const;

  bool has_conditions() const;
  /// The first point so far at which the value followed from a condition that is not a number. No other
  /// thread may evaluate the formula meanwhile.
  std::optional<Variables> undecided_at() const;
  std::string condition_warning(const std::optional<Variables>& at) const;

  /// The file, line, key and formula, and then these words.
  std::string remark(const std::string& words) const;
  /// " at x = 1, t = 0", of the variables that it may use.
  std::string point(const Variables& at) const;

  /// Throws ttkin::InvalidInput with the file, line, key, value, point and remedy.
  [[noreturn]] void refuse(double value, const Variables& at, std::string_view remedy) const;

 private:
  struct Shared;

  /// From its resolved tokens.
  void compile();
  double evaluate(const Variables& at) const;

  std::shared_ptr<Shared> shared_;
  VariableSet used_;
  double value_ = 0;
};

}  // namespace driver
