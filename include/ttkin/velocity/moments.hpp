#pragma once

#include <ttkin/velocity/higher_moments.hpp>

namespace ttkin {

/// The density, momentum and energy of f, by the midpoint rule.
template <class T>
Moments moments(const TensorTrain<T>& f, const VelocityGrid& grid) {
  detail::require_shape(f, grid.sizes());
  detail::TrainSums<T> sums;
  return detail::Quadrature<T>(grid).measure(f, sums);
}

/// Collisions conserve the moments, so those of a step's right-hand side are those of its result. This is
/// the paper's moment update, which gives the new Maxwellian before the new f.
template <class T>
Moments moments(const TermSum<T>& sum, const VelocityGrid& grid) {
  const detail::TermList<T>& terms = detail::term_list(sum);
  terms.require_sizes(grid.sizes());
  detail::Quadrature<T> quadrature(grid);
  detail::TrainSums<T> sums;
  Moments total;
  for (Index i = 0; i < terms.size(); ++i) {
    quadrature.measure(*terms[i].source, sums);
    total += quadrature.measure(terms[i].replacement, terms[i].axis, sums);
  }
  return total;
}

/// The pressure tensor and the heat flux. An f without mass is refused.
template <class T>
HigherMoments higher_moments(const TensorTrain<T>& f, const VelocityGrid& grid) {
  const Primitives gas = moments(f, grid).primitives();
  const Vector3 u = gas.velocity;
  detail::require(gas.density != 0 && u.allFinite(), "f has density ", gas.density,
                  ", and so no bulk velocity; give an f with mass");
  detail::HigherQuadrature<T> quadrature(grid);
  quadrature.start(u);
  quadrature.add(f);
  return quadrature.sum();
}

}  // namespace ttkin
