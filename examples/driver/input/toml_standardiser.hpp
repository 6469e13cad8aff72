#pragma once

#include <map>

#include "driver/input/case_words.hpp"

namespace driver {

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

/// Respells bare numbers and booleans as TOML wants them, drops comments, and keeps the line numbers.
/// It refuses all but flat `key = value` itself: toml++ gives no remedies, and its version 3.3 has
/// undefined behaviour where it asks whether a non-ASCII letter is a blank, as in multi-line strings.
class Standardiser {
 public:
  Standardiser(std::string_view text, std::string_view name) : rest_(text), place_{name, 1} {}

  std::string run() && {
    while (skip_blanks_and_lines(), !rest_.empty()) copy_entry();
    return std::move(toml_);
  }

 private:
  void copy_entry() {
    copy_key();
    skip_blanks();
    if (next_is("[")) {
      copy_array();
    } else {
      copy_scalar("#\n");
    }
    skip_blanks();
    if (!rest_.empty() && !next_is("\n")) {
      place_.refuse(excerpt(up_to("\n")), " follows the value of ", key_,
                    "; write one key = value per line, and start a remark with #");
    }
  }

  void copy_key() {
    const std::string_view line = up_to("\n");
    if (next_is("[")) {
      place_.refuse(excerpt(line), " starts a table, but a case file is flat; remove this line");
    }
    std::string_view key = trim(take(up_to("=#\n").size()));
    if (!next_is("=")) place_.refuse(excerpt(line), " has no =; write key = value, or start a remark with #");
    take(1);
    if (key.size() >= 2 && key[0] == key.back() && (key[0] == '"' || key[0] == '\'')) {
      key = key.substr(1, key.size() - 2);
    }
    key_ = flag_name(key);
    if (!is_flag_name(key_)) {
      place_.refuse(excerpt(key), " is not a key; use the name of a flag, as in t-end = 20");
    }
    const auto [first, is_new] = lines_.emplace(key_, place_.line);
    if (!is_new) place_.refuse(excerpt(key), " repeats ", key_, " of line ", first->second, "; keep one");
    toml_ += key_ + " = ";
  }

  void copy_array() {
    const Place opening = place_;
    if (is_text_flag(key_)) opening.refuse(key_, " is the list ", excerpt(up_to("\n")), "; give one text");
    toml_ += take(1);
    do {
      skip_blanks_and_lines();
      copy_scalar(",]#\n");
      skip_blanks_and_lines();
      if (!next_is(",]")) opening.refuse("the list of ", key_, " lacks a comma or its ]; write it as [5, 3]");
      if (next_is(",")) toml_ += take(1);
      skip_blanks_and_lines();
    } while (!next_is("]"));
    toml_ += take(1);
  }

  void copy_scalar(std::string_view ends) {
    if (next_is("\"'")) return copy_string();
    const std::string_view word = trim(take(up_to(ends).size()));
    if (word.empty()) place_.refuse(key_, " lacks a value; give one, or remove the line");
    if (word[0] == '[' || word[0] == '{') {
      place_.refuse(key_, " holds ", excerpt(word), ", but a case file is flat; give a value or one list");
    }
    if (is_text_flag(key_))
      place_.refuse(key_, " is ", excerpt(word), " without quotes; put it in \"quotes\"");
    toml_ += standard_word(word);
  }

  void copy_string() {
    if (rest_.substr(0, 3) == std::string(3, rest_[0])) {
      place_.refuse(key_, " is ", excerpt(up_to("\n")),
                    " in triple quotes; write it on one line in \"quotes\"");
    }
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
    place_.refuse(key_, " is ", excerpt(word),
                  "; give a finite number such as 1.5e-3, true or false, or text in straight \"quotes\"");
  }

  /// Also skips a comment, up to the end of its line.
  void skip_blanks() {
    while (const std::size_t length = leading_blank(rest_)) take(length);
    if (next_is("#")) take(up_to("\n").size());
  }

  void skip_blanks_and_lines() {
    for (skip_blanks(); next_is("\n"); skip_blanks()) {
      toml_ += take(1);
      ++place_.line;
    }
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
  std::string key_;
  std::map<std::string, int> lines_;
  std::string toml_;
};

}  // namespace driver
