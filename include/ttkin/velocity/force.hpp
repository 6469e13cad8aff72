#pragma once

#include <ttkin/tt/term_sum.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <algorithm>

namespace ttkin {

/// The order of an upwind difference.
enum class Upwind { second, third };

namespace detail {

/// out (=, +=) −direction · cells_moved · Δv ∂/∂v on each fibre of the core, for a force of this direction
/// (±1).
template <class T>
void push_core(const Fibres<T>& core, int direction, double cells_moved, Upwind order,
               typename TermList<T>::Target out) {
  // Δv ∂f/∂v at k from f at k−2 … k+2, for a force up the axis
  constexpr std::array<double, 5> second{0.5, -2, 1.5, 0, 0};
  constexpr std::array<double, 5> third{1. / 6, -1, 0.5, 1. / 3, 0};
  std::array<T, 5> stencil{};
  for (int m = 0; m < 5; ++m) {
    const double weight = (order == Upwind::third ? third : second)[direction > 0 ? m : 4 - m];
    stencil[m] = static_cast<T>(-cells_moved * weight);
  }
  convolve_fibres<T>(stencil, core, out.core, out.update);
}

}  // namespace detail

/// Adds −impulse · ∇ᵥf, where impulse = Δt F, by upwind differences. f is zero outside the box.
template <class T>
void add_force(TermSum<T>& sum, const TensorTrain<T>& f, const VelocityGrid& grid, const Vector3& impulse,
               Upwind order = Upwind::second) {
  detail::require_shape(f, grid.sizes());
  detail::require_finite("the force", impulse.sum());
  for (int d = 0; d < 3; ++d) {
    if (impulse[d] != 0) {
      detail::push_core<T>(f.core(d), impulse[d] > 0 ? 1 : -1, std::abs(impulse[d]) / grid.axis(d).spacing(),
                           order, detail::term_list(sum).target(f, d));
    }
  }
}

/// A temporary would be gone before the sum is used.
template <class T, class... Rest>
void add_force(TermSum<T>&, TensorTrain<T>&&, const VelocityGrid&, const Vector3&, Rest...) = delete;

}  // namespace ttkin
