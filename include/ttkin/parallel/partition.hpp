#pragma once

#include <ttkin/parallel/processes.hpp>

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>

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
    int peer;
    std::vector<Index> sent, received;
  };

  Partition(const SpaceGrid& space, const Processes& processes, int radius)
      : space_(space),
        processes_(processes),
        radius_(radius),
        blocks_(communicator(processes).blocks(space)),
        cells_(cells_of(processes.rank())),
        neighbours_(cells_.size() * 3 * (2 * radius + 1)) {
    for (const Index cell : cells_) positions_.push_back(space.position(cell));
    Trade trade;
    for (Index slot = 0; slot < owned(); ++slot) (link(slot, trade) ? rim_ : interior_).push_back(slot);
    slots_ = owned() + static_cast<Index>(trade.halo_slots.size());
    for (const auto& [peer, sent] : trade.sent_slots) {
      borders_.push_back({peer, {sent.begin(), sent.end()}, {}});
      for (const auto& [cell, slot] : trade.halo_slots) {
        if (owner(cell) == peer) borders_.back().received.push_back(slot);
      }
    }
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
  struct Trade {
    std::map<Index, Index> halo_slots;          // by cell
    std::map<int, std::set<Index>> sent_slots;  // by peer
  };

  Index entry(Index slot, int axis, int offset) const {
    return (3 * slot + axis) * (2 * radius_ + 1) + radius_ + offset;
  }

  /// Finds a cell's neighbours, and returns whether another process has one of them.
  bool link(Index slot, Trade& trade) {
    bool on_rim = false;
    for (int axis = 0; axis < 3; ++axis) {
      for (int offset = -radius_; offset <= radius_; ++offset) {
        const Index cell = cell_beside(cells_[slot], axis, offset);
        Index found = cell == kBeyond ? kBeyond : slot_of(cell);
        if (cell != kBeyond && found < 0) {
          found = trade.halo_slots.emplace(cell, owned() + trade.halo_slots.size()).first->second;
          trade.sent_slots[owner(cell)].insert(slot);  // its owner needs this cell in turn
          on_rim = true;
        }
        neighbours_[entry(slot, axis, offset)] = static_cast<std::int32_t>(found);
      }
    }
    return on_rim;
  }

  std::vector<Index> cells_of(Index rank) const {
    SpaceGrid::Coordinates begin{};
    SpaceGrid::Coordinates end{};
    for (int d = 0; d < 3; rank /= blocks_[d++]) {
      begin[d] = rank % blocks_[d] * space_.axis(d).cells / blocks_[d];
      end[d] = (rank % blocks_[d] + 1) * space_.axis(d).cells / blocks_[d];
    }
    std::vector<Index> cells;
    for (Index k = begin[2]; k < end[2]; ++k) {
      for (Index j = begin[1]; j < end[1]; ++j) {
        for (Index i = begin[0]; i < end[0]; ++i) cells.push_back(space_.cell({i, j, k}));
      }
    }
    return cells;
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
  std::vector<Index> cells_;
  std::vector<Vector3> positions_;
  std::vector<std::int32_t> neighbours_;
  std::vector<Index> interior_, rim_;
  std::vector<Border> borders_;
  Index slots_ = 0;
};

}  // namespace ttkin::detail
