#pragma once

#include <ttkin/space/grid.hpp>
#include <ttkin/space/limiter.hpp>

#include <functional>
#include <map>
#include <utility>

// Cell averages on another grid of the same box. In each old cell the solution is taken to be linear,
//
//   f(x) = f_i + Σ_d (x_d − centre_d)/Δx_d · (behind_d (f_i − f_{i−1}) + ahead_d (f_{i+1} − f_i)),
//
// and a new cell is its average over what that cell covers: a sum of old cells with weights. The slopes add
// nothing to an old cell's own average, so every total is kept. With behind + ahead = 1 it is of second
// order.

namespace ttkin::detail {

/// By the old cells' numbers.
using CellWeights = std::map<Index, double>;

class Remapping {
 public:
  /// The moments of an old cell. If it is empty, slopes are not limited.
  using MomentsOf = std::function<Moments(Index)>;

  Remapping(SpaceGrid from, SpaceGrid to) : from_(std::move(from)), to_(std::move(to)) {}

  /// The lowest and the highest old cell that some new ones, in a box between these two, can need.
  std::pair<Index, Index> reach(Index first, Index last) const {
    const int d = from_.dimensions() - 1;
    const Index cells = from_.axis(d).cells;
    const Index low = covered(d, to_.coordinates(first)[d]).first - 1;
    const Index high = covered(d, to_.coordinates(last)[d]).second + 1;
    const bool wraps = from_.axis(d).is_periodic() && (low < 0 || high >= cells);
    const Index layer = from_.cell_count() / cells;
    if (wraps) return {0, from_.cell_count() - 1};
    return {std::max<Index>(low, 0) * layer, std::min(high + 1, cells) * layer - 1};
  }

  CellWeights weights(Index cell, const MomentsOf& moments_of) const {
    const SpaceGrid::Coordinates at = to_.coordinates(cell);
    const std::array spans{covered(0, at[0]), covered(1, at[1]), covered(2, at[2])};
    CellWeights all;
    for (Index k = spans[2].first; k <= spans[2].second; ++k) {
      for (Index j = spans[1].first; j <= spans[1].second; ++j) {
        for (Index i = spans[0].first; i <= spans[0].second; ++i) add_part({i, j, k}, at, moments_of, all);
      }
    }
    return all;
  }

 private:
  static constexpr Index kNone = -1;

  /// The first and the last old cell along an axis that a new one covers.
  std::pair<Index, Index> covered(int d, Index i) const {
    const Index old_cells = from_.axis(d).cells;
    return {i * old_cells / to_.axis(d).cells, ((i + 1) * old_cells - 1) / to_.axis(d).cells};
  }

  Index beside(SpaceGrid::Coordinates at, int d, Index offset) const {
    const SpaceAxis& axis = from_.axis(d);
    at[d] += offset;
    if (axis.is_periodic()) at[d] = (at[d] + axis.cells) % axis.cells;
    return at[d] >= 0 && at[d] < axis.cells ? from_.cell(at) : kNone;
  }

  /// What the new cell at `at` has of the old one.
  void add_part(const SpaceGrid::Coordinates& old, const SpaceGrid::Coordinates& at,
                const MomentsOf& moments_of, CellWeights& all) const {
    double share = 1;
    std::array<double, 3> offset{};  // of the part's centre from the old cell's, in old cells
    for (int d = 0; d < 3; ++d) {
      // In units of 1/(m n) of the box, all faces lie at whole numbers.
      const Index m = from_.axis(d).cells;
      const Index n = to_.axis(d).cells;
      const Index begin = std::max(old[d] * n, at[d] * m);
      const Index end = std::min((old[d] + 1) * n, (at[d] + 1) * m);
      share *= static_cast<double>(end - begin) / static_cast<double>(m);
      offset[d] = static_cast<double>(begin + end - (2 * old[d] + 1) * n) / static_cast<double>(2 * n);
    }
    const Index own = from_.cell(old);
    all[own] += share;
    for (int d = 0; d < from_.dimensions(); ++d) {
      if (offset[d] == 0) continue;
      const std::array<Index, 2> others{beside(old, d, -1), beside(old, d, 1)};
      const std::array<double, 2> slope = slope_weights(own, others, moments_of);
      for (int side = 0; side < 2; ++side) {
        const double weight = share * offset[d] * slope[side] * (2 * side - 1);
        if (weight == 0) continue;
        all[others[side]] += weight;
        all[own] -= weight;
      }
    }
  }

  /// Behind and ahead. Each difference counts by the square of the other, so a jump is passed by.
  std::array<double, 2> slope_weights(Index own, std::array<Index, 2> others,
                                      const MomentsOf& moments_of) const {
    std::array<double, 2> weights{others[0] != kNone ? 1.0 : 0.0, others[1] != kNone ? 1.0 : 0.0};
    const auto normalize = [&weights] {
      const double sum = weights[0] + weights[1];
      for (double& weight : weights) weight = sum > 0 ? weight / sum : 0;
    };
    normalize();
    if (!moments_of) return weights;
    const Moments here = moments_of(own);
    const Primitives gas = here.primitives();
    if (!is_physical(gas)) return {};
    for (int side = 0; side < 2 && others[0] != kNone && others[1] != kNone; ++side) {
      const GasChange change(gas, moments_of(others[side]).primitives(), gas);
      weights[1 - side] = 1e-12 + std::min(change.dot(change), 1e100);
    }
    normalize();
    Moments slope;
    for (int side = 0; side < 2; ++side) {
      if (weights[side] > 0) slope += weights[side] * (2 * side - 1) * (moments_of(others[side]) + -1 * here);
    }
    const double kept = share_that_keeps_gas(here, from_.dimensions() * 0.5 * slope);
    return {kept * weights[0], kept * weights[1]};
  }

  /// Of a change, so that here ± change keeps a quarter of the density and the temperature.
  static double share_that_keeps_gas(const Moments& here, const Moments& change) {
    const auto is_gas = [&, gas = here.primitives()](double share) {
      const Primitives changed = (here + share * change).primitives();
      return 4 * changed.density > gas.density && 4 * changed.temperature > gas.temperature;
    };
    for (const double share : {1.0, 0.5, 0.25}) {
      if (is_gas(share) && is_gas(-share)) return share;
    }
    return 0;
  }

  SpaceGrid from_, to_;
};

}  // namespace ttkin::detail
