#pragma once

#include <ttkin/integrators/axis_flow.hpp>
#include <ttkin/integrators/five_substeps.hpp>
#include <ttkin/integrators/options.hpp>
#include <ttkin/integrators/rank_control.hpp>

namespace ttkin::detail {

/// One step of any kind, without checks, and left in whatever form it ends in.
template <class T>
class Sweep {
 public:
  /// Takes f in form I. `next` is neither f nor a train of the sum. Returns false if the rank cap bound.
  bool run(const TensorTrain<T>& f, const TermList<T>& k, const AxisOperators<T>& j, T tau,
           const StepOptions& options, TensorTrain<T>& next, Signal signal = {}) {
    const bool projected = options.implicit == Implicit::projected;
    flow_.prepare(j, projected ? 0 : tau, options.implicit == Implicit::sdirk2 ? 2 : 1);
    const auto attempt = [&](const TensorTrain<T>& basis, TensorTrain<T>& out) {
      substeps_.run(basis, k, j, projected ? tau : 0, out);
      flow_.apply(out);
    };
    if (options.rank_tolerance > 0) {
      return ranks_.step(f, {options.rank_tolerance, options.max_ranks}, signal, next, attempt);
    }
    attempt(f, next);
    return true;
  }

  /// f ← exp(τJ) f, to the given order.
  void relax(TensorTrain<T>& f, const AxisOperators<T>& j, T tau, int order) {
    flow_.prepare(j, tau, order);
    flow_.apply(f);
  }

 private:
  FiveSubsteps<T> substeps_;
  AxisFlow<T> flow_;
  RankControl<T> ranks_;
};

}  // namespace ttkin::detail
