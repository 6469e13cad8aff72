#pragma once

#include <ttkin/velocity/quadrature.hpp>

namespace ttkin {

template <class T>
Moments moments(const TensorTrain<T>& f, const VelocityGrid& grid) {
  detail::require_shape(f, grid.sizes());
  detail::FibreSums<T> sums;
  return detail::Quadrature<T>(grid).measure(f, sums);
}

/// Collisions conserve the moments, so those of a step's right-hand side are those of its result. This is
/// the paper's moment update, which gives the new Maxwellian before the new f.
template <class T>
Moments moments(const TermSum<T>& sum, const VelocityGrid& grid) {
  const detail::TermList<T>& terms = detail::term_list(sum);
  terms.require_sizes(grid.sizes());
  detail::Quadrature<T> quadrature(grid);
  detail::FibreSums<T> sums;
  Moments total;
  for (Index i = 0; i < terms.size(); ++i) {
    quadrature.measure(*terms[i].source, sums);
    total += quadrature.measure(terms[i].replacement, terms[i].axis, sums);
  }
  return total;
}

/// With c = v − u.
struct HigherMoments {
  Eigen::Matrix3d pressure;  ///< ∫ c cᵀ f dv
  Vector3 heat_flux;         ///< ½ ∫ |c|² c f dv
};

template <class T>
HigherMoments higher_moments(const TensorTrain<T>& f, const VelocityGrid& grid) {
  const Primitives gas = moments(f, grid).primitives();
  const Vector3 u = gas.velocity;
  detail::require(gas.density != 0 && u.allFinite(), "f has density ", gas.density,
                  ", and so no bulk velocity; give an f with mass");
  detail::FibreSums<T> sums;
  for (int d = 0; d < 3; ++d) {
    detail::Fibres<T> powers(1, grid.axis(d).size, 4);
    for (Index k = 0; k < powers.size(); ++k) {
      double power = 1;
      for (int p = 0; p < 4; ++p, power *= grid.axis(d).point(k) - u[d]) {
        fibre(powers, p)[k] = static_cast<T>(power);
      }
    }
    detail::gram(by_fibre(f.core(d)), by_fibre(std::as_const(powers)), sums[d]);
  }
  const auto m = detail::contract<3>(sums[0], sums[1], sums[2]);
  HigherMoments result{Eigen::Matrix3d::Zero(), Vector3::Zero()};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      result.pressure(i, j) = grid.cell_volume() * detail::moment_of(m, {i, j});
      result.heat_flux[i] += grid.cell_volume() * detail::moment_of(m, {i, j, j}) / 2;
    }
  }
  return result;
}

}  // namespace ttkin
