#pragma once

#include <ttkin/parallel/partition.hpp>

#include <climits>
#include <numeric>

namespace ttkin::detail {

/// Gives every process `width` values for each cell of the domain, in the order of the cells' numbers, from
/// those of its own cells. Only what a user asks for is gathered so; the time loop never is. Collective.
inline std::vector<double> gather_in_order(const Partition& partition, const std::vector<double>& mine,
                                           Index width) {
  if (partition.processes().size() == 1) return mine;
  const Index cells = partition.space().cell_count();
  require(cells * width <= INT_MAX, "a table of ", cells * width,
          " numbers is too large to gather; ask for fewer columns");
  std::vector<int> counts(partition.processes().size());
  std::vector<int> starts(counts.size());
  for (Index cell = 0; cell < cells; ++cell) counts[partition.owner(cell)] += static_cast<int>(width);
  std::partial_sum(counts.begin(), counts.end() - 1, starts.begin() + 1);
  std::vector<double> by_process(cells * width);
  communicator(partition.processes())
      .gather_on_all(mine.data(), counts.data(), starts.data(), by_process.data());
  std::vector<double> all(by_process.size());
  for (Index cell = 0; cell < cells; ++cell) {
    int& from = starts[partition.owner(cell)];
    std::copy_n(&by_process[from], width, &all[cell * width]);
    from += static_cast<int>(width);
  }
  return all;
}

}  // namespace ttkin::detail
