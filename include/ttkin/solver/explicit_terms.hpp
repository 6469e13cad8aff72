#pragma once

#include <ttkin/solver/cell.hpp>
#include <ttkin/space/streaming.hpp>
#include <ttkin/velocity/distributions.hpp>
#include <ttkin/velocity/force.hpp>

namespace ttkin::detail {

/// Assembles one cell's transport and force terms, boundaries included, and takes their moments.
template <class T>
class ExplicitTerms {
 public:
  explicit ExplicitTerms(const Problem& problem) : problem_(problem), quadrature_(problem.velocity) {
    for (int d = 0; d < 3; ++d) {
      for (int side = 0; side < 2; ++side) {
        if (emits(boundary(d, side))) prepare_emitter(d, side);
      }
    }
  }

  TermList<T>& list() { return terms_; }

  /// Starts the list with −dt v·∇ₓf.
  void start_with_transport(const Level<T>& level, Index slot, double dt) {
    terms_.clear();
    sources_.clear();
    for (int d = 0; d < 3; ++d) {
      if (has_transport(problem_.space.axis(d)))
        add_transport(level, slot, d, dt / problem_.space.axis(d).spacing());
    }
  }

  /// Adds −impulse·∇ᵥf.
  void add_force(const Cell<T>& cell, const Vector3& impulse) {
    const Upwind order = problem_.options.transport == Transport::upwind3 ? Upwind::third : Upwind::second;
    for (int d = 0; d < 3; ++d) {
      if (impulse[d] == 0) continue;
      add_force_term(terms_, cell.f, d, impulse[d] / problem_.velocity.axis(d).spacing(), order);
      sources_.resize(terms_.size(), &cell);
    }
  }

  Moments moments() {
    Moments total;
    for (Index i = 0; i < terms_.size(); ++i) {
      total += quadrature_.measure(terms_[i].replacement, terms_[i].axis, sources_[i]->sums);
    }
    return total;
  }

 private:
  using Row = std::array<const Cell<T>*, 5>;

  struct Emitter {
    Cell<T> gas;
    double flux = 0;  // of mass into the domain
  };

  const Boundary& boundary(int d, int side) const {
    return side == 0 ? problem_.space.axis(d).lower : problem_.space.axis(d).upper;
  }

  void prepare_emitter(int d, int side) {
    Emitter& emitter = emitters_[d][side];
    emitter.gas.f = maxwellian<T>(problem_.velocity, boundary(d, side).gas());
    emitter.gas.measure(quadrature_);
    emitter.flux = mass_flux(emitter.gas, d, side == 0);
    require(emitter.flux > 0 || boundary(d, side).kind() == Boundary::Kind::inflow,
            "the wall's Maxwellian on axis ", "xyz"[d],
            " has no particles on the velocity grid that leave the wall; widen or refine the grid");
  }

  /// ∫ |v_d| f over the velocities up, or down, axis d.
  double mass_flux(const Cell<T>& cell, int d, bool up) {
    weigh_by_wind<T>(quadrature_.power(d, 1), up ? 1 : 0, up ? 0 : 1, cell.f.core(d), spare_[d],
                     Update::assign);
    return quadrature_.measure(spare_[d], d, cell.sums).density;
  }

  void add(const Cell<T>& cell, int d, double up, double down, Stepped when = Stepped::unknown) {
    if (up == 0 && down == 0) return;
    const auto out = terms_.target(cell.f, d, when);
    weigh_by_wind<T>(quadrature_.power(d, 1), up, down, cell.f.core(d), out.core, out.update);
    sources_.resize(terms_.size(), &cell);
  }

  void add_transport(const Level<T>& level, Index slot, int d, double dt_over_dx) {
    Row row{};
    Window rising{{}, {d, 1}};
    Window falling{{}, {d, -1}};
    for (int i = 0; i < 5; ++i) {
      const Partition::Link link = problem_.partition.links(slot)[d][i];
      if (link.slot < 0) continue;
      row[i] = link.mirrored ? &mirror(level[link.slot], d, mirrors_[d][i]) : &level[link.slot];
      rising.cells[i] = falling.cells[4 - i] = &row[i]->gas;
    }
    const Stencil up = net_outflow(problem_.options.transport, rising);
    const Stencil down = net_outflow(problem_.options.transport, falling);
    for (int i = 0; i < 5; ++i) {
      const Stepped when = i < 2 ? Stepped::earlier : i > 2 ? Stepped::later : Stepped::unknown;
      if (row[i] != nullptr) add(*row[i], d, -dt_over_dx * up[i], -dt_over_dx * down[4 - i], when);
    }
    if (row[1] == nullptr) add(emitters_[d][0].gas, d, dt_over_dx * emission(row, falling, d, 0), 0);
    if (row[3] == nullptr) add(emitters_[d][1].gas, d, 0, dt_over_dx * emission(row, rising, d, 1));
  }

  /// The factor on a boundary's Maxwellian: 1 for an inflow, and for a wall what returns the mass that hits
  /// it.
  double emission(const Row& row, const Window& towards_wall, int d, int side) {
    if (boundary(d, side).kind() == Boundary::Kind::inflow) return 1;
    const Stencil face = face_value(problem_.options.transport, towards_wall, 2);
    double arriving = 0;
    for (int i = 0; i < 5; ++i) {
      if (face[i] != 0) arriving += face[i] * mass_flux(*row[side == 0 ? 4 - i : i], d, side == 1);
    }
    return arriving / emitters_[d][side].flux;
  }

  const Cell<T>& mirror(const Cell<T>& cell, int d, Cell<T>& image) const {
    image.f = cell.f;
    Core<T>& core = image.f.edit_core(d);
    for (Index i = 0; i < core.count(); ++i) std::reverse(fibre(core, i), fibre(core, i) + core.size());
    image.measure(quadrature_);
    return image;
  }

  const Problem& problem_;
  Quadrature<T> quadrature_;
  TermList<T> terms_;
  std::vector<const Cell<T>*> sources_;  // of each term
  std::array<std::array<Emitter, 2>, 3> emitters_;
  std::array<std::array<Cell<T>, 5>, 3> mirrors_;
  std::array<Fibres<T>, 3> spare_;
};

}  // namespace ttkin::detail
