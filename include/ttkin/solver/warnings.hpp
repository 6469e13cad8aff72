#pragma once

#include <ttkin/solver/warning.hpp>

#include <algorithm>
#include <optional>
#include <vector>

namespace ttkin::detail {

/// The message of a check that has found something: the cause and the remedy.
using Doubt = std::optional<std::string>;

/// One reason to doubt a run. `find` looks at some evidence, and has the threshold and the message.
template <class Evidence>
struct Check {
  Warning::Kind kind;
  const char* cause;
  Doubt (*find)(const Evidence&);
};

/// A run's warnings, in the order in which they came.
class WarningLog {
 public:
  const std::vector<Warning>& all() const { return warnings_; }
  void reset(std::vector<Warning> warnings) { warnings_ = std::move(warnings); }

  /// The first of a kind, or null.
  const Warning* first(Warning::Kind kind) const {
    const auto found =
        std::find_if(warnings_.begin(), warnings_.end(), [&](const Warning& w) { return w.kind == kind; });
    return found == warnings_.end() ? nullptr : &*found;
  }

  /// Runs a check, unless it has warned of this species already. `label` begins its message.
  template <class Evidence>
  void run(const Check<Evidence>& check, const Evidence& evidence, double time,
           const std::string& species = "", const std::string& label = "") {
    for (const Warning& given : warnings_) {
      if (given.kind != check.kind) continue;
      // The checkpoints of 0.1.0 name neither cause nor species.
      if (given.cause.empty() ? given.message.rfind(label, 0) == 0
                              : given.cause == check.cause && given.species == species)
        return;
    }
    if (const Doubt doubt = check.find(evidence))
      warnings_.push_back({check.kind, time, label + *doubt, species, check.cause});
  }

 private:
  std::vector<Warning> warnings_;
};

}  // namespace ttkin::detail
