#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <ttkin/velocity/grid.hpp>

#include "driver/reading/flags/settings.hpp"

namespace ttkin {
class Processes;
}

namespace driver {

struct Model;

/// Where a run begins: at zero, or at a checkpoint.
struct Beginning {
  double time = 0;
  /// The checkpoint's velocity grid for the species of this name, if it has one. Empty without a checkpoint.
  std::function<std::optional<ttkin::VelocityGrid>(const std::string&)> stored_grid{};
};

/// What run() needs of a driver, whether that steps a Simulation or a Plasma.
class Program {
 public:
  Program() = default;
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  virtual ~Program() = default;

  std::string name, description;
  /// With those for output and restarts.
  std::vector<Flag> flags;
  /// Whether the case file may be given without --config.
  bool takes_bare_case = false;

  virtual std::vector<CaseEntry> flags_in(const CaseText& text) const = 0;

  /// The key of a value, other than a flag's, in which two cases differ.
  virtual std::optional<std::string> difference(const CaseText& /*a*/, const CaseText& /*b*/) const {
    return std::nullopt;
  }

  /// Collective. Throws InvalidInput.
  virtual Model build(Settings& settings, const Beginning& beginning,
                      const ttkin::Processes& processes) const = 0;
};

/// Returns the exit status: 0 done, 1 failed or interrupted, 2 bad input.
int run(int argc, char** argv, const Program& program);

}  // namespace driver
