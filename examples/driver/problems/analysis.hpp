#pragma once

#include "driver/driver.hpp"

namespace driver {

/// Of the least-squares line through the points.
inline double slope(const Eigen::VectorXd& x, const Eigen::VectorXd& y) {
  const Eigen::VectorXd centred = x.array() - x.mean();
  return centred.dot(y) / centred.squaredNorm();
}

/// For a single cell: marginal.csv, with f integrated over v₂ and v₃ beside that of another train.
inline void report_marginal(const Simulation& simulation, const std::string& name, const Train& other,
                            Report& report) {
  const ttkin::VelocityGrid& grid = simulation.velocity();
  Table& table = report.tables["marginal"] = {{"v1", "f", name}, Eigen::MatrixXd(grid.axis(0).size, 3)};
  table.rows << grid.axis(0).points(), ttkin::marginal(simulation.distribution(0), grid, 0),
      ttkin::marginal(other, grid, 0);
}

inline void report_error(const Simulation& simulation, const Train& exact, Report& report) {
  report.figures["relative_error"] = ttkin::norm(simulation.distribution(0) - exact) / ttkin::norm(exact);
  report_marginal(simulation, "exact", exact, report);
}

}  // namespace driver
