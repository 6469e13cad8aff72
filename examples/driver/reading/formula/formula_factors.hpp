#pragma once

#include "driver/reading/formula/formula_tokens.hpp"

namespace driver::reading {

inline bool is_velocity(const Token& token) {
  return token.kind == Token::Kind::name && variable_number(token.text) >= first_velocity_variable;
}

/// The factors of a product, each with the * or / before it. Any other formula is one factor.
inline std::vector<std::vector<Token>> factors_of(const std::vector<Token>& tokens) {
  const Token times{Token::Kind::symbol, "*"};
  std::vector<std::vector<Token>> factors{{times}};
  int depth = 0;
  bool follows_operand = false;
  for (const Token& token : tokens) {
    const std::string symbol = token.kind == Token::Kind::symbol ? token.text : "";
    if (depth == 0 && follows_operand && symbol != "^") {
      if (symbol != "*" && symbol != "/") {
        factors = {{times, {Token::Kind::symbol, "("}}};
        factors[0].insert(factors[0].end(), tokens.begin(), tokens.end());
        factors[0].push_back({Token::Kind::symbol, ")"});
        return factors;
      }
      factors.emplace_back();
    }
    factors.back().push_back(token);
    depth += symbol == "(" ? 1 : symbol == ")" ? -1 : 0;
    follows_operand = symbol == ")" || token.kind == Token::Kind::number || token.kind == Token::Kind::name;
  }
  return factors;
}

/// The product of the factors that use a velocity, or of the others.
inline std::vector<Token> product_of(const std::vector<Token>& tokens, bool with_velocity) {
  std::vector<Token> product{{Token::Kind::number, "1", 1}};
  for (const std::vector<Token>& factor : factors_of(tokens)) {
    if (std::any_of(factor.begin(), factor.end(), is_velocity) == with_velocity)
      product.insert(product.end(), factor.begin(), factor.end());
  }
  return product;
}

}  // namespace driver::reading
