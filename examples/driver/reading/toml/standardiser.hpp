#pragma once

#include <map>

#include "driver/reading/text/names.hpp"
#include "driver/reading/toml/scanner.hpp"

namespace driver::reading {

/// Standard TOML, and the file's line for each place in it.
struct StandardToml {
  using Position = std::pair<std::size_t, std::size_t>;  ///< line and column, from 1

  std::string text;
  std::map<Position, int> lines{{{0, 0}, 1}};

  int line_at(const Position& position) const { return std::prev(lines.upper_bound(position))->second; }
};

/// Respells keys, numbers and booleans as TOML wants them, enforces the limits, and puts each value on one
/// line, so that inline tables may span lines too. toml++ is left to decide what the tables and dotted keys
/// mean. It sees no non-ASCII letter outside a one-line string, for which its version 3.3 has undefined
/// behaviour.
class Standardiser : TomlScanner {
 public:
  Standardiser(std::string_view text, std::string_view name, std::string_view quotable)
      : TomlScanner(text, name, quotable) {}

  StandardToml run() && {
    Names table;
    while (skip_space(), !rest_.empty()) {
      if (next_is("[")) {
        table = copy_header();
      } else {
        copy_pair(table, "#\n");
      }
      skip_blanks();
      if (!rest_.empty() && !next_is("\n")) {
        place_.refuse(excerpt(up_to("\n")), " follows ", key_,
                      "; write one key = value or [table] per line, and start a remark with #");
      }
      toml_ += '\n';
    }
    result_.text = std::move(toml_);
    return std::move(result_);
  }

 private:
  Names copy_header() {
    mark();
    const std::string_view line = up_to("\n");
    const std::string_view close = starts_with(rest_, "[[") ? "]]" : "]";
    toml_ += take(close.size());
    const std::string_view key = take(up_to("]#\n").size());
    if (!starts_with(rest_, close)) place_.refuse(excerpt(line), " lacks its ", close, "; add it");
    Names path = copy_key(key, {});
    toml_ += take(close.size());
    return path;
  }

  /// A path holds the keys from the top down, with "" for each list. `ends` end a bare value.
  void copy_pair(const Names& table, std::string_view ends) {
    mark();
    const std::string_view key = take(up_to("=" + std::string(ends)).size());
    if (!next_is("=")) {
      place_.refuse(excerpt(key), " has no =; write key = value, ",
                    parse_number(key) ? "and a number with a decimal point, as in 0.5"
                                      : "close each { with }, and start a remark with #");
    }
    const Names path = copy_key(key, table);
    if (path.size() == 1) {
      const auto [first, is_new] = top_lines_.emplace(key_, place_.line);
      if (!is_new)
        place_.refuse(excerpt(trim(key)), " repeats ", key_, " of line ", first->second, "; keep one");
    }
    toml_ += take(1);
    skip_blanks();
    copy_value(path, ends);
  }

  Names copy_key(std::string_view dotted, Names path) {
    for (std::size_t start = 0; start <= dotted.size();) {
      const std::size_t end = std::min(dotted.find('.', start), dotted.size());
      std::string_view key = trim(dotted.substr(start, end - start));
      if (key.size() >= 2 && key[0] == key.back() && (key[0] == '"' || key[0] == '\'')) {
        key = key.substr(1, key.size() - 2);
      }
      // Formulas tell T0 from t0, and a_b from a-b.
      const bool is_constant = path.size() == 1 && path[0] == "constants";
      key_ = is_constant ? std::string(key) : flag_name(key);
      if (!is_flag_name(flag_name(key))) {
        place_.refuse(excerpt(trim(dotted)), " is not a key; use the letters a to z, digits and _");
      }
      descend(path, key_);
      toml_ += (start == 0 ? "" : ".") + key_;
      start = end + 1;
    }
    return path;
  }

  void descend(Names& path, const std::string& key) const {
    path.push_back(key);
    if (path.size() <= max_toml_depth) return;
    place_.refuse("tables and lists nest deeper than the limit of ", max_toml_depth, "; remove some levels");
  }

  void copy_value(const Names& path, std::string_view ends) {
    mark();
    if (next_is("[{")) return copy_items(path);
    if (starts_with(rest_, "\"\"\"") || starts_with(rest_, "'''")) return copy_long_string();
    if (next_is("\"'")) return copy_string();
    const std::string_view word = trim(take(up_to(ends).size()));
    if (word.empty()) place_.refuse(key_, " lacks a value; give one, or remove the key");
    if (path.size() == 1 && is_text_flag(key_)) {
      place_.refuse(key_, " is ", excerpt(word), " without quotes; put it in \"quotes\"");
    }
    toml_ += standard_word(word);
  }

  /// A list or an inline table.
  void copy_items(Names path) {
    const Place opening = place_;
    const std::string key = key_;
    const bool is_list = next_is("[");
    const std::string_view close = is_list ? "]" : "}";
    if (is_list) descend(path, "");
    toml_ += take(1);
    for (std::size_t count = 0; skip_space(), !next_is(close); ++count) {
      if (count > 0 && next_is(",")) {
        take(1);
        skip_space();
        if (next_is(close)) break;
        toml_ += ',';
      } else if (count > 0 || rest_.empty()) {
        opening.refuse(is_list ? "the list of " : "the table of ", key, " lacks a comma or its ", close,
                       " in or before line ", place_.line, "; add it");
      }
      if (is_list && count == max_list_length) {
        opening.refuse("the list of ", key, " is longer than the limit of ", max_list_length, "; shorten it");
      }
      is_list ? copy_value(path, ",]}#\n") : copy_pair(path, ",]}#\n");
      key_ = key;
    }
    toml_ += take(1);
  }

  void copy_long_string() {
    const Place opening = place_;
    const std::string_view quotes = take(3);
    toml_ += '"';
    if (next_is("\n")) skip_line_end();
    // Up to two quotes just before the closing three belong to the text.
    while (!starts_with(rest_, quotes) || starts_with(rest_.substr(1), quotes)) {
      if (rest_.empty()) opening.refuse(key_, " has no closing ", quotes, "; add them");
      if (quotes[0] == '"' && next_is("\\")) {
        copy_escape();
      } else if (next_is("\n")) {
        skip_line_end();
        toml_ += "\\n";
      } else {
        if (next_is("\"\\")) toml_ += '\\';
        toml_ += take(1);
      }
    }
    take(3);
    toml_ += '"';
  }

  /// A backslash at the end of a line joins it to the next word.
  void copy_escape() {
    const std::size_t next = rest_.find_first_not_of(" \t", 1);
    if (next != npos && rest_[next] != '\n') {
      toml_ += take(2);
      return;
    }
    take(1);
    while (next_is(" \t\n")) place_.line += take(1) == "\n" ? 1 : 0;
  }

  void skip_line_end() {
    take(1);
    ++place_.line;
  }

  void skip_space() {
    for (skip_blanks(); next_is("\n"); skip_blanks()) skip_line_end();
  }

  /// Notes that what is written next comes from the current line. toml++ counts columns in characters.
  void mark() {
    for (; counted_ < toml_.size(); ++counted_) {
      if (toml_[counted_] == '\n') position_ = {position_.first + 1, 0};
      if ((toml_[counted_] & 0xC0) != 0x80) ++position_.second;
    }
    if (result_.lines.rbegin()->second != place_.line) result_.lines[position_] = place_.line;
  }

  std::map<std::string, int> top_lines_;
  StandardToml result_;
  StandardToml::Position position_{1, 1};
  std::size_t counted_ = 0;
};

}  // namespace driver::reading
