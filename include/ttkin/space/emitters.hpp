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
  if (rule_of(boundary).holds_pressure) gas.velocity.setZero();
  require_emittable(boundary.kind(), gas, d);
  return gas;
}

/// The Maxwellians that inflows, diffuse walls and openings send into the domain. The last two scale theirs
/// to what arrives: a wall to return its mass, and an opening so that both together have its pressure.
template <class T>
class Emitters {
 public:
  struct Emitter {
    const Cell<T>* gas = nullptr;
    double flux = 0;  // into the domain: of mass or, for an opening, of momentum relative to its gas
    std::optional<double> pressure{};  // of an opening, as the grid has it

    /// The factor on the gas, from the sum of what brought() gives. Its bounds let an opening choke.
    double factor(double arriving) const {
      if (!pressure) return arriving / flux;
      return flux > 0 ? std::clamp((*pressure - arriving) / flux, 0.0, 2.0) : 0;
    }
  };

  Emitters(SpaceGrid space, const VelocityGrid& grid, const std::array<Sides, 3>& sides)
      : space_(std::move(space)), sides_(sides), quadrature_(grid), varying_(grid, {true, true, true}) {
    for (int d = 0; d < 3; ++d) {
      for (int side = 0; side < 2; ++side) {
        if (!emits(sides[d][side]) || sides[d][side].variation() || rule_of(sides[d][side]).holds_pressure)
          continue;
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
    if (fixed_[d][side].gas != nullptr) return fixed_[d][side];
    const Primitives gas = emitted_gas(sides_[d][side], space_.axis(d), d, side, row.position, row.time);
    if (rule_of(sides_[d][side]).holds_pressure) return opening_of(gas, row, d, side);
    return emitter_of(varying_.add(Gaussian::of(gas)), d, side);
  }

  /// Of the particles that reach a side along this row.
  double mirrored_share_at(const Row<T>& row, int d, int side) const {
    Vector3 face = row.position;
    face[d] = side == 0 ? space_.axis(d).min : space_.axis(d).max;
    return mirrored_share(sides_[d][side], face, row.time);
  }

  /// What the cell's f brings to a side, with this core on that axis.
  double brought(const Emitter& emitter, const Fibres<T>& core, const Cell<T>& cell, int d, int side) {
    if (!emitter.pressure) return mass_flux(core, cell, d, side == 1);
    return stress(core, cell, d, side, emitter.gas->gas.velocity[d], 0);
  }

 private:
  /// From this Mach number on, nothing of an opening's own temperature reaches the gas that leaves.
  static constexpr double kOutflowMach = 0.05;

  /// ∫ |v_d| f over the velocities up, or down, axis d, for the cell's f with this core on that axis.
  double mass_flux(const Fibres<T>& core, const Cell<T>& cell, int d, bool up) {
    weigh_by_speed<T>(quadrature_.velocities(d), up ? 1 : 0, up ? 0 : 1, core, spare_[d], Update::assign);
    return quadrature_.measure(spare_[d], d, cell.sums).density;
  }

  /// ∫ (v_d − u)² f, in which the particles that do not move towards the side have the weight `others`.
  double stress(const Fibres<T>& core, const Cell<T>& cell, int d, int side, double u, T others) {
    const T* v = quadrature_.velocities(d);
    const T outwards = side == 0 ? -1 : 1;
    transform_fibres(core, spare_[d], Update::assign, [=](const T* x, Index k) {
      const Pack<T> relative = load(v + k) - static_cast<T>(u);
      const Pack<T> weight = outwards * load(v + k) > Pack<T>{} ? broadcast(T(1)) : broadcast(others);
      return weight * relative * relative * load(x);
    });
    return quadrature_.measure(spare_[d], d, cell.sums).density;
  }

  /// Gas enters no faster than sound. Nothing inside could slow a faster stream down again. Where gas
  /// leaves, the particles that come back have just left, and so have the temperature inside.
  Emitter opening_of(Primitives gas, const Row<T>& row, int d, int side) {
    const int outwards = 2 * side - 1;
    const Primitives& inside = row[outwards * row.reach(outwards)].cell->gas;
    const double sound = std::sqrt(5. / 3 * gas.temperature);
    const double leaving = std::max(outwards * inside.velocity[d], -sound);
    gas.velocity = inside.velocity;
    gas.velocity[d] = outwards * leaving;
    if (leaving > 0 && gas.density > 0 && is_physical(inside)) {
      const double warming =
          1 + std::min(leaving / (kOutflowMach * sound), 1.0) * (inside.temperature / gas.temperature - 1);
      gas.temperature *= warming;
      gas.density /= warming;
    }
    const Cell<T>& cell = varying_.add(Gaussian::of(gas));
    const double pressure = stress(cell.f.core(d), cell, d, side, cell.gas.velocity[d], 1);
    return {&cell, pressure - stress(cell.f.core(d), cell, d, side, cell.gas.velocity[d], 0), pressure};
  }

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
