#pragma once

#include <map>

#include "driver/reading/toml/toml_scanner.hpp"

namespace driver {

/// Respells bare numbers and booleans as TOML wants them, drops comments, and keeps the line numbers.
/// It refuses all but flat `key = value` itself: toml++ gives no remedies, and its version 3.3 has
/// undefined behaviour where it asks whether a non-ASCII letter is a blank, as in multi-line strings.
class Standardiser : TomlScanner {
 public:
  Standardiser(std::string_view text, std::string_view name) : TomlScanner(text, name, "text") {}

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

  void skip_blanks_and_lines() {
    for (skip_blanks(); next_is("\n"); skip_blanks()) {
      toml_ += take(1);
      ++place_.line;
    }
  }

  std::map<std::string, int> lines_;
};

}  // namespace driver
