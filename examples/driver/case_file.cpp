#include "driver/case_file.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <map>
#include <optional>

#include <toml++/toml.h>

#include "driver/text_file.hpp"

namespace driver {
namespace {

bool is_text_key(std::string_view key) {
  return key == "output" || key == "profile" || key == "restart" || key == "driver";
}

std::string flag_name(std::string_view key) {
  std::string name = lower_case(key);
  std::replace(name.begin(), name.end(), '_', '-');
  return name.erase(0, name.find_first_not_of('-'));
}

bool is_flag_name(std::string_view name) {
  return !name.empty() && name[0] != '-' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == npos;
}

bool has_control_character(std::string_view text) {
  return std::any_of(text.begin(), text.end(),
                     [](char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7F'; });
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t number = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || stop != text.data() + text.size()) return std::nullopt;
  return number;
}

/// A number in TOML's spelling, if the text is one in any spelling.
std::optional<std::string> toml_number(std::string_view text) {
  const std::optional<double> number = parse_number(text);
  if (!number) return std::nullopt;
  const std::string shortest = format_number(*number);
  if (shortest == "-0") return "-0.0";  // TOML's integers have no signed zero
  if (const auto integer = parse_integer(text.substr(text[0] == '+' ? 1 : 0)))
    return std::to_string(*integer);
  const bool reads_as_float = shortest.find_first_of(".e") != npos;
  return reads_as_float ? shortest : shortest + ".0";
}

// From typed text to standard TOML

/// The length of the quoted string that text starts with, or npos if it is not closed.
std::size_t quoted_length(std::string_view text) {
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
    if (is_text_key(key_)) opening.refuse(key_, " is the list ", excerpt(up_to("\n")), "; give one text");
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
    if (is_text_key(key_))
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

// From TOML to flags

std::string_view line_of(std::string_view text, int line) {
  for (int i = 1; i < line; ++i) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

toml::table parse_toml(std::string_view text, const std::string& name) {
  try {
    return toml::parse(Standardiser(text, name).run());
  } catch (const toml::parse_error& error) {
    const Place place{name, static_cast<int>(error.source().begin.line)};
    const std::string_view line = line_of(text, place.line);
    place.refuse(excerpt(line), " is not TOML (", error.description(), "); ",
                 line.find('\\') != npos ? "put a path with backslashes in 'single quotes'"
                                         : "write a number as 1.5e-3 and text in \"quotes\"");
  }
}

std::string flag_value(const toml::node& node, const std::string& key, const Place& place) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return format_number(real->get());
  if (const auto* boolean = node.as_boolean()) return boolean->get() ? "true" : "false";
  const toml::array* list = node.as_array();
  if (!list) place.refuse(key, " is a date or a time; give a number, or text in \"quotes\"");
  std::string joined;
  for (const toml::node& item : *list) joined += "," + flag_value(item, key, place);
  return joined.erase(0, 1);
}

CaseEntry make_entry(const std::string& key, const toml::node& node, const std::string& name) {
  const Place place{name, static_cast<int>(node.source().begin.line)};
  const std::string value = flag_value(node, key, place);
  // In "runs\new", TOML takes \n for a line break.
  if (has_control_character(value)) {
    place.refuse(key, " holds a control character such as \\n or \\t; ",
                 "put a path with backslashes in 'single quotes'");
  }
  return {key, value, place.line};
}

// From flags to TOML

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

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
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

std::string toml_value(const std::string& key, const std::string& value) {
  ttkin::detail::require(is_utf8(value) && !has_control_character(value), key, " is ", excerpt(value),
                         ", which a case file cannot hold; use UTF-8 without control characters");
  if (is_text_key(flag_name(key))) return toml_string(value);
  if (value == "true" || value == "false") return value;
  if (const auto number = bare_number(value)) return *number;
  if (const auto list = bare_list(value)) return *list;
  return toml_string(value);
}

}  // namespace

std::vector<CaseEntry> parse_case_file(std::string_view bytes, const std::string& name) {
  const toml::table table = parse_toml(decode_text(bytes, name), name);
  std::vector<CaseEntry> entries;
  for (const auto& [key, node] : table) entries.push_back(make_entry(std::string(key.str()), node, name));
  std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) { return a.line < b.line; });
  return entries;
}

std::vector<CaseEntry> read_case_file(const std::filesystem::path& path) {
  return parse_case_file(read_bytes(path, max_case_file_bytes), path.string());
}

std::string format_case_file(const std::vector<CaseEntry>& entries) {
  std::string text;
  for (const CaseEntry& entry : entries)
    text += entry.key + " = " + toml_value(entry.key, entry.value) + "\n";
  return text;
}

}  // namespace driver
