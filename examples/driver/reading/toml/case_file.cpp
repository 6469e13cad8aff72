#include "driver/reading/toml/case_file.hpp"

#include "driver/reading/toml/case_tree.hpp"
#include "driver/reading/toml/case_words.hpp"

namespace driver {
namespace {

using reading::Node;

CaseEntry flat_entry(const Node& node, const std::string& file) {
  const Place place{file, node.line};
  const auto refuse = [&](const char* remedy) {
    place.refuse(node.key, " is ", excerpt(inline_toml(node)), remedy);
  };
  if (node.kind == Node::Kind::table) {
    place.refuse(node.key,
                 " is a table, but this driver's case files are flat; give each flag a line of its "
                 "own, as in t-end = 20, with no [table] above it");
  }
  if (!node.has_items()) return checked_entry(node.key, node.text, place);
  if (is_text_flag(node.key)) refuse("; give one text in \"quotes\"");
  if (node.items.empty()) refuse("; give a value, or remove the line");
  std::string joined;
  for (const Node& item : node.items) {
    if (item.has_items()) refuse(", but this driver's case files are flat; give a value or one list");
    joined += "," + item.text;
  }
  return checked_entry(node.key, joined.substr(1), place);
}

}  // namespace

std::vector<CaseEntry> parse_case_file(std::string_view bytes, const std::string& name) {
  const Node root = reading::parse_tree(bytes, name, "text");
  std::vector<CaseEntry> entries;
  entries.reserve(root.items.size());
  for (const Node& node : root.items) entries.push_back(flat_entry(node, name));
  return entries;
}

std::vector<CaseEntry> read_case_file(const std::filesystem::path& path) {
  return parse_case_file(read_bytes(path, max_case_file_bytes), path.string());
}

}  // namespace driver
