#pragma once

#include <ttkin/space/row.hpp>
#include <ttkin/space/streaming.hpp>
#include <ttkin/velocity/cell_gauge.hpp>
#include <ttkin/velocity/distributions.hpp>

namespace ttkin::detail {

/// The Maxwellians that inflows and diffuse walls send into the domain.
template <class T>
class Emitters {
 public:
  Emitters(const VelocityGrid& grid, const std::array<Sides, 3>& sides) : quadrature_(grid) {
    for (int d = 0; d < 3; ++d) {
      for (int side = 0; side < 2; ++side) {
        const Boundary& boundary = sides[d][side];
        if (!emits(boundary)) continue;
        Emitter& emitter = emitters_[d][side];
        emitter.gas.f = maxwellian<T>(grid, boundary.gas());
        CellGauge<T>(grid, {true, true, true}).measure(emitter.gas);
        emitter.flux = mass_flux(emitter.gas.f.core(d), emitter.gas, d, side == 0);
        require(emitter.flux > 0 || boundary.kind() == Boundary::Kind::inflow,
                "the wall's Maxwellian on axis ", "xyz"[d],
                " has no particles on the velocity grid that leave the wall; widen or refine the grid");
      }
    }
  }

  /// Side 0 is the lower one.
  const Cell<T>& gas(int axis, int side) const { return emitters_[axis][side].gas; }

  /// The factor on a wall's Maxwellian that returns the mass which arrives.
  double factor_to_return(double arriving, int axis, int side) const {
    return arriving / emitters_[axis][side].flux;
  }

  /// ∫ |v_d| f over the velocities up, or down, axis d, for the cell's f with this core on that axis.
  double mass_flux(const Fibres<T>& core, const Cell<T>& cell, int d, bool up) {
    weigh_by_wind<T>(quadrature_.velocities(d), up ? 1 : 0, up ? 0 : 1, core, spare_[d], Update::assign);
    return quadrature_.measure(spare_[d], d, cell.sums).density;
  }

 private:
  struct Emitter {
    Cell<T> gas;
    double flux = 0;  // of mass into the domain
  };

  Quadrature<T> quadrature_;
  std::array<std::array<Emitter, 2>, 3> emitters_;
  std::array<Fibres<T>, 3> spare_;
};

}  // namespace ttkin::detail
