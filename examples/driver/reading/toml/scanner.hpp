#pragma once

#include "driver/reading/toml/case_words.hpp"

namespace driver {

inline std::string_view line_of(std::string_view text, int line) {
  for (int i = 1; i < line; ++i) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

/// The length of the quoted string that text starts with, or npos if it is not closed.
inline std::size_t quoted_length(std::string_view text) {
  const char quote = text[0];
  bool escaped = false;
  for (std::size_t i = 1; i < text.size() && text[i] != '\n'; ++i) {
    if (text[i] == quote && !escaped) return i + 1;
    escaped = quote == '"' && text[i] == '\\' && !escaped;
  }
  return npos;
}

/// A cursor that copies strings and bare words as standard TOML.
class TomlScanner {
 protected:
  /// `quotable` says in messages what may stand in quotes.
  TomlScanner(std::string_view text, std::string_view name, std::string_view quotable)
      : rest_(text), place_{name, 1}, quotable_(quotable) {}

  void copy_string() {
    const std::size_t length = quoted_length(rest_);
    if (length == npos) {
      place_.refuse(key_, " is ", excerpt(up_to("\n")),
                    " with no closing quote; add it, and put a path with backslashes in 'single quotes'");
    }
    const std::string_view quoted = take(length);
    if (quoted.find(unknown_character) != npos) {
      place_.refuse(key_, " is ", excerpt(quoted), " in an unknown code page; save the file as UTF-8");
    }
    toml_ += quoted;
  }

  std::string standard_word(std::string_view word) const {
    if (const auto number = toml_number(word)) return *number;
    const std::string lower = lower_case(word);
    if (lower == "true" || lower == ".true.") return "true";
    if (lower == "false" || lower == ".false.") return "false";
    if (word.find(',') != npos) {
      place_.refuse(key_, " is ", excerpt(word), "; write a number with a decimal point and no comma, ",
                    "as in 0.5, and a list in brackets, as in [5, 3]");
    }
    // Left to toml++: 1_000, 0x10 and the like.
    const bool toml_only = word.find_first_not_of("0123456789_+-.eE") == npos && word.find('_') != npos;
    const bool has_base = word.size() > 2 && word[0] == '0' && word.find_first_of("xob", 1) == 1 &&
                          lower.find_first_not_of("0123456789abcdef_", 2) == npos;
    if (toml_only || has_base) return std::string(word);
    place_.refuse(key_, " is ", excerpt(word), "; give a finite number such as 1.5e-3, true or false, or ",
                  quotable_, " in straight \"quotes\"");
  }

  /// Also skips a comment, up to the end of its line.
  void skip_blanks() {
    while (const std::size_t length = leading_blank(rest_)) take(length);
    if (next_is("#")) take(up_to("\n").size());
  }

  bool next_is(std::string_view any_of) const { return !rest_.empty() && any_of.find(rest_[0]) != npos; }

  std::string_view up_to(std::string_view any_of) const {
    return rest_.substr(0, rest_.find_first_of(any_of));
  }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return taken;
  }

  std::string_view rest_;
  Place place_;
  std::string_view quotable_;
  std::string key_;
  std::string toml_;
};

}  // namespace driver
