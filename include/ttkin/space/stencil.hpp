#pragma once

#include <ttkin/space/limiter.hpp>
#include <ttkin/space/transport.hpp>

#include <array>

namespace ttkin::detail {

/// Weights of the five cells from two upwind to two downwind of a cell, which is number 2.
using Stencil = std::array<double, 5>;

struct Window {
  /// Five cells in a row in the order in which the particles pass them. A null entry lies beyond a boundary
  /// that emits.
  std::array<const Primitives*, 5> cells{};
  Heading heading{};
};

/// f on the downwind face of cell i (1 or 2): f_i + behind·(f_i − f_{i−1}) + ahead·(f_{i+1} − f_i).
/// Zero if that cell is missing: the boundary supplies the face.
inline Stencil face_value(Transport transport, const Window& window, int i) {
  const auto& cells = window.cells;
  Stencil weights{};
  if (cells[i] == nullptr) return weights;
  double behind = 0;
  double ahead = 0;
  if (cells[i - 1] == nullptr || cells[i + 1] == nullptr) {
    if (transport != Transport::limited) (cells[i - 1] == nullptr ? ahead : behind) = 0.5;
  } else if (transport == Transport::upwind3) {
    behind = 1. / 6;
    ahead = 1. / 3;
  } else {
    behind = transport == Transport::limited
                 ? limiter(*cells[i - 1], *cells[i], *cells[i + 1], window.heading) / 2
                 : 0.5;
  }
  weights[i - 1] = -behind;
  weights[i] = 1 + behind - ahead;
  weights[i + 1] = ahead;
  return weights;
}

/// What leaves the middle cell less what enters it, per unit of speed.
inline Stencil net_outflow(Transport transport, const Window& window, bool enters = true,
                           bool leaves = true) {
  Stencil weights = leaves ? face_value(transport, window, 2) : Stencil{};
  const Stencil entering = enters ? face_value(transport, window, 1) : Stencil{};
  for (int i = 0; i < 5; ++i) weights[i] -= entering[i];
  return weights;
}

/// The same far from boundaries, where nothing is limited.
inline Stencil inner_outflow(Transport transport) {
  const Primitives any;
  return net_outflow(transport, {{&any, &any, &any, &any, &any}});
}

}  // namespace ttkin::detail
