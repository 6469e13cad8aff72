#pragma once

#include <ttkin/integrators/sweep.hpp>

namespace ttkin::detail {

/// Estimates what a sweep at fixed rank loses. It repeats the sweep with two spare directions on each bond,
/// and takes the norm of the singular values that the fixed rank has no room for.
template <class T, class AnySweep = Sweep<T>>
class ProjectionLoss {
 public:
  template <class Operator>
  double operator()(const TensorTrain<T>& f, const TermList<T>& k, const Operator& j, T tau,
                    Implicit implicit) {
    const Ranks ranks = f.ranks();
    const Ranks wider = attainable({ranks.r1 + 2, ranks.r2 + 2}, f.sizes());
    if (wider == ranks) return 0;
    // Buffers change places in a sweep. Repeats at first give them all their size, so none grows later.
    for (int repeats = std::exchange(first_repeats_, 1); repeats > 0; --repeats) {
      sweep_.run(widener_.widen(f, wider), k, j, tau, {implicit}, result_);
      if (!all_finite(result_.core(2))) return 0;
      spectra_.compute(result_);
    }
    const auto beyond = [&](int bond, Index rank) -> double {
      return spectra_.values(bond).tail(spectra_.values(bond).size() - rank).template cast<double>().norm();
    };
    return std::max(beyond(0, ranks.r1), beyond(1, ranks.r2));
  }

 private:
  int first_repeats_ = 3;
  Widener<T> widener_;
  AnySweep sweep_;
  TensorTrain<T> result_;
  BondSpectra<T> spectra_;
};

}  // namespace ttkin::detail
