#include "driver/reading/toml/case_tree.hpp"

#include <toml++/toml.h>

#include "driver/reading/toml/standardiser.hpp"

namespace driver::reading {
namespace {

int line_in_file(const toml::source_region& source, const StandardToml& standard) {
  return standard.line_at({source.begin.line, source.begin.column});
}

Node to_node(const toml::node& from, std::string_view key, const StandardToml& standard) {
  Node node{Node::Kind::number, line_in_file(from.source(), standard), std::string(key), "", {}};
  if (const toml::table* table = from.as_table()) {
    node.kind = Node::Kind::table;
    std::vector<std::pair<std::string_view, const toml::node*>> items;
    for (const auto& [name, item] : *table) items.emplace_back(name.str(), &item);
    std::stable_sort(items.begin(), items.end(), [](const auto& a, const auto& b) {
      return a.second->source().begin < b.second->source().begin;
    });
    for (const auto& [name, item] : items) node.items.push_back(to_node(*item, name, standard));
  } else if (const toml::array* list = from.as_array()) {
    node.kind = Node::Kind::list;
    for (const toml::node& item : *list) node.items.push_back(to_node(item, "", standard));
  } else if (const auto* integer = from.as_integer()) {
    node.text = std::to_string(integer->get());
  } else if (const auto* real = from.as_floating_point()) {
    node.text = format_number(real->get());
  } else if (const auto* boolean = from.as_boolean()) {
    node.kind = Node::Kind::boolean;
    node.text = boolean->get() ? "true" : "false";
  } else {
    // The standardiser lets no date through.
    node.kind = Node::Kind::text;
    node.text = from.value_or(std::string());
  }
  return node;
}

const char* toml_remedy(std::string_view description, std::string_view line) {
  if (description.find("cannot") != npos && description.find("existing") != npos) {
    return "give each key and table once, in any letter case, and start each entry of a list of tables with "
           "double brackets, as in [[species]]";
  }
  return line.find('\\') != npos ? "put a path with backslashes in 'single quotes'"
                                 : "write a number as 1.5e-3, and text in \"quotes\"";
}

std::string toml_lines(const Node& table) {
  std::string lines;
  for (const Node& item : table.items) lines += item.key + " = " + inline_toml(item) + "\n";
  return lines;
}

}  // namespace

Node parse_tree(std::string_view bytes, const std::string& file, std::string_view quotable) {
  ttkin::detail::require(bytes.size() <= max_case_file_bytes, file, " is larger than the limit of ",
                         max_case_file_bytes, " bytes; check that it is the right file");
  const std::string text = decode_text(bytes, file);
  const StandardToml standard = Standardiser(text, file, quotable).run();
  try {
    return to_node(toml::parse(standard.text), "", standard);
  } catch (const toml::parse_error& error) {
    const Place place{file, line_in_file(error.source(), standard)};
    const std::string_view line = line_of(text, place.line);
    place.refuse(excerpt(line), " is not TOML (", error.description(), "); ",
                 toml_remedy(error.description(), line));
  }
}

std::string inline_toml(const Node& node) {
  if (node.kind == Node::Kind::text) return toml_string(node.text);
  if (!node.has_items()) return toml_number(node.text).value_or(node.text);
  const bool is_table = node.kind == Node::Kind::table;
  std::string items;
  for (const Node& item : node.items) {
    items += (items.empty() ? "" : ", ") + (is_table ? item.key + " = " : "") + inline_toml(item);
  }
  return !is_table ? "[" + items + "]" : items.empty() ? "{}" : "{ " + items + " }";
}

std::string toml_section(const Node& node) {
  if (node.kind == Node::Kind::table) return "\n[" + node.key + "]\n" + toml_lines(node);
  std::string sections;
  for (const Node& table : node.items) sections += "\n[[" + node.key + "]]\n" + toml_lines(table);
  return sections;
}

}  // namespace driver::reading
