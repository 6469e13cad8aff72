#pragma once

#include <ttkin/ttkin.hpp>

#include "driver/running/plasma/case_formulas.hpp"
#include "driver/running/plasma/time_features.hpp"

namespace driver {

/// The warnings that only the formulas can give, since the library sees nothing but their values.
class CaseWarnings {
 public:
  /// Build it after the values were checked. Only the first process, which prints them, finds them all.
  CaseWarnings(const PlasmaCase& plasma, const ttkin::SpaceGrid& space, const RunSpan& span,
               const TimeFeatures& features, const ttkin::Processes& processes);

  /// Unless it has been given.
  void add(const std::string& warning);

  /// Collective. Those that have not been taken before.
  std::vector<std::string> take(const ttkin::Processes& processes);

 private:
  std::vector<std::string> all_;
  std::size_t taken_ = 0;
  /// Those with conditions that have been numbers so far.
  std::vector<Formula> watched_;
};

}  // namespace driver
