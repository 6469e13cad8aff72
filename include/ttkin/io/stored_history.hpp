#pragma once

#include <ttkin/io/stored_watch.hpp>
#include <ttkin/solver/watch/steady_history.hpp>

namespace ttkin::detail {

/// Empty if the checkpoint has none, or has samples from after these steps.
inline SteadyHistory read_steady_history(const NetcdfFile& file, const std::string& file_name,
                                         const Problem& problem, std::int64_t steps) {
  SteadyHistory history;
  if (!file.has_variable("steady_samples")) return history;
  history.begin(problem, 0);
  read_records(file, file_name, "steady_steps", history.steps);
  if (*std::max_element(history.steps.begin(), history.steps.end()) > static_cast<double>(steps)) return {};
  file.read("steady_peaks", 0, history.peaks.size(), 1, history.peaks.data());
  for (const double peak : history.peaks)
    require(std::isfinite(peak), file_name, " has impossible steady_peaks", kUndamaged);
  const std::vector<Index>& cells = problem.partition.cells();
  const auto stored = StoredRange{file, file_name, cells.front(), cells.back()}.read<double>(
      "steady_samples", history.samples.rows());
  for (Index slot = 0; slot < problem.partition.owned(); ++slot)
    std::copy_n(stored[cells[slot]], history.samples.rows(), history.samples.col(slot).data());
  return history;
}

}  // namespace ttkin::detail
