#pragma once

#include <ttkin/fields/inverse_laplacian.hpp>
#include <ttkin/fields/potential_wall.hpp>

#include <array>
#include <utility>
#include <vector>

namespace ttkin::detail {

/// [axis][lower, upper]. Those of a periodic axis are not used.
using WallPotentials = std::array<std::array<WallPotential, 2>, 3>;

/// −Δφ = source and E = −∇φ at the cells' centres, with φ given on the walls of the bounded axes. Without
/// walls, the source's mean is dropped and φ has mean zero.
///
/// Spectral along periodic axes and of second order along bounded ones, at O(N log N). In one dimension E is
/// the mean of two face values that differ by exactly h·source, so the force on all charge is the difference
/// of E²/2 between the walls. Only the first solve allocates.
class PotentialSolver {
 public:
  PotentialSolver(const SpaceGrid& space, WallPotentials walls)
      : space_(space), fourier_(space), inverse_laplacian_(space) {
    for (int d = 0; d < space.dimensions(); ++d) {
      if (space.axis(d).is_periodic()) continue;
      for (int side = 0; side < 2; ++side)
        walls_.emplace_back(space, d, side == 1, std::move(walls[d][side]));
    }
  }

  /// One value for each cell, in the grid's order. The source is the charge density over ε₀.
  void solve(const std::vector<double>& source, double time, std::vector<double>& potential,
             std::vector<Vector3>& field) {
    const Index count = space_.cell_count();
    require(static_cast<Index>(source.size()) == count, "there are ", source.size(),
            " charge densities; give one for each of the ", count, " cells");
    for (const double s : source) require_finite("a charge density", s);
    for (PotentialWall& wall : walls_) wall.evaluate(time);

    spectrum_.assign(source.begin(), source.end());
    for (const PotentialWall& wall : walls_) wall.add_known_part(source, spectrum_);
    fourier_.forward(spectrum_);
    inverse_laplacian_.solve(spectrum_);
    values_ = spectrum_;
    fourier_.inverse(values_);
    potential.resize(count);
    for (Index cell = 0; cell < count; ++cell) potential[cell] = values_[cell].real();

    field.assign(count, Vector3::Zero());
    for (int d = 0; d < space_.dimensions(); ++d) {
      if (!space_.axis(d).is_periodic()) {
        set_inner_field(d, potential, field);
      } else if (space_.axis(d).cells > 1) {
        set_periodic_field(d, field);
      }
    }
    for (const PotentialWall& wall : walls_) wall.set_normal_field(potential, field);
  }

 private:
  /// Ê = −ik φ̂. The highest mode of an even axis has no real derivative, and drops out.
  void set_periodic_field(int d, std::vector<Vector3>& field) {
    const SpaceAxis& axis = space_.axis(d);
    for_each_line(space_, d, [&](Index first, Index stride) {
      for (Index mode = 0; mode < axis.cells; ++mode) {
        const Amplitude phi = spectrum_[first + mode * stride];
        values_[first + mode * stride] = wave_number(axis, mode) * Amplitude(phi.imag(), -phi.real());
      }
    });
    fourier_.inverse(values_);
    for (std::size_t cell = 0; cell < field.size(); ++cell) field[cell][d] = values_[cell].real();
  }

  /// Eⱼ = (φⱼ₋₁ − φⱼ₊₁)/2h, in the cells that touch no wall of this axis.
  void set_inner_field(int d, const std::vector<double>& potential, std::vector<Vector3>& field) const {
    const SpaceAxis& axis = space_.axis(d);
    const double scale = 1 / (2 * axis.spacing());
    for_each_line(space_, d, [&](Index first, Index stride) {
      for (Index j = 1; j + 1 < axis.cells; ++j) {
        const Index cell = first + j * stride;
        field[cell][d] = scale * (potential[cell - stride] - potential[cell + stride]);
      }
    });
  }

  SpaceGrid space_;
  GridFourier fourier_;
  InverseLaplacian inverse_laplacian_;
  std::vector<PotentialWall> walls_;
  std::vector<Amplitude> spectrum_, values_;
};

}  // namespace ttkin::detail
