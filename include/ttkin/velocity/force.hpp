#pragma once

#include <ttkin/tt/term_sum.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <algorithm>

namespace ttkin {
namespace detail {

template <class T>
void add_force_term(TermList<T>& terms, const TensorTrain<T>& f, int axis, double cells_moved, int order) {
  // Δv ∂f/∂v at k from f at k−2 … k+2, for a wind up the axis
  constexpr std::array<double, 5> second{0.5, -2, 1.5, 0, 0};
  constexpr std::array<double, 5> third{1. / 6, -1, 0.5, 1. / 3, 0};
  std::array<T, 5> stencil{};
  for (int m = 0; m < 5; ++m) {
    const double weight = (order == 3 ? third : second)[cells_moved > 0 ? m : 4 - m];
    stencil[m] = static_cast<T>(-std::abs(cells_moved) * weight);
  }
  const auto out = terms.target(f, axis);
  convolve_fibres<T>(stencil, f.core(axis), out.core, out.update);
}

}  // namespace detail

/// Adds −impulse · ∇ᵥf, where impulse = Δt F, by upwind differences of order 2 or 3. f is zero outside the
/// box.
template <class T>
void add_force(TermSum<T>& sum, const TensorTrain<T>& f, const VelocityGrid& grid, const Vector3& impulse,
               int order = 2) {
  detail::require_shape(f, grid.sizes());
  detail::require(order == 2 || order == 3, "the force term's order is ", order, "; give 2 or 3");
  detail::require_finite("the force", impulse.sum());
  for (int d = 0; d < 3; ++d) {
    if (impulse[d] != 0) {
      detail::add_force_term(term_list(sum), f, d, impulse[d] / grid.axis(d).spacing(), order);
    }
  }
}

}  // namespace ttkin
