#pragma once

#include <ttkin/space/stencil.hpp>
#include <ttkin/velocity/force.hpp>
#include <ttkin/velocity/quadrature.hpp>

namespace ttkin {
namespace detail {

/// out (=, +=) (up·max(v, 0) + down·max(−v, 0)) · core, for the padded fibre of velocities v.
template <class T>
void weigh_by_speed(const T* v, double up, double down, const Fibres<T>& core, Fibres<T>& out,
                    Update update) {
  const Pack<T> forward = broadcast(static_cast<T>(up));
  const Pack<T> backward = broadcast(static_cast<T>(-down));
  transform_fibres(core, out, update, [=](const T* x, Index k) {
    const Pack<T> speed = load(v + k);
    return (speed > Pack<T>{} ? forward : backward) * speed * load(x);
  });
}

}  // namespace detail

/// Adds −Δt v·∂f/∂x along one axis for the middle one of five cells in a row, by upwind differences.
template <class T>
void add_transport(TermSum<T>& sum, const std::array<const TensorTrain<T>*, 5>& cells,
                   const VelocityGrid& grid, int axis, double dt_over_dx, Upwind order = Upwind::second) {
  detail::require_finite("dt/dx", dt_over_dx);
  for (const TensorTrain<T>* cell : cells) {
    detail::require(cell != nullptr, "a cell of the transport stencil is null; give five trains");
    detail::require_shape(*cell, grid.sizes());
  }
  const detail::Stencil net =
      detail::inner_outflow(order == Upwind::third ? Transport::upwind3 : Transport::upwind2);
  detail::Fibres<T> v(1, grid.axis(axis).size, 1);
  v.matrix() = grid.axis(axis).points<T>();
  for (int i = 0; i < 5; ++i) {
    const auto out = detail::term_list(sum).target(*cells[i], axis);
    detail::weigh_by_speed<T>(fibre(v, 0), -dt_over_dx * net[i], -dt_over_dx * net[4 - i],
                              cells[i]->core(axis), out.core, out.update);
  }
}

}  // namespace ttkin
