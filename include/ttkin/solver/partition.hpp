#pragma once

#include <ttkin/solver/processes.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <set>

namespace ttkin::detail {

/// This process's block of cells and its halo. Cells are kept in slots: the block's first, in the order of
/// their numbers, and then the halo's.
class Partition {
 public:
  /// A place in a cell's stencil. Beyond a boundary that emits there is no cell, and the slot is −1.
  struct Link {
    std::int32_t slot;
    bool mirrored;
  };
  using Links = std::array<std::array<Link, 5>, 3>;

  /// The slots sent to another process and those filled from it, each in the order of the cells' numbers.
  struct Border {
    int peer;
    std::vector<Index> sent, received;
  };

  Partition(const SpaceGrid& space, const Processes& processes)
      : space_(space),
        processes_(processes),
        blocks_(communicator(processes).blocks(space)),
        cells_(cells_of(processes.rank())),
        links_(cells_.size()) {
    std::map<Index, Index> halo_slots;
    std::map<int, std::pair<std::set<Index>, std::set<Index>>> traded;  // own slots, and the peer's cells
    for (Index slot = 0; slot < owned(); ++slot) {
      bool needs_halo = false;
      for (int place = 0; place < 15; ++place) {
        const auto [cell, mirrored] = neighbour(cells_[slot], place / 5, place % 5 - 2);
        Index target = cell < 0 ? -1 : slot_of(cell);
        if (cell >= 0 && target < 0) {
          target = halo_slots.emplace(cell, owned() + halo_slots.size()).first->second;
          auto& [mine, theirs] = traded[owner(cell)];
          mine.insert(slot);  // stencils are symmetric
          theirs.insert(cell);
          needs_halo = true;
        }
        links_[slot][place / 5][place % 5] = {static_cast<std::int32_t>(target), mirrored};
      }
      (needs_halo ? rim_ : interior_).push_back(slot);
    }
    slots_ = owned() + static_cast<Index>(halo_slots.size());
    for (const auto& [peer, sets] : traded) {
      borders_.push_back({peer, {sets.first.begin(), sets.first.end()}, {}});
      for (const Index cell : sets.second) borders_.back().received.push_back(halo_slots[cell]);
    }
  }

  Index owned() const { return static_cast<Index>(cells_.size()); }
  Index slots() const { return slots_; }
  const std::vector<Index>& cells() const { return cells_; }
  const Links& links(Index slot) const { return links_[slot]; }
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

  /// From `width` values for each own cell to as many for each cell of the domain, on every process. Sums
  /// over the result do not depend on the partition. Collective.
  void gather(const std::vector<double>& mine, Index width, std::vector<double>& all) const {
    if (processes_.size() == 1) {
      all = mine;
      return;
    }
    const auto* first = reinterpret_cast<const char*>(mine.data());
    const std::vector<Bytes> parts = communicator(processes_).gather({first, first + mine.size() * 8}, true);
    std::vector<Index> taken(parts.size());
    all.resize(space_.cell_count() * width);
    for (Index cell = 0; cell < space_.cell_count() && width > 0; ++cell) {
      const int from = owner(cell);
      std::memcpy(&all[cell * width], &parts[from][taken[from]++ * width * 8], width * 8);
    }
  }

 private:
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

  /// The cell that stands `offset` cells away along axis d, or −1, and whether it is seen in a mirror.
  std::pair<Index, bool> neighbour(Index cell, int d, Index offset) const {
    SpaceGrid::Coordinates at = space_.coordinates(cell);
    const SpaceAxis& axis = space_.axis(d);
    Index& i = at[d] += offset;
    if (i >= 0 && i < axis.cells) return {space_.cell(at), false};
    const Boundary::Kind kind = (i < 0 ? axis.lower : axis.upper).kind();
    switch (kind) {
      case Boundary::Kind::periodic: i = (i + 2 * axis.cells) % axis.cells; break;
      case Boundary::Kind::outflow: i = i < 0 ? 0 : axis.cells - 1; break;
      case Boundary::Kind::specular: i = i < 0 ? -1 - i : 2 * axis.cells - 1 - i; break;
      default: return {-1, false};
    }
    return {space_.cell(at), kind == Boundary::Kind::specular};
  }

  SpaceGrid space_;
  Processes processes_;
  SpaceGrid::Coordinates blocks_;
  std::vector<Index> cells_;
  std::vector<Links> links_;
  std::vector<Index> interior_, rim_;
  std::vector<Border> borders_;
  Index slots_ = 0;
};

}  // namespace ttkin::detail
