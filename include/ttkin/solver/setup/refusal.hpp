#pragma once

#include <ttkin/error.hpp>

#include <string>
#include <utility>

namespace ttkin::detail {

/// An InvalidInput that knows its option, so that a reader of files can add the line.
class RefusedOption : public InvalidInput {
 public:
  RefusedOption(std::string option, const std::string& message, std::string other_option = "")
      : InvalidInput(message), path(std::move(option)), other(std::move(other_option)) {}

  /// As a case file spells it, with lists counted from 1: "species[2].grid.points".
  std::string path;
  /// The whole path of an option that it clashes with, if any.
  std::string other;
};

/// Runs checks of the option at `path`. Calls may nest, and their paths are then joined. `label` begins the
/// message.
template <class Checks>
void check_option(const std::string& path, const Checks& checks, const std::string& label = "") {
  try {
    checks();
  } catch (const RefusedOption& inner) {
    throw RefusedOption(path + "." + inner.path, label + inner.what(), inner.other);
  } catch (const InvalidInput& error) {
    throw RefusedOption(path, label + error.what());
  }
}

/// require(), for the option at `path`.
template <class... Parts>
void require_option(const std::string& path, bool holds, Parts... parts) {
  if (!holds) throw RefusedOption(path, text(parts...));
}

}  // namespace ttkin::detail
