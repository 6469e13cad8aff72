#pragma once

#include <bitset>
#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <string_view>

namespace driver {

struct Variables {
  double x = 0, y = 0, z = 0, t = 0, n = 0, T = 0;
};

enum class Variable { x, y, z, t, n, T };

/// The variables' names, in the order of Variable.
inline constexpr std::string_view variable_letters = "xyztnT";

using FormulaConstants = std::map<std::string, double, std::less<>>;

/// Where a formula stands, and so what it may use.
struct FormulaOrigin {
  std::string file;
  int line = 0;
  std::string key;
  std::string variables;  ///< the letters of those allowed, as "xt"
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

  bool uses(Variable variable) const { return used_[static_cast<std::size_t>(variable)]; }
  bool is_constant() const { return used_.none(); }
  const FormulaOrigin& origin() const;

  /// The same for formulas that differ only in spelling, or in the names of their constants.
  std::string meaning() const;

  /// Throws ttkin::InvalidInput with the file, line, key, value, point and remedy.
  [[noreturn]] void refuse(double value, const Variables& at, std::string_view remedy) const;

 private:
  struct Shared;

  double evaluate(const Variables& at) const;

  std::shared_ptr<Shared> shared_;
  std::bitset<variable_letters.size()> used_;
  double value_ = 0;
};

}  // namespace driver
