#pragma once

#include <ttkin/space/grid.hpp>
#include <ttkin/space/row.hpp>
#include <ttkin/space/transport.hpp>
#include <ttkin/space/wide_stencil.hpp>
#include <ttkin/velocity/measured_terms.hpp>

namespace ttkin::detail {

/// Σ max|v_d| / Δx_d: the cells that the fastest particles cross in a unit of time.
inline double transport_rate(const SpaceGrid& space, const VelocityGrid& velocity, Transport transport) {
  double rate = 0;
  for (int d = 0; d < 3; ++d) {
    const SpaceAxis& x = space.axis(d);
    const double haste = transport == Transport::hybrid ? WideStencil::haste(x) : 1;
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
