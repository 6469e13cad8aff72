#pragma once

#include <ttkin/integrators/faint_signal.hpp>
#include <ttkin/tt/rounding.hpp>
#include <ttkin/tt/widening.hpp>

namespace ttkin::detail {

/// Lets a fixed-rank step choose its ranks.
///
/// The step runs with one spare direction on each bond. If its result needs all the directions it was given,
/// it runs again with more; then it is cut to the tolerance, or finer if the signal is faint.
template <class T>
class RankControl {
 public:
  /// attempt(basis, out) is the fixed-rank step from `basis`, whose cores 2 and 3 are right-orthonormal.
  /// Takes f in form I and gives `next` in form I. Returns false if the cap cut deeper than the tolerance.
  template <class Attempt>
  bool step(const TensorTrain<T>& f, const RoundingOptions& options, Signal signal, TensorTrain<T>& next,
            const Attempt& attempt) {
    const Sizes sizes = f.sizes();
    const Ranks cap = attainable(options.max_ranks, sizes);
    const Ranks ceiling = attainable({cap.r1 + 1, cap.r2 + 1}, sizes);
    const auto bounded = [&](Index r1, Index r2) {
      return attainable({std::min(r1, ceiling.r1), std::min(r2, ceiling.r2)}, sizes);
    };
    for (Ranks ranks = bounded(f.ranks().r1 + 1, f.ranks().r2 + 1);;) {
      attempt(widener_.widen(f, ranks), trial_);
      const Ranks needed = cut(options.tolerance, signal, cap);
      const Ranks more = bounded(grown(ranks.r1, needed.r1), grown(ranks.r2, needed.r2));
      if (more == ranks) {
        next = trial_;
        return needed.r1 <= cap.r1 && needed.r2 <= cap.r2;
      }
      ranks = more;
    }
  }

 private:
  /// One direction more than needed is kept while it has this fraction of the tolerance. What grows by less
  /// than the tolerance in each step could otherwise never enter; this way it has so many steps to do so.
  static constexpr double kStepsToEnter = 1000;

  /// A bond that needed all its directions gets half as many again, and at least two, so that few attempts
  /// reach any rank.
  static Index grown(Index rank, Index needed) { return needed < rank ? rank : rank + (rank + 3) / 2; }

  /// Cuts the trial, and returns the ranks that the tolerance asks for.
  Ranks cut(double tolerance, Signal signal, Ranks cap) {
    Ranks needed;
    truncator_.truncate(trial_, [&](int bond, const auto& svd) {
      const double budget = std::max(per_bond(signal.tolerance_for<T>(svd, tolerance)), kSweepNoise<T>);
      const Index rank = (bond == 0 ? needed.r1 : needed.r2) =
          svd.rank_for(std::max(budget, per_bond(signal.allowance_for(svd))));
      const Index entering = svd.rank_for(std::max(budget / kStepsToEnter, kSweepNoise<T>));
      return std::min({rank + 1, entering, bond == 0 ? cap.r1 : cap.r2});
    });
    return needed;
  }

  Widener<T> widener_;
  TensorTrain<T> trial_;
  Truncator<T> truncator_;
};

}  // namespace ttkin::detail
