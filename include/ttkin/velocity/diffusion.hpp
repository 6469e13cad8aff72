#pragma once

#include <ttkin/integrators/axis_operators.hpp>
#include <ttkin/velocity/grid.hpp>

#include <functional>

namespace ttkin {

/// a(axis, v) ≥ 0
using Diffusivity = std::function<double(int, double)>;

/// The operators of ∇·(diag(a₁(v₁), a₂(v₂), a₃(v₃)) ∇f), with no flux out of the box. Without `a`, the
/// Laplacian.
template <class T = double>
AxisOperators<T> diffusion(const VelocityGrid& grid, const Diffusivity& a = {}) {
  AxisOperators<T> j;
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& axis = grid.axis(d);
    const double dv = axis.spacing();
    j[d] = Tridiagonal<T>::zero(axis.size);
    for (Index k = 0; k + 1 < axis.size; ++k) {
      const double value = a ? a(d, axis.point(k) + dv / 2) : 1;
      detail::require_non_negative("the diffusivity", value);
      j[d].lower[k] = j[d].upper[k] = static_cast<T>(value / (dv * dv));
    }
    detail::balance_columns(j[d]);
  }
  return j;
}

}  // namespace ttkin
