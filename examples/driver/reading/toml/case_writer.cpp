#include "driver/reading/toml/case_words.hpp"

namespace driver {
namespace {

/// Other spellings stay text, since only the flag knows what they mean: CLI11 reads 010 as eight.
std::optional<std::string> bare_number(std::string_view text) {
  if (text.find_first_not_of("0123456789+-.eE") != npos) return std::nullopt;
  std::optional<std::string> number = toml_number(text);
  const bool is_integer = text.find_first_of(".eE") == npos;
  if (is_integer && number != text) return std::nullopt;
  return number;
}

std::optional<std::string> bare_list(std::string_view text) {
  std::string list;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    const std::optional<std::string> number = bare_number(text.substr(start, end - start));
    if (!number) return std::nullopt;
    list += (start == 0 ? "[" : ", ") + *number;
    start = end + 1;
  }
  return list + "]";
}

std::string toml_value(const std::string& key, const std::string& value) {
  ttkin::detail::require(is_utf8(value) && !has_control_character(value), key, " is ", excerpt(value),
                         ", which a case file cannot hold; use UTF-8 without control characters");
  if (is_text_flag(flag_name(key))) return toml_string(value);
  if (value == "true" || value == "false") return value;
  if (const auto number = bare_number(value)) return *number;
  if (const auto list = bare_list(value)) return *list;
  return toml_string(value);
}

}  // namespace

std::string format_case_file(const std::vector<CaseEntry>& entries) {
  std::string text;
  for (const CaseEntry& entry : entries)
    text += entry.key + " = " + toml_value(entry.key, entry.value) + "\n";
  return text;
}

}  // namespace driver
