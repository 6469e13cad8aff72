#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>

#include "driver/reading/text/text_file.hpp"
#include "driver/reading/toml/case_file.hpp"

// The spelling of keys, numbers and text in case files.

namespace driver {

inline std::string flag_name(std::string_view key) {
  std::string name = lower_case(key);
  std::replace(name.begin(), name.end(), '_', '-');
  return name.erase(0, name.find_first_not_of('-'));
}

inline bool is_flag_name(std::string_view name) {
  return !name.empty() && name[0] != '-' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == npos;
}

inline bool has_control_character(std::string_view text) {
  return std::any_of(text.begin(), text.end(),
                     [](char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7F'; });
}

inline std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t number = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || stop != text.data() + text.size()) return std::nullopt;
  return number;
}

/// A number in TOML's spelling, if the text is one in any spelling.
inline std::optional<std::string> toml_number(std::string_view text) {
  const std::optional<double> number = parse_number(text);
  if (!number) return std::nullopt;
  const std::string shortest = format_number(*number);
  if (shortest == "-0") return "-0.0";  // TOML's integers have no signed zero
  if (const auto integer = parse_integer(text.substr(text[0] == '+' ? 1 : 0)))
    return std::to_string(*integer);
  const bool reads_as_float = shortest.find_first_of(".e") != npos;
  return reads_as_float ? shortest : shortest + ".0";
}

inline std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c == '\n' ? std::string("\\n") : std::string(1, c);
  }
  // Written as they are, these two would be taken for signs of the file's encoding.
  for (const auto& [character, escape] :
       {std::pair{unknown_character, "\\uFFFD"}, {"\xEF\xBB\xBF", "\\uFEFF"}}) {
    for (std::size_t at = 0; (at = quoted.find(character, at)) != npos;) {
      quoted.replace(at, character.size(), escape);
    }
  }
  return quoted + '"';
}

inline CaseEntry checked_entry(const std::string& key, const std::string& value, const Place& place) {
  // In "runs\new", TOML takes \n for a line break.
  if (has_control_character(value)) {
    place.refuse(key, " holds a control character such as \\n or \\t; ",
                 "put a path with backslashes in 'single quotes'");
  }
  return {key, value, place.line};
}

}  // namespace driver
