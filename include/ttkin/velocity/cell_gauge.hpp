#pragma once

#include <ttkin/velocity/axis_marginals.hpp>
#include <ttkin/velocity/cell.hpp>

namespace ttkin::detail {

/// The axes along which cells keep their marginals.
using MarginalAxes = std::array<bool, 3>;

/// Renews all of a cell that follows from its f.
template <class T>
class CellGauge {
 public:
  explicit CellGauge(const VelocityGrid& grid, MarginalAxes axes = {}) : quadrature_(grid), axes_(axes) {}

  const Quadrature<T>& quadrature() const { return quadrature_; }

  void measure(Cell<T>& cell) {
    cell.measured = quadrature_.measure(cell.f, cell.sums);
    cell.gas = cell.measured.primitives();
    for (int d = 0; d < 3; ++d) {
      if (axes_[d]) find_marginals(cell.f, cell.sums, d, weights_, cell.marginals[d]);
    }
  }

  /// The marginals of a measured cell at the edge of the velocity box, relative to their peaks.
  double edge_height(const Cell<T>& cell) {
    double height = 0;
    for (int d = 0; d < 3; ++d) {
      find_marginals(cell.f, cell.sums, d, weights_, marginals_[d]);
      const auto mass = marginals_[d].matrix().col(kMass);
      if (mass.size() > 2)
        height = std::max<double>(height, std::max(mass[0], mass[mass.size() - 1]) / mass.maxCoeff());
    }
    return height;
  }

 private:
  Quadrature<T> quadrature_;
  MarginalAxes axes_;
  SmallMatrix<T> weights_;
  std::array<Fibres<T>, 3> marginals_;
};

}  // namespace ttkin::detail
