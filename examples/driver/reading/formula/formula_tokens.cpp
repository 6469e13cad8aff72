#include "driver/reading/formula/formula_tokens.hpp"

#include "driver/reading/text/names.hpp"

namespace driver::reading {
namespace {

/// The text with ASCII for the signs that come with pasted formulas.
std::string ascii_formula(std::string_view typed) {
  constexpr std::pair<std::string_view, std::string_view> spellings[]{
      {"**", "^"},      {"\n", " "},      {"\u2212", "-"},  {"\u2013", "-"},
      {"\u00D7", "*"},  {"\u00B7", "*"},  {"\u22C5", "*"},  {"\u00F7", "/"},
      {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}, {"\u03C0", " pi "}};
  std::string plain;
  while (!typed.empty()) {
    std::pair<std::string_view, std::string_view> next{typed.substr(0, 1), typed.substr(0, 1)};
    if (const std::size_t length = leading_blank(typed)) next = {typed.substr(0, length), " "};
    for (const auto& spelling : spellings) {
      if (starts_with(typed, spelling.first)) next = spelling;
    }
    plain += next.second;
    typed.remove_prefix(next.first.size());
  }
  return plain;
}

std::size_t number_length(std::string_view rest) {
  const auto end_of = [&](const char* characters, std::size_t from) {
    return std::min(rest.find_first_not_of(characters, from), rest.size());
  };
  const std::size_t mantissa = end_of("0123456789.", 0);
  if (rest.find_first_of("eEdD", mantissa) != mantissa) return mantissa;
  const std::size_t digits = mantissa + (rest.find_first_of("+-", mantissa) == mantissa + 1 ? 2 : 1);
  return digits < rest.size() && is_digit(rest[digits]) ? end_of("0123456789", digits) : mantissa;
}

class Tokeniser {
 public:
  Tokeniser(std::string_view typed, const FormulaOrigin& origin) : typed_(typed), origin_(origin) {}

  std::vector<Token> run() && {
    if (typed_.size() > max_formula_bytes) {
      refuse(ttkin::detail::text("it is longer than the limit of ", max_formula_bytes,
                                 " bytes; move parts to [constants]"));
    }
    const std::string plain = ascii_formula(typed_);
    for (rest_ = trim(plain); !rest_.empty();) {
      const bool follows_blank = rest_[0] == ' ';
      rest_ = trim(rest_);
      add(next());
      tokens_.back().follows_blank = follows_blank;
    }
    if (tokens_.empty()) refuse("it is empty; give a number or a formula");
    if (brackets_.size() > 1) refuse("a ( is not closed; add its )");
    require_paired_conditions();
    return std::move(tokens_);
  }

 private:
  struct Bracket {
    bool holds_arguments = false;
    bool has_comparison = false;  // since the last && || ? : or comma
    int open_conditions = 0;      // each ? that still lacks its :
  };

  [[noreturn]] void refuse(const std::string& fault) const { refuse_formula(typed_, origin_, fault); }

  std::string take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return std::string(taken);
  }

  Token next() {
    if (is_digit(rest_[0]) || rest_[0] == '.') {
      const std::string word = take(number_length(rest_));
      const std::optional<double> number = parse_number(word);
      if (!number) refuse(excerpt(word) + " is not a number in the range of a double; write one as 1.5e-3");
      return {Token::Kind::number, word, *number};
    }
    if (is_name_character(rest_[0])) {
      const std::string word =
          take(std::find_if_not(rest_.begin(), rest_.end(), is_name_character) - rest_.begin());
      return {starts_with(trim(rest_), "(") ? Token::Kind::function : Token::Kind::name, word};
    }
    for (const std::string_view symbol :
         {"<=", ">=", "==", "!=", "&&", "||", "<", ">", "+", "-", "*", "/", "^", "(", ")", "?", ":", ","}) {
      if (starts_with(rest_, symbol)) return {Token::Kind::symbol, take(symbol.size())};
    }
    if (rest_[0] == '=') refuse("= would assign; compare with ==, and define names in [constants]");
    refuse("it cannot be read from " + excerpt(rest_) +
           " on; use numbers, names, ( ), + - * / ^, comparisons, && || and c ? a : b");
  }

  void add(Token token) {
    if (!tokens_.empty()) {
      const Token& last = tokens_.back();
      const bool ended =
          last.kind == Token::Kind::number || last.kind == Token::Kind::name || last.text == ")";
      if (ended && (token.kind != Token::Kind::symbol || token.text == "(")) {
        refuse("an operator is missing between " + excerpt(last.text) + " and " + excerpt(token.text) +
               "; write a product with *, and a function's argument in brackets");
      }
    }
    if (token.kind == Token::Kind::symbol) follow(token.text);
    tokens_.push_back(std::move(token));
  }

  /// A condition must end within its own brackets or argument.
  void require_paired_conditions() const {
    if (brackets_.back().open_conditions != 0) refuse("its ? and : do not pair up; write condition ? a : b");
  }

  void follow(const std::string& symbol) {
    Bracket& bracket = brackets_.back();
    if (symbol == "?") ++bracket.open_conditions;
    if (symbol == ":") --bracket.open_conditions;
    if (bracket.open_conditions < 0 || symbol == ")" || symbol == ",") require_paired_conditions();
    if (symbol == "(") {
      if (brackets_.size() > max_formula_depth) {
        refuse(ttkin::detail::text("its brackets nest deeper than the limit of ", max_formula_depth,
                                   "; simplify it"));
      }
      brackets_.push_back({!tokens_.empty() && tokens_.back().kind == Token::Kind::function});
    } else if (symbol == ")") {
      if (brackets_.size() == 1) refuse("a ) has no (; remove it, or add its (");
      brackets_.pop_back();
    } else if (symbol == "," && !bracket.holds_arguments) {
      refuse("a comma may only part a function's arguments; write a number with a decimal point, as in 0.5");
    } else if (symbol.find_first_of("<>=") != npos) {
      // 0 < x < 1 would compare the first answer, 0 or 1, with 1.
      if (bracket.has_comparison) refuse("it chains comparisons; write a < x && x < b");
      bracket.has_comparison = true;
    } else if (symbol.find_first_of("&|?:,") != npos) {
      bracket.has_comparison = false;
    }
  }

  std::string_view typed_;
  const FormulaOrigin& origin_;
  std::string_view rest_;
  std::vector<Token> tokens_;
  std::vector<Bracket> brackets_ = std::vector<Bracket>(1);
};

}  // namespace

std::vector<Token> tokenise(std::string_view text, const FormulaOrigin& origin) {
  return Tokeniser(text, origin).run();
}

std::optional<std::string> decimal_comma_in(const std::vector<Token>& tokens) {
  struct Call {
    int commas = 0;
    std::optional<std::string> suspect;
  };
  std::vector<Call> calls;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].text == "(") calls.emplace_back();
    if (tokens[i].text == ")") calls.pop_back();
    if (tokens[i].text != ",") continue;
    const Token &whole = tokens[i - 1], &fraction = tokens[i + 1];
    const bool is_glued = !tokens[i].follows_blank && !fraction.follows_blank;
    Call& call = calls.back();
    if (!call.suspect && is_glued && std::all_of(whole.text.begin(), whole.text.end(), is_digit) &&
        is_digit(fraction.text[0]) && fraction.text.find('.') == npos) {
      call.suspect = whole.text + "," + fraction.text;
    }
    if (++call.commas >= 2 && call.suspect) return call.suspect;
  }
  return std::nullopt;
}

void refuse_formula(std::string_view text, const FormulaOrigin& origin, const std::string& fault) {
  Place{origin.file, origin.line}.refuse(origin.key, " is ", excerpt(text), ", but ", fault);
}

}  // namespace driver::reading
