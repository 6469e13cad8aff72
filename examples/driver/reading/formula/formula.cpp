#include "driver/reading/formula/formula.hpp"

#include <array>
#include <atomic>
#include <thread>
#include <utility>

#include <muParser.h>

#include "driver/reading/formula/formula_names.hpp"

namespace driver {
namespace reading {

inline constexpr std::array variable_members{&Variables::x, &Variables::y, &Variables::z,
                                             &Variables::t, &Variables::n, &Variables::T};

/// One thread's parser of one formula: muParser keeps its variables and its stack in the parser.
struct alignas(64) ThreadParser {
  explicit ThreadParser(const std::vector<Token>& tokens) {
    // It would turn (x - a)*b into b*x - a*b, which rounds otherwise, and take 0.5 && 1 for false.
    parser.EnableOptimizer(false);
    parser.ClearFun();
    for (std::size_t i = 0; i < variable_members.size(); ++i) {
      parser.DefineVar(std::string(1, variable_letters[i]), &(at.*variable_members[i]));
    }
    std::string expression;
    for (const Token& token : tokens) {
      // Numbers go in by name, so that no locale has a say.
      const bool is_number = token.kind == Token::Kind::number;
      const std::string word = is_number ? "k" + std::to_string(parser.GetConst().size()) : token.text;
      if (is_number) parser.DefineConst(word, token.value);
      if (token.kind == Token::Kind::function) {
        std::visit([&](auto function) { parser.DefineFun(word, function); }, formula_functions().at(word));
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
  std::unique_ptr<reading::ThreadParsers> parsers;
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
    if (token.kind == reading::Token::Kind::name) used_.set(variable_letters.find(token.text));
  }
  try {
    // muParser parses at the first evaluation.
    value_ = reading::ThreadParser(shared.tokens).parser.Eval();
  } catch (const mu::ParserError& error) {
    reading::refuse_formula(text, shared.origin, reading::grammar_fault(error));
  }
  if (!is_constant()) {
    shared.parsers = std::make_unique<reading::ThreadParsers>();
  } else if (!std::isfinite(value_)) {
    refuse(value_, {}, "give a formula whose value is finite");
  }
}

double Formula::evaluate(const Variables& at) const {
  reading::ThreadParser& mine = shared_->parsers->mine(shared_->tokens);
  mine.at = at;
  const double value = mine.parser.Eval();
  if (!std::isfinite(value)) refuse(value, at, "give a formula whose value is finite there");
  return value;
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

void Formula::refuse(double value, const Variables& at, std::string_view remedy) const {
  std::string point;
  for (std::size_t i = 0; i < variable_letters.size() && !is_constant(); ++i) {
    if (origin().variables.find(variable_letters[i]) == npos) continue;
    point += ttkin::detail::text(point.empty() ? " at " : ", ", variable_letters[i], " = ",
                                 at.*reading::variable_members[i]);
  }
  const std::string formula = shared_->text.empty() ? "" : " = " + excerpt(shared_->text);
  Place{origin().file, origin().line}.refuse(origin().key, formula, " is ",
                                             std::isnan(value) ? "not a number" : format_number(value), point,
                                             "; ", remedy);
}

}  // namespace driver
