#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <vector>

#include "support/dense.hpp"

namespace support {

inline VectorXd numbers(const ttkin::Moments& m) {
  return VectorXd{{m.density, m.momentum[0], m.momentum[1], m.momentum[2], m.energy}};
}

inline VectorXd numbers(const ttkin::Primitives& p) {
  return VectorXd{{p.density, p.velocity[0], p.velocity[1], p.velocity[2], p.temperature}};
}

/// One column for each cell.
inline MatrixXd numbers(const std::vector<ttkin::Primitives>& cells) {
  MatrixXd table(5, cells.size());
  for (Index cell = 0; cell < table.cols(); ++cell) table.col(cell) = numbers(cells[cell]);
  return table;
}

/// Infinite if the shapes differ or an entry is not finite.
inline double largest_difference(const MatrixXd& a, const MatrixXd& b) {
  return relative_error(a, b) < kInfinity ? (a - b).cwiseAbs().maxCoeff() : kInfinity;
}

}  // namespace support
