#pragma once

#include <ttkin/fields/potential_solver.hpp>

#include <vector>

namespace ttkin {

/// Gauss's law for electrons on a neutralising background in a periodic box: ∇·E = mean(n) − n, with E a
/// gradient. Spectrally accurate, and owns its workspace.
class PoissonSolver {
 public:
  /// Every axis must be periodic.
  explicit PoissonSolver(const SpaceGrid& space) : cells_(space.cell_count()), solver_(space, {}) {
    for (int d = 0; d < space.dimensions(); ++d) {
      detail::require(space.axis(d).is_periodic(), "an electric field needs periodic boundaries, and axis ",
                      "xyz"[d], " has others; make it periodic, or use no field and an external force");
    }
  }

  /// One density for each cell in, one field vector for each cell out.
  void solve(const std::vector<double>& density, std::vector<Vector3>& field) {
    detail::require(static_cast<Index>(density.size()) == cells_, "there are ", density.size(),
                    " densities; give one for each of the ", cells_, " cells");
    charge_ = density;
    for (double& value : charge_) {
      detail::require_finite("a density", value);
      value = -value;
    }
    solver_.solve(charge_, 0, nullptr, field);
  }

 private:
  Index cells_;
  detail::PotentialSolver solver_;
  std::vector<double> charge_;
};

}  // namespace ttkin
