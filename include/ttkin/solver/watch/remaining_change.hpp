#pragma once

#include <ttkin/solver/watch/steady_history.hpp>

namespace ttkin::detail {

/// Between each earlier sample of one quantity, by row, and each later one.
using SampleDistances = Eigen::Matrix<double, SteadyHistory::kSamples, SteadyHistory::kSamples>;

/// How much further a quantity will move, from samples that span `steps` steps, and grow in age by equal
/// factors.
///
/// If it has moved by a in the first half of them and by b in the second, the rest is b²/(a − b). That is
/// exact for a power of the time, and more than an exponential has left. A change that does not slow down has
/// no end, however small it is.
inline double remaining_change(const SampleDistances& distances, double steps) {
  constexpr int last = SteadyHistory::kSamples - 1, middle = last / 2;
  const double width = distances.maxCoeff();
  // A path of over twice its width has turned twice, and so is noise or an oscillation about the end.
  if (distances.diagonal(1).sum() > 2.1 * width) return width;
  const double early = distances.col(middle).maxCoeff();
  const double late = distances.col(last).tail<last - middle + 1>().maxCoeff();
  // No run is steady to the last bit, so a drift counts only for a million steps, or a hundred such spans.
  const double of_drift = width * std::max(100.0, 1e6 / steps);
  return late < early ? std::min(of_drift, late * std::max(1.0, late / (early - late))) : of_drift;
}

}  // namespace ttkin::detail
