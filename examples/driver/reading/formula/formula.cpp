#include "driver/reading/formula/formula.hpp"

#include <array>
#include <atomic>
#include <thread>
#include <utility>

#include <muParser.h>

#include "driver/reading/formula/formula_factors.hpp"
#include "driver/reading/formula/formula_names.hpp"

namespace driver {
namespace reading {

/// One thread's parser of one formula: muParser keeps its variables and its stack in the parser.
struct alignas(64) ThreadParser {
  explicit ThreadParser(const std::vector<Token>& tokens) {
    // It would turn (x - a)*b into b*x - a*b, which rounds otherwise, and take 0.5 && 1 for false.
    parser.EnableOptimizer(false);
    parser.ClearFun();
    for (std::size_t i = 0; i < variable_names.size(); ++i)
      parser.DefineVar(std::string(variable_names[i]), &at[i]);
    std::string expression;
    for (const Token& token : tokens) {
      // Numbers go in by name, so that no locale has a say.
      const bool is_number = token.kind == Token::Kind::number;
      const std::string word = is_number ? "k" + std::to_string(parser.GetConst().size()) : token.text;
      if (is_number) parser.DefineConst(word, token.value);
      if (token.kind == Token::Kind::function) {
        std::visit([&](auto function) { parser.DefineFun(word, function); },
                   formula_functions().at(word).value);
      }
      // The space keeps two operators from being read as one.
      expression += token.kind == Token::Kind::symbol ? word + " " : word;
    }
    parser.SetExpr(expression);
  }

  std::thread::id owner = std::this_thread::get_id();
  ThreadParser* next = nullptr;
  Variables at;
  mu::Parser parser;
};

/// The parsers of all threads, in lists that only grow and so need no lock.
class ThreadParsers {
 public:
  ThreadParsers() = default;
  ThreadParsers(const ThreadParsers&) = delete;
  ThreadParsers& operator=(const ThreadParsers&) = delete;

  ~ThreadParsers() {
    for (ThreadParser* parser : lists_) {
      while (parser) delete std::exchange(parser, parser->next);
    }
  }

  ThreadParser& mine(const std::vector<Token>& tokens) {
    const std::thread::id me = std::this_thread::get_id();
    std::atomic<ThreadParser*>& list = lists_[std::hash<std::thread::id>{}(me) % lists_.size()];
    for (ThreadParser* parser = list; parser; parser = parser->next) {
      if (parser->owner == me) return *parser;
    }
    auto* const added = new ThreadParser(tokens);
    while (!list.compare_exchange_weak(added->next, added)) {
    }
    return *added;
  }

 private:
  std::array<std::atomic<ThreadParser*>, 256> lists_{};
};

/// muParser's own words would quote the rewritten formula.
inline std::string grammar_fault(const mu::ParserError& error) {
  switch (error.GetCode()) {
    case mu::ecTOO_MANY_PARAMS:
      return error.GetToken() + " has too many arguments; remove some, and write decimals with a point";
    case mu::ecTOO_FEW_PARAMS: return error.GetToken() + " has too few arguments; add the missing one";
    case mu::ecUNEXPECTED_EOF: return "it ends too early; add the last operand";
    default: return "an operator lacks an operand; add it, and put brackets round a sign after a sign";
  }
}

}  // namespace reading

struct Formula::Shared {
  FormulaOrigin origin;
  std::string text;  // empty for a plain number
  std::vector<reading::Token> tokens;
  reading::Expression expression;
  std::unique_ptr<reading::ThreadParsers> parsers;

  bool has_conditions = false;
  std::atomic<bool> is_undecided{false};
  Variables undecided_at;

  /// muParser takes a comparison with what is not a number for false, and says nothing.
  void watch_conditions(const Variables& at) {
    if (!has_conditions || is_undecided) return;
    if (bounds_of(expression, region_at(at)).is_undecided && !is_undecided.exchange(true)) undecided_at = at;
  }
};

Formula::Formula(double value, FormulaOrigin origin) : shared_(std::make_shared<Shared>()), value_(value) {
  shared_->origin = std::move(origin);
  if (!std::isfinite(value)) refuse(value, {}, "give a finite number");
}

Formula::Formula(std::string_view text, const FormulaConstants& constants, FormulaOrigin origin)
    : Formula(0, std::move(origin)) {
  Shared& shared = *shared_;
  shared.text = text;
  shared.tokens = reading::tokenise(text, shared.origin);
  for (reading::Token& token : shared.tokens) {
    const std::string fault = reading::resolve(token, constants, shared.origin);
    if (!fault.empty()) reading::refuse_formula(text, shared.origin, fault);
  }
  compile();
}

Formula Formula::factor(bool with_velocity) const {
  if (shared_->tokens.empty()) return with_velocity ? Formula(1, origin()) : *this;
  Formula part(0, origin());
  part.shared_->text = shared_->text;
  part.shared_->tokens = reading::product_of(shared_->tokens, with_velocity);
  part.compile();
  return part;
}

void Formula::compile() {
  Shared& shared = *shared_;
  for (const reading::Token& token : shared.tokens) {
    if (token.kind == reading::Token::Kind::name) used_.set(variable_number(token.text));
  }
  try {
    // muParser parses at the first evaluation.
    value_ = reading::ThreadParser(shared.tokens).parser.Eval();
  } catch (const mu::ParserError& error) {
    reading::refuse_formula(shared.text, shared.origin, reading::grammar_fault(error));
  }
  shared.expression = reading::expression_of(shared.tokens);
  shared.has_conditions = std::any_of(shared.expression.begin(), shared.expression.end(),
                                      [](const reading::Operation& one) { return one.is_condition(); });
  if (is_constant()) shared.watch_conditions({});
  if (!is_constant()) {
    shared.parsers = std::make_unique<reading::ThreadParsers>();
  } else if (!std::isfinite(value_)) {
    refuse(value_, {}, "give a formula whose value is finite");
  }
}

double Formula::unchecked(const Variables& at) const {
  if (is_constant()) return value_;
  reading::ThreadParser& mine = shared_->parsers->mine(shared_->tokens);
  mine.at = at;
  return mine.parser.Eval();
}

double Formula::evaluate(const Variables& at) const {
  const double value = unchecked(at);
  if (!std::isfinite(value)) refuse(value, at, "give a formula whose value is finite there");
  shared_->watch_conditions(at);
  return value;
}

Bounds Formula::bounds(const Region& region) const {
  return shared_->expression.empty() ? Bounds{{value_, value_}} : bounds_of(shared_->expression, region);
}

const FormulaOrigin& Formula::origin() const { return shared_->origin; }

std::string Formula::meaning() const {
  if (is_constant()) return format_number(value_);
  std::string all;
  for (const reading::Token& token : shared_->tokens) {
    all += token.kind == reading::Token::Kind::number ? "[" + format_number(token.value) + "]" : token.text;
  }
  return all;
}

std::vector<std::string> Formula::constants() const {
  std::vector<std::string> names;
  for (const reading::Token& token : shared_->tokens) {
    if (token.is_constant()) names.push_back(token.text);
  }
  return names;
}

std::optional<std::string> Formula::comma_warning() const {
  const std::optional<std::string> typed = reading::decimal_comma_in(shared_->tokens);
  if (!typed) return std::nullopt;
  std::string meant = *typed;
  meant[meant.find(',')] = '.';
  return remark("takes " + *typed + " for two arguments; if you mean " + meant +
                ", write that, and otherwise put a space after the comma");
}

bool Formula::has_conditions() const { return shared_->has_conditions; }

std::optional<Variables> Formula::undecided_at() const {
  return shared_->is_undecided ? std::optional(shared_->undecided_at) : std::nullopt;
}

std::string Formula::condition_warning(const std::optional<Variables>& at) const {
  return remark("has a condition that is not a number" + (at ? point(*at) : " in some cell") +
                ", so the branch that it takes there is arbitrary; first rule such points out, as in "
                "x > 0 && log(x) < 1");
}

std::string Formula::remark(const std::string& words) const {
  const std::string formula = shared_->text.empty() ? "" : " = " + excerpt(shared_->text);
  return Place{origin().file, origin().line}.remark(origin().key, formula, " ", words);
}

std::string Formula::point(const Variables& at) const {
  std::string words;
  if (is_constant()) return words;
  for (const std::string& name : origin().variables) {
    const std::size_t i = variable_number(name);
    if (i < first_partner_variable || used_[i])
      words += ttkin::detail::text(words.empty() ? " at " : ", ", name, " = ", at[i]);
  }
  return words;
}

void Formula::refuse(double value, const Variables& at, std::string_view remedy) const {
  throw ttkin::InvalidInput(
      remark(ttkin::detail::text("is ", std::isnan(value) ? "not a number" : format_number(value),
                                 origin().is_default ? " by default" : "", point(at), "; ", remedy)));
}

}  // namespace driver
