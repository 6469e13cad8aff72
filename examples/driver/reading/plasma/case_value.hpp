#pragma once

#include <functional>
#include <set>

#include "driver/reading/plasma/plasma_case.hpp"
#include "driver/reading/text/enum_words.hpp"
#include "driver/reading/text/names.hpp"
#include "driver/reading/toml/case_tree.hpp"

namespace driver::reading {

/// The case as far as it has been read, and what the rest depends on.
struct Reading {
  PlasmaCase plasma;
  Names flag_names;
  Names variables;  ///< the axes that exist, and t
  std::set<std::string> known_keys{}, used_constants{};
};

enum class Range { any, non_negative, positive, share };

class Value;

/// A key of a table, in the manual's spelling. `read` is called even if the key is absent.
struct Key {
  std::string name;
  std::function<void(const Value&)> read;
};

/// What a key holds, or its absence. Each way to read it refuses other types, and notes the result in the
/// case's meaning. Without a fallback, the key is required.
class Value {
 public:
  using Fallback = std::optional<double>;

  /// The top level.
  Value(Reading& reading, Node& root) : reading_(&reading), node_(&root), line_(root.line) {}

  bool is_given() const { return node_ != nullptr; }
  bool is(Node::Kind kind) const { return node_ && node_->kind == kind; }
  const Node& node() const { return *node_; }
  Place place() const { return {reading_->plasma.file, line_}; }
  int line() const { return line_; }
  const std::string& name() const { return name_; }
  FormulaOrigin origin(const Names& variables) const;
  /// As far as it has been read.
  const PlasmaCase& plasma() const { return reading_->plasma; }

  /// Says what the value is, or that it is missing, and then the remedy.
  [[noreturn]] void refuse(const std::string& remedy) const;

  /// Says what the value is, and then these words, among the case's warnings.
  void warn(const std::string& words) const;

  /// Refuses unknown keys, then reads the known ones in the order given. An absent table is an empty one.
  void read_table(const std::vector<Key>& keys) const;

  /// A key of this table, which is absent if this is no table.
  Value operator[](const std::string& key) const;

  /// The entries of a list. Any other value is a list of one.
  std::vector<Value> items() const;

  /// The same value, to be noted in the case's meaning as `key` of `table`.
  Value as_part_of(const Value& table, const std::string& key) const;

  /// The same key, as if it had been left out.
  Value as_absent() const;

  std::string text() const;
  Located<double> constant(Fallback fallback = {}, Range range = Range::any) const;
  Located<long> count() const;

  /// It may use the axes, t and the `more` variables.
  Formula formula(Fallback fallback = {}, Range range = Range::any, const Names& more = {}) const;

  /// A list of three formulas, or zeros.
  FormulaVector vector() const;

  /// A list of three, or one value for all.
  std::array<Value, 3> per_axis() const;

  /// One of these values, by the library's word for it.
  template <class Enum>
  Located<Enum> choice(const std::vector<Enum>& values, std::optional<Enum> fallback = {}) const {
    const Enum value = !node_ && fallback ? *fallback : values[index_in(words_for(values))];
    note(to_string(value));
    return {value, line_, !node_};
  }

  /// For the case's `meaning` and `lines`.
  void note(const std::string& meaning) const;
  void note_line() const;

 private:
  std::size_t index_in(const Names& names) const;
  Formula read_formula(Fallback fallback, Range range, const Names& variables) const;
  Value item(std::size_t index) const;
  void add_warning(const std::string& warning) const;
  std::string quoted() const;
  void note_doubts(const Formula& formula) const;

  Reading* reading_;
  Node* node_;
  int line_;
  std::string name_;        // for messages
  std::string table_name_;  // the same
  std::string path_;
};

}  // namespace driver::reading
