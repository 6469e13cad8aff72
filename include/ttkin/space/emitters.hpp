#pragma once

#include <ttkin/space/grid.hpp>
#include <ttkin/space/row.hpp>
#include <ttkin/space/streaming.hpp>
#include <ttkin/velocity/distributions.hpp>
#include <ttkin/velocity/gaussian_train.hpp>

namespace ttkin::detail {

/// What a side emits beside a cell at this position. Side 0 is the lower one.
inline Primitives emitted_gas(const Boundary& boundary, const SpaceAxis& axis, int d, int side,
                              Vector3 position, double time) {
  if (!boundary.variation()) return boundary.gas();
  position[d] = side == 0 ? axis.min : axis.max;
  Primitives gas = boundary.variation()(position, time);
  if (rule_of(boundary).returns_mass) gas.density = 1;
  require_emittable(boundary.kind(), gas, d);
  return gas;
}

/// The Maxwellians that inflows and diffuse walls send into the domain.
template <class T>
class Emitters {
 public:
  struct Emitter {
    const Cell<T>* gas = nullptr;
    double flux = 0;  // of mass into the domain
  };

  Emitters(SpaceGrid space, const VelocityGrid& grid, const std::array<Sides, 3>& sides)
      : space_(std::move(space)), sides_(sides), quadrature_(grid), varying_(grid, {true, true, true}) {
    for (int d = 0; d < 3; ++d) {
      for (int side = 0; side < 2; ++side) {
        if (!emits(sides[d][side]) || sides[d][side].variation()) continue;
        Cell<T>& gas = fixed_gases_.emplace_back();
        gas.f = maxwellian<T>(grid, sides[d][side].gas());
        CellGauge<T>(grid, {true, true, true}).measure(gas);
        fixed_[d][side] = emitter_of(gas, d, side);
      }
    }
  }

  /// Frees the Maxwellians of sides that vary, which last until then.
  void clear() { varying_.clear(); }

  Emitter at(const Row<T>& row, int d, int side) {
    if (!sides_[d][side].variation()) return fixed_[d][side];
    const Primitives gas = emitted_gas(sides_[d][side], space_.axis(d), d, side, row.position, row.time);
    return emitter_of(varying_.add(Gaussian::of(gas)), d, side);
  }

  /// Of the particles that reach a side along this row.
  double mirrored_share_at(const Row<T>& row, int d, int side) const {
    Vector3 face = row.position;
    face[d] = side == 0 ? space_.axis(d).min : space_.axis(d).max;
    return mirrored_share(sides_[d][side], face, row.time);
  }

  /// ∫ |v_d| f over the velocities up, or down, axis d, for the cell's f with this core on that axis.
  double mass_flux(const Fibres<T>& core, const Cell<T>& cell, int d, bool up) {
    weigh_by_speed<T>(quadrature_.velocities(d), up ? 1 : 0, up ? 0 : 1, core, spare_[d], Update::assign);
    return quadrature_.measure(spare_[d], d, cell.sums).density;
  }

 private:
  Emitter emitter_of(const Cell<T>& gas, int d, int side) {
    const double flux = mass_flux(gas.f.core(d), gas, d, side == 0);
    require(flux > 0 || !rule_of(sides_[d][side]).returns_mass, "the wall's Maxwellian on axis ", "xyz"[d],
            " has no particles on the velocity grid that leave the wall; widen or refine the grid");
    return {&gas, flux};
  }

  SpaceGrid space_;
  std::array<Sides, 3> sides_;
  Quadrature<T> quadrature_;
  std::deque<Cell<T>> fixed_gases_;
  std::array<std::array<Emitter, 2>, 3> fixed_;
  GaussianPool<T> varying_;
  std::array<Fibres<T>, 3> spare_;
};

}  // namespace ttkin::detail
