#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driver/reading/flags/settings.hpp"

namespace ttkin {
class Processes;
}

namespace driver {

struct Model;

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

  /// Collective. Throws InvalidInput. The run begins at `start_time`, which is zero or a checkpoint's.
  virtual Model build(Settings& settings, double start_time, const ttkin::Processes& processes) const = 0;
};

/// Returns the exit status: 0 done, 1 failed or interrupted, 2 bad input.
int run(int argc, char** argv, const Program& program);

}  // namespace driver
