#pragma once

#include <ttkin/velocity/quadrature.hpp>

namespace ttkin::detail {

/// What each fibre of core `axis` is multiplied by in each marginal.
template <class T>
void find_marginal_weights(Ranks ranks, const FibreSums<T>& sums, int axis, SmallMatrix<T>& weights) {
  weights.set_zero(kMarginals, sums[axis].cols());
  const int first = axis == 0 ? 1 : 0;
  const int second = axis == 2 ? 1 : 2;
  for (Index b = 0; b < ranks.r2; ++b) {
    for (Index a = 0; a < ranks.r1; ++a) {
      const std::array<Index, 3> fibres{a, a + ranks.r1 * b, b};
      const T* y = &sums[first](0, fibres[first]);
      const T* z = &sums[second](0, fibres[second]);
      T* weight = &weights(0, fibres[axis]);
      weight[kMass] += y[0] * z[0];
      weight[kFirstShear] += y[1] * z[0];
      weight[kSecondShear] += y[0] * z[1];
      weight[kHeat] += y[2] * z[0] + y[0] * z[2];
    }
  }
}

/// f's marginals along one axis, as a fibre for each. From the sums that measuring f has left, at the cost of
/// one pass over the core.
template <class T>
void find_marginals(const TensorTrain<T>& f, const TrainSums<T>& sums, int axis, SmallMatrix<T>& weights,
                    Fibres<T>& marginals) {
  find_marginal_weights(f.ranks(), sums.cores, axis, weights);
  reshape(marginals, 1, f.core(axis).size(), kMarginals);
  combine(by_fibre(f.core(axis)), weights.transposed(), by_fibre(marginals), Update::assign);
}

}  // namespace ttkin::detail
