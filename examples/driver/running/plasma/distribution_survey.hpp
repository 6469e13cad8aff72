#pragma once

#include "driver/running/plasma/case_samples.hpp"

// What a formula of the velocity holds, apart from any one grid.

namespace driver {

/// A case's `distribution` at one place. A value that is not finite counts as zero, since the velocities that
/// are tried here need not be the run's.
class LocalDistribution {
 public:
  LocalDistribution(const CaseDistribution& given, const ttkin::Vector3& x);

  /// |f| Δv³ summed over the two other axes, for each axis. Points within `hole` are left out.
  using Marginals = std::array<Eigen::VectorXd, 3>;
  Marginals marginals(const ttkin::VelocityGrid& grid, const ttkin::VelocityGrid* hole = nullptr) const;

 private:
  Formula shape_;
  Variables at_;
  double amplitude_;
};

/// A few cells that stand for all: the one with the largest amplitude, and some along each axis that the
/// shape depends on.
std::vector<ttkin::Vector3> places_to_survey(const CaseDistribution& given, const ttkin::SpaceGrid& space);

/// If the grid's box or its spacing changes the density or the thermal energy by over a thousandth.
std::vector<std::string> distribution_warnings(const CaseDistribution& given, const ttkin::SpaceGrid& space,
                                               const ttkin::VelocityGrid& grid);

}  // namespace driver
