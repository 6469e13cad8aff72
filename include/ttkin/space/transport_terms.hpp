#pragma once

#include <ttkin/space/grid.hpp>
#include <ttkin/space/row.hpp>
#include <ttkin/space/transport.hpp>
#include <ttkin/space/wide_stencil.hpp>
#include <ttkin/velocity/measured_terms.hpp>

namespace ttkin::detail {

/// How much faster an axis's fastest mode is than on a long, periodic one. Only long steps are near enough to
/// their limit to mind. Between mirrors, the stencils at the walls feed each other.
inline double haste_of(const SpaceAxis& axis, Transport transport) {
  if (axis.is_periodic()) return transport == Transport::hybrid ? WideStencil::haste(axis) : 1;
  const auto cells = static_cast<double>(std::max<Index>(axis.cells, 3));
  return kind_of(transport).order == 5 ? 1 + 18 / (cells * cells) : 1;
}

/// Σ max|v_d| / Δx_d: the cells that the fastest particles cross in a unit of time.
inline double transport_rate(const SpaceGrid& space, const VelocityGrid& velocity, Transport transport,
                             bool has_long_steps) {
  double rate = 0;
  for (int d = 0; d < 3; ++d) {
    const SpaceAxis& x = space.axis(d);
    const double haste = has_long_steps ? haste_of(x, transport) : 1;
    if (has_transport(x)) rate += haste * fastest(velocity.axis(d)) / x.spacing();
  }
  return rate;
}

/// Which of a cell's two faces on an axis count.
struct Faces {
  bool lower = true, upper = true;

  /// For the particles that move in this direction (±1).
  bool behind(int direction) const { return direction > 0 ? lower : upper; }
  bool ahead(int direction) const { return behind(-direction); }
};

/// Transport's contribution to a stage: the terms of −Δt v·∇ₓf in one cell, boundaries included. They are
/// differences of fluxes through faces, so the terms' own moments are conserved between cells.
template <class T>
class TransportTerms {
 public:
  virtual ~TransportTerms() = default;

  /// Before a cell's first add(), when the terms of the cell before it are no longer needed.
  virtual void begin_cell() = 0;

  virtual void add(Row<T> row, int axis, double dt_over_dx, Faces faces, MeasuredTerms<T>& terms) = 0;
};

}  // namespace ttkin::detail
