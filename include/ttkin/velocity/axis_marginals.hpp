#pragma once

#include <ttkin/velocity/quadrature.hpp>

namespace ttkin::detail {

/// The fibres of f's marginals along one axis. With w and w' the other two velocities, counted from the
/// middle of the grid, they are the sums over those of f, w f, w' f and (w² + w'²) f.
enum Marginal { kMass, kFirstShear, kSecondShear, kHeat, kMarginals };

/// From the sums that measuring f has left, at the cost of one pass over the core.
template <class T>
void find_marginals(const TensorTrain<T>& f, const FibreSums<T>& sums, int axis, SmallMatrix<T>& weights,
                    Fibres<T>& marginals) {
  const auto [r1, r2] = f.ranks();
  weights.set_zero(kMarginals, f.core(axis).count());
  for (Index b = 0; b < r2; ++b) {
    for (Index a = 0; a < r1; ++a) {
      const std::array<Index, 3> fibres{a, a + r1 * b, b};
      const int first = axis == 0 ? 1 : 0;
      const int second = axis == 2 ? 1 : 2;
      const auto sum = [&](int p, int q) {
        return sums[first](fibres[first], p) * sums[second](fibres[second], q);
      };
      weights(kMass, fibres[axis]) += sum(0, 0);
      weights(kFirstShear, fibres[axis]) += sum(1, 0);
      weights(kSecondShear, fibres[axis]) += sum(0, 1);
      weights(kHeat, fibres[axis]) += sum(2, 0) + sum(0, 2);
    }
  }
  reshape(marginals, 1, f.core(axis).size(), kMarginals);
  combine(by_fibre(f.core(axis)), weights.transposed(), by_fibre(marginals), Update::assign);
}

}  // namespace ttkin::detail
