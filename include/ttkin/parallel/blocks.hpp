#pragma once

#include <ttkin/space/grid.hpp>

#include <limits>

namespace ttkin::detail {

/// The first cell of block i, when an axis is cut into `blocks` of nearly equal length.
inline Index block_start(Index cells, Index blocks, Index i) { return i * cells / blocks; }

/// The box of cells that one process holds. They are numbered as the grid's are: x first.
struct Block {
  SpaceGrid::Coordinates first{}, count{};

  Block(const SpaceGrid& space, const SpaceGrid::Coordinates& blocks, Index rank) {
    for (int d = 0; d < 3; rank /= blocks[d++]) {
      first[d] = block_start(space.axis(d).cells, blocks[d], rank % blocks[d]);
      count[d] = block_start(space.axis(d).cells, blocks[d], rank % blocks[d] + 1) - first[d];
    }
  }

  Index size() const { return count[0] * count[1] * count[2]; }
  Index stride(int d) const { return d == 0 ? 1 : d == 1 ? count[0] : count[0] * count[1]; }

  /// In the whole grid.
  SpaceGrid::Coordinates coordinates(Index i) const {
    return {first[0] + i % count[0], first[1] + i / count[0] % count[1], first[2] + i / stride(2)};
  }

  Index lines_along(int d) const { return size() / count[d]; }
  /// The first cell of one of them.
  Index start_of_line(int d, Index line) const {
    return line % stride(d) + line / stride(d) * stride(d) * count[d];
  }
};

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
