#pragma once

#include <ttkin/parallel/blocks.hpp>
#include <ttkin/parallel/processes.hpp>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ttkin::detail {

/// This process's block of cells, and its halo: the other processes' cells within `radius` of the block along
/// an axis. A cell's slot is its index in this process's arrays. The block's cells come first, in the order
/// of their numbers, and then the halo's.
class Partition {
 public:
  /// The slot of a place that lies beyond a side of the domain.
  static constexpr Index kBeyond = -1;

  /// The slots sent to another process and those filled from it, each in the order of the cells' numbers.
  struct Border {
    int peer = 0;
    std::vector<Index> sent, received;
  };

  Partition(const SpaceGrid& space, const Processes& processes, int radius)
      : space_(space),
        processes_(processes),
        radius_(radius),
        blocks_(communicator(processes).blocks(space)),
        block_(space, blocks_, processes.rank()),
        cells_(block_.size()),
        positions_(block_.size()),
        neighbours_(block_.size() * 3 * (2 * radius + 1)) {
    for (Index slot = 0; slot < owned(); ++slot) {
      cells_[slot] = space.cell(block_.coordinates(slot));
      positions_[slot] = space.position(cells_[slot]);
    }
    std::vector<Index> halo;
    for (Index slot = 0; slot < owned(); ++slot)
      (find_foreign_neighbours(slot, halo) ? rim_ : interior_).push_back(slot);
    std::sort(halo.begin(), halo.end());
    halo.erase(std::unique(halo.begin(), halo.end()), halo.end());
    slots_ = owned() + static_cast<Index>(halo.size());
    for (Index slot = owned(); slot < slots_; ++slot)
      border_with(halo[slot - owned()]).received.push_back(slot);
    for (Index slot = 0; slot < owned(); ++slot) link(slot, halo);
  }

  const SpaceGrid& space() const { return space_; }
  const Processes& processes() const { return processes_; }
  Index owned() const { return static_cast<Index>(cells_.size()); }
  Index slots() const { return slots_; }
  const std::vector<Index>& cells() const { return cells_; }
  const Vector3& position(Index slot) const { return positions_[slot]; }
  int radius() const { return radius_; }
  /// The slot of the cell that stands `offset` cells along `axis` from an own one, or kBeyond.
  Index neighbour(Index slot, int axis, int offset) const { return neighbours_[entry(slot, axis, offset)]; }
  /// The own slots with no neighbour in the halo, and those with one.
  const std::vector<Index>& interior() const { return interior_; }
  const std::vector<Index>& rim() const { return rim_; }
  const std::vector<Border>& borders() const { return borders_; }

  /// The middle of a cell's face on a side of the domain.
  Vector3 face_position(Index slot, int axis, int side) const {
    Vector3 face = position(slot);
    face[axis] = side == 0 ? space_.axis(axis).min : space_.axis(axis).max;
    return face;
  }

  /// −1 for a cell of another process.
  Index slot_of(Index cell) const {
    const auto found = std::lower_bound(cells_.begin(), cells_.end(), cell);
    return found != cells_.end() && *found == cell ? found - cells_.begin() : -1;
  }

  int owner(Index cell) const {
    const SpaceGrid::Coordinates at = space_.coordinates(cell);
    Index rank = 0;
    for (int d = 2; d >= 0; --d)
      rank = rank * blocks_[d] + ((at[d] + 1) * blocks_[d] - 1) / space_.axis(d).cells;
    return static_cast<int>(rank);
  }

 private:
  Index entry(Index slot, int axis, int offset) const {
    return (3 * slot + axis) * (2 * radius_ + 1) + radius_ + offset;
  }

  /// Appends those of a cell's neighbours that other processes have, and returns whether there are any.
  bool find_foreign_neighbours(Index slot, std::vector<Index>& foreign) const {
    const std::size_t before = foreign.size();
    for (int axis = 0; axis < 3 && processes_.size() > 1; ++axis) {
      for (int offset = -radius_; offset <= radius_; ++offset) {
        const Index cell = cell_beside(cells_[slot], axis, offset);
        if (cell != kBeyond && slot_of(cell) < 0) foreign.push_back(cell);
      }
    }
    return foreign.size() > before;
  }

  /// With the process that has this cell.
  Border& border_with(Index cell) {
    for (Border& border : borders_) {
      if (border.peer == owner(cell)) return border;
    }
    borders_.resize(borders_.size() + 1);
    borders_.back().peer = owner(cell);
    return borders_.back();
  }

  /// Finds the slots of a cell's neighbours. The halo's cells are sorted.
  void link(Index slot, const std::vector<Index>& halo) {
    for (int axis = 0; axis < 3; ++axis) {
      for (int offset = -radius_; offset <= radius_; ++offset) {
        const Index cell = cell_beside(cells_[slot], axis, offset);
        Index found = cell == kBeyond ? kBeyond : slot_of(cell);
        if (cell != kBeyond && found < 0) {
          found = owned() + (std::lower_bound(halo.begin(), halo.end(), cell) - halo.begin());
          std::vector<Index>& sent = border_with(cell).sent;  // its owner needs this cell in turn
          if (sent.empty() || sent.back() != slot) sent.push_back(slot);
        }
        neighbours_[entry(slot, axis, offset)] = static_cast<std::int32_t>(found);
      }
    }
  }

  Index cell_beside(Index cell, int d, Index offset) const {
    SpaceGrid::Coordinates at = space_.coordinates(cell);
    const Index n = space_.axis(d).cells;
    at[d] += offset;
    if (space_.axis(d).is_periodic()) at[d] = (at[d] % n + n) % n;
    return at[d] >= 0 && at[d] < n ? space_.cell(at) : kBeyond;
  }

  SpaceGrid space_;
  Processes processes_;
  int radius_;
  SpaceGrid::Coordinates blocks_;
  Block block_;
  std::vector<Index> cells_;
  std::vector<Vector3> positions_;
  std::vector<std::int32_t> neighbours_;
  std::vector<Index> interior_, rim_;
  std::vector<Border> borders_;
  Index slots_ = 0;
};

}  // namespace ttkin::detail
