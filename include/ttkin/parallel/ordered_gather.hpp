#pragma once

#include <ttkin/parallel/partition.hpp>

#include <climits>
#include <numeric>

namespace ttkin::detail {

/// Gives every process `width` values for each cell of the domain, in the order of the cells' numbers. Sums
/// over them do not depend on the partition. It owns its workspace.
class OrderedGather {
 public:
  OrderedGather(const Partition& partition, Index width)
      : partition_(partition), width_(width), counts_(partition.processes().size()), starts_(counts_.size()) {
    if (counts_.size() == 1) return;
    const Index cells = partition.space().cell_count();
    require(cells * width <= INT_MAX, "a table of ", cells * width,
            " numbers is too large to gather; ask for fewer columns");
    for (Index cell = 0; cell < cells; ++cell) counts_[partition.owner(cell)] += static_cast<int>(width);
    std::partial_sum(counts_.begin(), counts_.end() - 1, starts_.begin() + 1);
    by_process_.resize(cells * width);
  }

  /// `mine` has the values of the own cells. Collective.
  void operator()(const std::vector<double>& mine, std::vector<double>& all) {
    if (counts_.size() == 1) {
      all = mine;
      return;
    }
    communicator(partition_.processes())
        .gather_on_all(mine.data(), counts_.data(), starts_.data(), by_process_.data());
    all.resize(by_process_.size());
    next_ = starts_;
    for (Index cell = 0; cell < partition_.space().cell_count(); ++cell) {
      int& from = next_[partition_.owner(cell)];
      std::copy_n(&by_process_[from], width_, &all[cell * width_]);
      from += static_cast<int>(width_);
    }
  }

 private:
  const Partition& partition_;
  Index width_;
  std::vector<int> counts_, starts_, next_;  // by process
  std::vector<double> by_process_;
};

}  // namespace ttkin::detail
