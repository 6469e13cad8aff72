#pragma once

#include <ttkin/space/grid.hpp>

#include <limits>

namespace ttkin::detail {

/// The Cartesian decomposition whose largest block costs least. Unlike MPI_Dims_create, it knows the grid, so
/// no axis gets more blocks than cells.
inline SpaceGrid::Coordinates cartesian_blocks(const SpaceGrid& space, Index processes) {
  SpaceGrid::Coordinates best{};
  double least = std::numeric_limits<double>::infinity();
  for (Index x = 1; x <= processes; ++x) {
    for (Index y = 1; x * y <= processes; ++y) {
      if (processes % (x * y) != 0) continue;
      const SpaceGrid::Coordinates blocks{x, y, processes / (x * y)};
      double cells = 1;
      double halo_per_cell = 0;
      for (int d = 0; d < 3; ++d) {
        const Index n = space.axis(d).cells;
        const Index width = (n + blocks[d] - 1) / blocks[d];
        cells *= blocks[d] <= n ? static_cast<double>(width) : std::numeric_limits<double>::infinity();
        if (blocks[d] > 1) halo_per_cell += 4 / static_cast<double>(width);
      }
      const double cost = cells * (1 + halo_per_cell / 10);  // receiving a cell costs a tenth of stepping one
      if (cost < least) {
        least = cost;
        best = blocks;
      }
    }
  }
  require(best[0] > 0, "a grid of ", space.axis(0).cells, " x ", space.axis(1).cells, " x ",
          space.axis(2).cells, " cells cannot be cut into ", processes,
          " blocks; use fewer processes or more cells");
  return best;
}

}  // namespace ttkin::detail
