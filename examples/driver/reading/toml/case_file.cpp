#include "driver/reading/toml/case_file.hpp"

#include <algorithm>

#include <toml++/toml.h>

#include "driver/reading/toml/toml_standardiser.hpp"

namespace driver {
namespace {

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
  return checked_entry(key, flag_value(node, key, place), place);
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

}  // namespace driver
