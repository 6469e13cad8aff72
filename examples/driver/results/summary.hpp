#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "driver/running/model.hpp"

namespace driver {

struct Outcome {
  std::string status = "done";  ///< or "interrupted" or "failed"
  std::string error;
  double seconds_stepping = 0;
  std::map<std::string, double> figures;
  std::string scales;  ///< as JSON, if the driver has any
  JsonMembers books;
  std::vector<std::string> warnings;  ///< the driver's own
  std::optional<bool> is_steady;      ///< if the run was to end then
  /// An effective rank reached a fixed rank that the grid would let grow.
  bool rank_used_up = false;

  /// Turns an error into the status "failed". The first one is kept.
  template <class Work>
  void attempt(const Work& work) {
    try {
      work();
    } catch (const ttkin::Error& failure) {
      if (status != "failed") error = failure.what();
      status = "failed";
    }
  }
};

/// The flag's name as a key of JSON or NetCDF: t_end for t-end.
std::string as_key(std::string flag);

/// The name of the bound that has decided most steps.
std::string step_limit(const ttkin::StepCounts& counts);

std::string summary_json(const std::string& driver, const Settings& settings, const Run& simulation,
                         const Outcome& outcome);

/// For the terminal.
std::string closing_summary(const std::string& driver, const Model& model, const Outcome& outcome,
                            const std::filesystem::path& folder);

}  // namespace driver
