#pragma once

#include <ttkin/space/emitters.hpp>
#include <ttkin/space/face.hpp>
#include <ttkin/space/ghosts.hpp>
#include <ttkin/space/sheath.hpp>
#include <ttkin/space/transport_terms.hpp>

namespace ttkin::detail {

/// upwind5 and weno5. Each of seven cells in a row has a weight for each velocity along it:
///
///   −Δt v ∂f/∂x = (Δt/Δx) |v| (f on the face behind − f on the face ahead)
///
/// Upstream of the first cell is the inlet: the f that a wall or an inflow sends into the domain.
template <class T>
class SevenPointTransport final : public TransportTerms<T> {
 public:
  SevenPointTransport(bool limited, const SpaceGrid& space, const VelocityGrid& grid,
                      const std::array<Sides, 3>& sides)
      : limited_(limited), sides_(sides), ghosts_(grid), emitters_(space, grid, sides) {
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& v = grid.axis(d);
      Workspace& work = axes_[d];
      reshape(work.speeds, 1, v.size, 2);
      reshape(work.net, 1, v.size, kInlet + 1);
      reshape(work.at_wall, 1, v.size, 3);
      reshape(work.inlet, 1, v.size, kMarginals);
      work.spacing = v.spacing();
      Index falling = 0;
      for (Index k = 0; k < v.size; ++k) {
        fibre(work.speeds, v.point(k) > 0)[k] = static_cast<T>(std::abs(v.point(k)));
        if (v.point(k) <= 0) ++falling;
      }
      work.spans = {{{0, falling}, {falling / kLanes<T> * kLanes<T>, v.size}}};
    }
  }

  void begin_cell() override { emitters_.clear(); }

  void add(Row<T> row, int d, double dt_over_dx, Faces faces, MeasuredTerms<T>& terms) override {
    for (const int direction : {-1, 1}) {
      const SideRule& rule = rule_of(sides_[d][direction > 0]);
      if (rule.continues) ghosts_.fill(row, d, direction, kRadius, rule);
    }
    Workspace& work = axes_[d];
    set_zero(work.net);
    for (const int direction : {-1, 1}) {
      const bool sees_inlet = row.reach(-direction) <= 1;
      if (sees_inlet) find_inlet(row, d, direction);
      if (faces.behind(direction)) add_flux(row, d, direction, -direction, static_cast<T>(dt_over_dx));
      if (faces.ahead(direction)) add_flux(row, d, direction, 0, static_cast<T>(-dt_over_dx));
      if (sees_inlet) add_inlet_terms(row, d, direction, terms);
    }
    for (int offset = -kRadius; offset <= kRadius; ++offset) {
      const auto [cell, number] = row[offset];
      if (cell == nullptr || cell->is_empty()) continue;
      const auto out = terms.target(*cell, d, {offset, number});
      weigh_fibres<T>(fibre(work.net, kRadius + offset), cell->f.core(d), out.core, out.update);
    }
  }

 private:
  static constexpr int kRadius = 3;
  static constexpr int kInlet = 2 * kRadius + 1;

  struct Workspace {
    Fibres<T> speeds;                             // |v| of the particles that move down, and up; else zero
    std::array<std::array<Index, 2>, 2> spans{};  // the entries that have such particles
    Fibres<T> net;                                // the weights of the row's cells, and then the inlet's
    Fibres<T> at_wall;                            // those of the three cells in the f that arrives at a wall
    Fibres<T> inlet;                              // its marginals
    Fibres<T> core;
    double spacing = 0;  // Δv
  };

  /// Calls body(k, |v|) for the vectors of particles that move in this direction.
  template <class Body>
  void for_each_vector(int d, int direction, const Body& body) {
    const auto [begin, end] = axes_[d].spans[direction > 0];
    for (Index k = begin; k < end; k += kLanes<T>) body(k, load(fibre(axes_[d].speeds, direction > 0) + k));
  }

  /// Adds factor · |v| · (the weights of the face that follows the cell at offset `upwind`).
  void add_flux(const Row<T>& row, int d, int direction, int upwind, T factor) {
    Fibres<T>& net = axes_[d].net;
    const auto add_to = [](T* weights, Pack<T> more) { store(weights, load(weights) + more); };
    if (row[upwind].cell == nullptr) {
      return for_each_vector(d, direction,
                             [&](Index k, Pack<T> speed) { add_to(fibre(net, kInlet) + k, factor * speed); });
    }
    const Face<T> face(row, d, direction, upwind, limited_, axes_[d].inlet);
    std::array<T*, 5> targets{};
    for (int m = 0; m < 5; ++m)
      targets[m] = fibre(net, m == 1 && face.follows_inlet() ? kInlet : kRadius + face.offset(m));
    for_each_vector(d, direction, [&](Index k, Pack<T> speed) {
      const FaceWeights<T> weights = face.weights(k, speed);
      TTKIN_DETAIL_UNROLL
      for (int m = 0; m < 5; ++m) add_to(targets[m] + k, factor * speed * weights[m]);
    });
  }

  /// Calls body(cell, its weights in the f that arrives) for the cells before the wall that sends particles
  /// in this direction.
  template <class Body>
  void for_each_cell_at_wall(const Row<T>& row, int d, int direction, const Body& body) {
    const int last = -direction * row.reach(-direction);
    for (int m = 0; m < 3; ++m) {
      const auto& member = row[last + direction * (2 - m)];
      if (member.cell != nullptr) body(*member.cell, last + direction * (2 - m), fibre(axes_[d].at_wall, m));
    }
  }

  /// An inflow sends its Maxwellian. A diffuse wall or an opening scales its own to what arrives, and a
  /// specular wall returns the arriving f reversed. So does a sheath, for the slower particles. A wall that
  /// accommodates in part does both.
  void find_inlet(const Row<T>& row, int d, int direction) {
    Workspace& work = axes_[d];
    const int side = direction < 0;
    const SideRule& rule = rule_of(sides_[d][side]);
    std::fill_n(fibre(work.net, kInlet), length(work.net), T(0));
    emission_ = 1;
    mirrored_ = emitters_.mirrored_share_at(row, d, side);
    if (mirrored_ < 1) emitter_ = emitters_.at(row, d, side);
    if (rule.answers_arrivals() || rule.reflects) find_weights_at_wall(row, d, direction);
    for (Index k = 0; rule.is_sheath && k < work.at_wall.size(); ++k) {
      const auto share =
          static_cast<T>(returned_share(fibre(work.speeds, side)[k], work.spacing, row.cutoffs[side]));
      for (int m = 0; m < 3; ++m) fibre(work.at_wall, m)[k] *= share;
    }
    if (rule.answers_arrivals() && mirrored_ < 1) {
      double arriving = 0;
      for_each_cell_at_wall(row, d, direction, [&](const Cell<T>& cell, int, const T* weights) {
        weigh_fibres<T>(weights, cell.f.core(d), work.core);
        arriving += emitters_.brought(emitter_, work.core, cell, d, side);
      });
      emission_ = static_cast<T>((1 - mirrored_) * emitter_.factor(arriving));
      if (mirrored_ > 0) scale_fibres(static_cast<T>(mirrored_), work.at_wall, work.at_wall);
    }
    if (!limited_) return;
    if (mirrored_ == 0) return scale_fibres(emission_, emitter_.gas->marginals[d], work.inlet);
    set_zero(work.inlet);
    for_each_cell_at_wall(row, d, direction, [&](const Cell<T>& cell, int, const T* weights) {
      weigh_fibres<T>(weights, cell.marginals[d], work.inlet, Update::add);
    });
    reverse_fibres(work.inlet);
    if (mirrored_ < 1) scale_fibres(emission_, emitter_.gas->marginals[d], work.inlet, Update::add);
  }

  void find_weights_at_wall(const Row<T>& row, int d, int direction) {
    Workspace& work = axes_[d];
    const Face<T> wall(row, d, -direction, -direction * row.reach(-direction), limited_, work.inlet);
    set_zero(work.at_wall);
    for_each_vector(d, -direction, [&](Index k, Pack<T> speed) {
      const FaceWeights<T> weights = wall.weights(k, speed);
      for (int m = 0; m < 3; ++m)
        store(fibre(work.at_wall, m) + k, speed > Pack<T>{} ? weights[m] : Pack<T>{});
    });
  }

  /// A reflection is an operator on one core, so it joins the terms of the cells that it comes from.
  void add_inlet_terms(const Row<T>& row, int d, int direction, MeasuredTerms<T>& terms) {
    Workspace& work = axes_[d];
    const auto add_term = [&](const Cell<T>& cell, RowPosition position) {
      const auto out = terms.target(cell, d, position);
      weigh_fibres<T>(fibre(work.net, kInlet), work.core, out.core, out.update);
    };
    if (mirrored_ < 1 && !emitter_.gas->is_empty()) {
      scale_fibres<T>(emission_, emitter_.gas->f.core(d), work.core);
      add_term(*emitter_.gas, {});
    }
    if (mirrored_ == 0) return;
    for_each_cell_at_wall(row, d, direction, [&](const Cell<T>& cell, int offset, const T* weights) {
      weigh_fibres<T>(weights, cell.f.core(d), work.core);
      reverse_fibres(work.core);
      add_term(cell, {offset, row[offset].number});
    });
  }

  bool limited_;
  std::array<Sides, 3> sides_;
  GhostCells<T> ghosts_;
  Emitters<T> emitters_;
  std::array<Workspace, 3> axes_;
  typename Emitters<T>::Emitter emitter_;  // the inlet's Maxwellian
  T emission_ = 1;                         // and the factor on it
  double mirrored_ = 0;                    // the share that the side mirrors instead
};

}  // namespace ttkin::detail
