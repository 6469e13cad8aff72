#include "driver/reading/formula/expression.hpp"

#include "driver/reading/formula/formula_tokens.hpp"

namespace driver::reading {
namespace {

class ExpressionBuilder {
 public:
  explicit ExpressionBuilder(const std::vector<Token>& tokens) : tokens_(tokens) {}

  Expression run() && {
    choice();
    return std::move(all_);
  }

 private:
  using Kind = Operation::Kind;

  struct Infix {
    std::string_view symbol;
    int precedence;
    Kind kind;
    bool swaps = false;
  };

  static constexpr int power_precedence = 6;

  const Infix* next_infix() const {
    static constexpr Infix all[]{{"||", 1, Kind::either},
                                 {"&&", 2, Kind::both},
                                 {"<", 3, Kind::less},
                                 {">", 3, Kind::less, true},
                                 {"<=", 3, Kind::at_most},
                                 {">=", 3, Kind::at_most, true},
                                 {"==", 3, Kind::equal},
                                 {"!=", 3, Kind::unequal},
                                 {"+", 4, Kind::add},
                                 {"-", 4, Kind::subtract},
                                 {"*", 5, Kind::multiply},
                                 {"/", 5, Kind::divide},
                                 {"^", power_precedence, Kind::power}};
    for (const Infix& infix : all) {
      if (next_is(infix.symbol)) return &infix;
    }
    return nullptr;
  }

  bool next_is(std::string_view symbol) const {
    return next_ < tokens_.size() && tokens_[next_].text == symbol;
  }

  bool takes(std::string_view symbol) {
    if (!next_is(symbol)) return false;
    ++next_;
    return true;
  }

  std::size_t choice() {
    const std::size_t condition = chain(1);
    if (!takes("?")) return condition;
    const std::size_t yes = choice();
    takes(":");
    return add(Kind::choose, {condition, yes, choice()});
  }

  /// Operands joined by operators of this precedence or a higher one. Powers group from the right.
  std::size_t chain(int least) {
    std::size_t left = operand();
    for (const Infix* infix = next_infix(); infix && infix->precedence >= least; infix = next_infix()) {
      ++next_;
      const std::size_t right = chain(std::min(infix->precedence + 1, power_precedence));
      left = infix->swaps ? add(infix->kind, {right, left}) : add(infix->kind, {left, right});
    }
    return left;
  }

  std::size_t operand() {
    if (takes("-")) return add(Kind::negate, {chain(power_precedence)});
    if (takes("+")) return chain(power_precedence);
    if (takes("(")) {
      const std::size_t inner = choice();
      takes(")");
      return inner;
    }
    const Token& token = tokens_.at(next_++);
    if (token.kind == Token::Kind::function) return call(formula_functions().at(token.text));
    Operation leaf{Kind::number, {}, token.value};
    if (token.kind == Token::Kind::name) {
      leaf = {Kind::variable, {variable_number(token.text)}};
      leaf.uses.set(leaf.operands[0]);
    }
    all_.push_back(leaf);
    return all_.size() - 1;
  }

  /// max(a, b, c) becomes max(max(a, b), c).
  std::size_t call(const Function& function) {
    takes("(");
    std::size_t result = choice();
    if (std::holds_alternative<Unary>(function.value)) result = add(Kind::call, {result}, &function);
    while (takes(",")) result = add(Kind::call, {result, choice()}, &function);
    takes(")");
    return result;
  }

  std::size_t add(Kind kind, std::initializer_list<std::size_t> operands,
                  const Function* function = nullptr) {
    Operation operation{kind, {}, 0, function};
    std::copy(operands.begin(), operands.end(), operation.operands.begin());
    for (const std::size_t i : operands) {
      operation.uses |= all_[i].uses;
      operation.couples = operation.couples || all_[i].couples;
    }
    if (!is_linear(operation) && operation.uses_time() && operation.uses_more_than_time())
      operation.couples = true;
    all_.push_back(operation);
    return all_.size() - 1;
  }

  bool is_linear(const Operation& operation) const {
    const auto is_constant = [&](int i) { return all_[operation.operands[i]].uses.none(); };
    if (operation.kind == Kind::multiply) return is_constant(0) || is_constant(1);
    if (operation.kind == Kind::divide) return is_constant(1);
    return operation.kind == Kind::negate || operation.kind == Kind::add || operation.kind == Kind::subtract;
  }

  const std::vector<Token>& tokens_;
  std::size_t next_ = 0;
  Expression all_;
};

}  // namespace

Expression expression_of(const std::vector<Token>& tokens) { return ExpressionBuilder(tokens).run(); }

}  // namespace driver::reading
