#pragma once

#include <ttkin/space/emitters.hpp>
#include <ttkin/space/ghosts.hpp>
#include <ttkin/space/transport_terms.hpp>

namespace ttkin::detail {

/// upwind2, upwind3 and limited. Each of five cells in a row has one weight for the particles that move up
/// the axis, and one for those that move down.
template <class T>
class FivePointTransport final : public TransportTerms<T> {
 public:
  FivePointTransport(Transport transport, const SpaceGrid& space, const VelocityGrid& grid,
                     const std::array<Sides, 3>& sides)
      : transport_(transport),
        usual_(inner_outflow(transport)),
        sides_(sides),
        quadrature_(grid),
        ghosts_(grid),
        emitters_(space, grid, sides) {}

  void begin_cell() override {
    ghosts_.clear();
    emitters_.clear();
  }

  void add(Row<T> row, int d, double dt_over_dx, Faces faces, MeasuredTerms<T>& terms) override {
    if (row[-2].cell == nullptr) add_ghosts(row, d, 0);
    if (row[2].cell == nullptr) add_ghosts(row, d, 1);
    const auto add_term = [&](const Cell<T>& cell, double up, double down, RowPosition position) {
      if (up == 0 && down == 0) return;
      const auto out = terms.target(cell, d, position);
      weigh_by_speed<T>(quadrature_.velocities(d), up, down, cell.f.core(d), out.core, out.update);
    };
    const bool is_usual = transport_ != Transport::limited && faces.lower && faces.upper &&
                          row[-2].cell != nullptr && row[2].cell != nullptr;
    const auto outflow = [&](int direction) {
      return net_outflow(transport_, window(row, d, direction), faces.behind(direction),
                         faces.ahead(direction));
    };
    const Stencil up = is_usual ? usual_ : outflow(1);
    const Stencil down = is_usual ? usual_ : outflow(-1);
    for (int offset = -2; offset <= 2; ++offset) {
      const auto [cell, number] = row[offset];
      if (cell == nullptr) continue;
      add_term(*cell, -dt_over_dx * up[2 + offset], -dt_over_dx * down[2 - offset], {offset, number});
    }
    for (const int inwards : {1, -1}) {
      if (row[-inwards].cell != nullptr || !faces.behind(inwards)) continue;
      const int side = inwards < 0;
      const Emitter emitter = emitters_.at(row, d, side);
      const double mirrored = emitters_.mirrored_share_at(row, d, side);
      const double factor = dt_over_dx * (1 - mirrored) * emission(emitter, row, d, side);
      if (!emitter.gas->is_empty())
        add_term(*emitter.gas, inwards > 0 ? factor : 0, inwards > 0 ? 0 : factor, {});
      if (mirrored > 0) add_reflection(row, d, side, mirrored * dt_over_dx, terms);
    }
  }

 private:
  using Emitter = typename Emitters<T>::Emitter;

  /// Beyond a wall that mirrors only a share, the cells' images would be far from the gas that leaves it.
  void add_ghosts(Row<T>& row, int d, int side) {
    const bool is_mirror = emitters_.mirrored_share_at(row, d, side) == 1;
    ghosts_.fill(row, d, 2 * side - 1, 2,
                 rule_of(is_mirror ? Boundary::Kind::specular : sides_[d][side].kind()));
  }

  /// The row in the order in which particles of this direction (±1) pass it.
  static Window window(const Row<T>& row, int d, int direction) {
    Window along{{}, {d, static_cast<double>(direction)}};
    for (int i = 0; i < 5; ++i) {
      if (const Cell<T>* cell = row[direction * (i - 2)].cell) along.cells[i] = &cell->gas;
    }
    return along;
  }

  /// Calls body(a cell's offset, its weight) for the f that arrives at the wall beside the middle cell.
  template <class Body>
  void for_each_cell_at_wall(const Row<T>& row, int d, int side, const Body& body) {
    const int outwards = side == 0 ? -1 : 1;
    const Stencil face = face_value(transport_, window(row, d, outwards), 2);
    for (int i = 0; i < 5; ++i) {
      if (face[i] != 0) body(outwards * (i - 2), face[i]);
    }
  }

  /// The factor on a side's gas.
  double emission(const Emitter& emitter, const Row<T>& row, int d, int side) {
    if (!rule_of(sides_[d][side]).answers_arrivals()) return 1;
    double arriving = 0;
    for_each_cell_at_wall(row, d, side, [&](int offset, double weight) {
      const Cell<T>& cell = *row[offset].cell;
      arriving += weight * emitters_.brought(emitter, cell.f.core(d), cell, d, side);
    });
    return emitter.factor(arriving);
  }

  void add_reflection(const Row<T>& row, int d, int side, double factor, MeasuredTerms<T>& terms) {
    for_each_cell_at_wall(row, d, side, [&](int offset, double weight) {
      const auto [cell, number] = row[offset];
      weigh_by_speed<T>(quadrature_.velocities(d), side == 1 ? 1 : 0, side == 1 ? 0 : 1, cell->f.core(d),
                        arriving_[d], Update::assign);
      reverse_fibres(arriving_[d]);
      const auto out = terms.target(*cell, d, {offset, number});
      scale_fibres<T>(static_cast<T>(factor * weight), arriving_[d], out.core, out.update);
    });
  }

  Transport transport_;
  Stencil usual_;
  std::array<Sides, 3> sides_;
  Quadrature<T> quadrature_;
  GhostCells<T> ghosts_;
  Emitters<T> emitters_;
  std::array<Fibres<T>, 3> arriving_;
};

}  // namespace ttkin::detail
