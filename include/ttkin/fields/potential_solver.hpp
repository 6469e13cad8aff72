#pragma once

#include <ttkin/fields/inverse_laplacian.hpp>
#include <ttkin/fields/potential_wall.hpp>

#include <array>
#include <optional>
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
/// of E²/2 between the walls. Each process holds its own block of cells, and whole lines in turn. Only the
/// first solve allocates.
class PotentialSolver {
 public:
  PotentialSolver(const SpaceGrid& space, const WallPotentials& walls, const Processes& processes = {})
      : space_(space),
        processes_(processes),
        lines_(space, processes),
        fourier_(space),
        inverse_laplacian_(space) {
    const Block& block = lines_.block();
    for (int d = 0; d < space.dimensions(); ++d) {
      if (space.axis(d).is_periodic()) continue;
      has_walls_ = true;
      for (int side = 0; side < 2; ++side) {
        if (block.first[d] + side * block.count[d] != side * space.axis(d).cells) continue;
        walls_[2 * d + side].emplace(space, lines_, d, side == 1, walls[d][side]);
      }
    }
  }

  /// One value for each cell of the block, in the grid's order. The source is the charge density over ε₀.
  /// `potential` may be null. Collective.
  void solve(const std::vector<double>& source, double time, std::vector<double>* potential,
             std::vector<Vector3>& field) {
    processes_.together([&] { take(source, time); });
    spectrum_.assign(source.begin(), source.end());
    for (auto& wall : walls_) {
      if (wall) wall->add_known_part(fourier_, source, spectrum_);
    }
    fourier_.forward(lines_, spectrum_);
    inverse_laplacian_.solve(lines_, spectrum_);
    if (has_walls_ || potential != nullptr) {
      potential_ = spectrum_;
      fourier_.inverse(lines_, potential_);
    }
    if (potential != nullptr) {
      potential->resize(source.size());
      for (std::size_t cell = 0; cell < source.size(); ++cell) (*potential)[cell] = potential_[cell].real();
    }
    field.assign(source.size(), Vector3::Zero());
    for (int d = 0; d < space_.dimensions(); ++d) {
      if (space_.axis(d).cells == 1) continue;
      space_.axis(d).is_periodic() ? find_periodic_field(d) : find_bounded_field(d);
      for (std::size_t cell = 0; cell < field.size(); ++cell) field[cell][d] = component_[cell].real();
    }
    for (auto& wall : walls_) {
      if (wall) wall->add_normal_field(field);
    }
  }

 private:
  void take(const std::vector<double>& source, double time) {
    require(static_cast<Index>(source.size()) == lines_.block().size(), "there are ", source.size(),
            " charge densities; give one for each of the ", lines_.block().size(), " cells");
    for (const double s : source) require_finite("a charge density", s);
    for (auto& wall : walls_) {
      if (wall) wall->evaluate(time);
    }
  }

  /// Ê = −ik φ̂. The highest mode of an even axis has no real derivative, and drops out.
  void find_periodic_field(int d) {
    const Block& block = lines_.block();
    component_.resize(spectrum_.size());
    const Index stride = block.stride(d);
    for (Index mode = 0; mode < block.count[d]; ++mode) {
      const double k = wave_number(space_.axis(d), block.first[d] + mode);
      for (Index layer = mode * stride; layer < block.size(); layer += block.count[d] * stride) {
        for (Index i = layer; i < layer + stride; ++i)
          component_[i] = k * Amplitude(spectrum_[i].imag(), -spectrum_[i].real());
      }
    }
    fourier_.inverse(lines_, component_);
  }

  /// Eⱼ = (φⱼ₋₁ − φⱼ₊₁)/2h, and at a wall φ's part of what PotentialWall::add_normal_field() states.
  void find_bounded_field(int d) {
    const double h = space_.axis(d).spacing();
    const Index cells = space_.axis(d).cells;
    component_ = potential_;
    lines_.visit(component_, d, [&](Amplitude* x, Index stride, const auto& /*at*/) {
      const Index last = (cells - 1) * stride;
      Amplitude behind = std::exchange(x[0], -(3.0 * x[0] + x[stride]) / (3 * h));
      for (Index j = stride; j < last; j += stride)
        behind = std::exchange(x[j], (behind - x[j + stride]) / (2 * h));
      x[last] = (3.0 * x[last] + behind) / (3 * h);
    });
  }

  SpaceGrid space_;
  Processes processes_;
  Lines lines_;
  GridFourier fourier_;
  InverseLaplacian inverse_laplacian_;
  bool has_walls_ = false;
  std::array<std::optional<PotentialWall>, 6> walls_;  // those that the block touches
  std::vector<Amplitude> spectrum_, potential_, component_;
};

}  // namespace ttkin::detail
