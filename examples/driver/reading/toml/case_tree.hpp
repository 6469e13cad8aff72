#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace driver::reading {

/// A value of a TOML file. Only case_tree.cpp then needs toml++.
struct Node {
  enum class Kind { table, list, text, number, boolean };

  Kind kind = Kind::table;
  int line = 1;
  std::string key;          ///< empty in a list
  std::string text;         ///< of all but tables and lists; a number is exact
  std::vector<Node> items;  ///< of a table or a list, in the file's order

  bool has_items() const { return kind == Kind::table || kind == Kind::list; }
};

/// Keys come back in lower case with - for _, but for the names of constants. `quotable` says in
/// messages what may stand in quotes.
Node parse_tree(std::string_view bytes, const std::string& file, std::string_view quotable);

/// A value as standard TOML on one line.
std::string inline_toml(const Node& node);

/// A table of the top level, or a list of them, as standard TOML under headers.
std::string toml_section(const Node& node);

}  // namespace driver::reading
