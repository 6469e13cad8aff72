#pragma once

#include <ttkin/solver/stepping/engine.hpp>

#include "driver/driver.hpp"

// Changes to a Plasma's f, for which the library has no public way.

namespace driver {

/// Puts new trains into one species' cells.
class CellWriter {
 public:
  CellWriter(const ttkin::detail::Problem& problem, std::size_t place)
      : gauge_(problem.gauge<double>(problem.species[place])), tilt_(problem.species[place].velocity) {}

  /// Leaves f as it is if no f near it has those moments.
  void restore(Train& f, const ttkin::Moments& moments) {
    if (ttkin::detail::is_physical(moments.primitives())) tilt_.try_to_apply(f, moments.primitives());
  }

  /// The cell's running total stays.
  void write(Train f, ttkin::detail::Cell<double>& cell) {
    cell.f = std::move(f);
    ttkin::orthogonalize(cell.f, 0);
    gauge_.measure(cell);
  }

  /// With the filler's bases, which see whatever may flow in.
  void write_empty(const Train& filler, ttkin::detail::Cell<double>& cell) {
    ttkin::detail::set_empty(filler, cell.f);
    gauge_.measure(cell);
  }

 private:
  ttkin::detail::CellGauge<double> gauge_;
  ttkin::detail::ExponentialTilt<double> tilt_;
};

}  // namespace driver
