#pragma once

#include <ttkin/space/limiter_need.hpp>
#include <ttkin/space/seven_point_transport.hpp>
#include <ttkin/space/streaming.hpp>

namespace ttkin::detail {

/// Each face's flux is a blend of weno5's and the wide stencil's, by how far it needs the limiter. Within
/// three cells of a wall it is weno5's.
template <class T>
class HybridTransport final : public TransportTerms<T> {
 public:
  HybridTransport(const SpaceGrid& space, const VelocityGrid& grid, const std::array<Sides, 3>& sides)
      : space_(space),
        sides_(sides),
        quadrature_(grid),
        limited_(true, space, grid, sides),
        ghosts_(grid),
        stencils_{WideStencil(space.axis(0)), WideStencil(space.axis(1)), WideStencil(space.axis(2))} {}

  void begin_cell() override { limited_.begin_cell(); }

  void add(Row<T> row, int d, double dt_over_dx, Faces faces, MeasuredTerms<T>& terms) override {
    for (const int direction : {-1, 1}) {
      const SideRule& rule = rule_of(sides_[d][direction > 0]);
      if (rule.continues) ghosts_.fill(row, d, direction, kRadius, rule);
    }
    // A linear face behind the cell would feed what is held back, at a rate in proportion to it.
    row.holds_back_negatives = row.least_limited == 1;
    const LimiterNeed<T> need(row, space_.axis(d).spacing());
    const double lower = !faces.lower ? 0 : need.after(-1);
    const double upper = !faces.upper ? 0 : need.after(0);
    if (lower == upper) {
      if (lower > 0) limited_.add(row, d, lower * dt_over_dx, faces, terms);
    } else {
      if (lower > 0) limited_.add(row, d, lower * dt_over_dx, {true, false}, terms);
      if (upper > 0) limited_.add(row, d, upper * dt_over_dx, {false, true}, terms);
    }
    add_linear(row, d, faces.lower ? (1 - lower) * dt_over_dx : 0, faces.upper ? (1 - upper) * dt_over_dx : 0,
               terms);
  }

 private:
  static constexpr int kRadius = WideStencil::kCells / 2;

  /// With these factors on the fluxes through the lower and the upper face.
  void add_linear(const Row<T>& row, int d, double lower, double upper, MeasuredTerms<T>& terms) const {
    const WideStencil& face = stencils_[d];
    for (int offset = -kRadius; offset <= kRadius; ++offset) {
      const double up = lower * face[kRadius + offset] - upper * face[kRadius - 1 + offset];
      const double down = upper * face[kRadius - offset] - lower * face[kRadius - 1 - offset];
      if (up == 0 && down == 0) continue;
      const auto [cell, number] = row[offset];
      const auto out = terms.target(*cell, d, {offset, number});
      weigh_by_speed<T>(quadrature_.velocities(d), up, down, cell->f.core(d), out.core, out.update);
    }
  }

  const SpaceGrid& space_;
  std::array<Sides, 3> sides_;
  Quadrature<T> quadrature_;
  SevenPointTransport<T> limited_;
  GhostCells<T> ghosts_;
  std::array<WideStencil, 3> stencils_;
};

}  // namespace ttkin::detail
