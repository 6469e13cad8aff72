#pragma once

// The reference for tests and benchmarks. It is not part of <ttkin/ttkin.hpp>.

#include <ttkin/fields/poisson_solver.hpp>
#include <ttkin/integrators/full_implicit.hpp>
#include <ttkin/parallel/threads.hpp>
#include <ttkin/solver/setup/check_options.hpp>
#include <ttkin/solver/setup/memory.hpp>
#include <ttkin/solver/simulation.hpp>
#include <ttkin/solver/stepping/clock.hpp>
#include <ttkin/velocity/collisions.hpp>
#include <ttkin/velocity/distributions.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <limits>
#include <utility>
#include <vector>

namespace ttkin {

/// The paper's first-order IMEX scheme without compression, at O(N³) memory and O(N⁴) time for each cell:
///
///   k = fⁿ − Δt (v·∇ₓ + F·∇ᵥ) fⁿ,   M = the Maxwellian with k's moments,   (I − Δt η Q_M) fⁿ⁺¹ = k
///
/// It takes periodic boxes, a fixed dt, Scheme::imex and the two unlimited transports. It has no ranks, so it
/// reads neither `rank` nor `rank_tolerance`. Its methods mean what Simulation's do.
template <class T = double>
class FullTensorSimulation {
 public:
  /// Throws InvalidInput for options that it does not have.
  FullTensorSimulation(const SpaceGrid& space, const VelocityGrid& velocity, SimulationOptions options)
      : space_(space), velocity_(velocity), options_(std::move(options)) {
    options_.rank = {1, 1};
    detail::check_options(space, velocity, options_);
    workspaces_.resize(detail::thread_count(options_.threads, 1));
    require_supported();
    for (int d = 0; d < 3; ++d) v_[d] = velocity.axis(d).points();
  }

  /// As Simulation::set_maxwellian().
  template <class Profile>
  void set_maxwellian(const Profile& profile) {
    set_distribution(
        [&](const Vector3& x) { return maxwellian<T>(velocity_, detail::evaluate_at(profile, x)); });
  }

  /// As Simulation::set_distribution().
  template <class Profile>
  void set_distribution(const Profile& profile) {
    next_.resize(space_.cell_count());
    for (Index c = 0; c < space_.cell_count(); ++c) {
      const TensorTrain<T> f = detail::evaluate_at(profile, space_.position(c));
      detail::require_shape(f, velocity_.sizes());
      next_[c].f = to_full(f).reshaped(v_[0].size(), v_[1].size() * v_[2].size());
      next_[c].gas = measure(next_[c].f);
      next_[c].field.setZero();
      detail::require_physical(next_[c].gas);
    }
    if (options_.field != Field::none) solve_gauss();
    cells_.swap(next_);
    clock_ = {};
  }

  /// One step, shortened if it would pass `end_time`. If it throws, nothing has changed.
  void step(double end_time = std::numeric_limits<double>::infinity()) {
    detail::require(!std::isnan(end_time), "the end time is NaN; give a number");
    if (clock_.has_reached(end_time)) return;
    const bool shortened = end_time - time() < options_.dt * (1 - detail::Clock::kSlack);
    const double dt = shortened ? end_time - time() : options_.dt;
    next_.resize(cells().size());
    detail::Runs runs(static_cast<int>(workspaces_.size()));
    const detail::Failure failure = detail::parallel_for(
        runs, space_.cell_count(), [&](int thread, Index c) { advance(c, dt, workspaces_[thread]); });
    if (failure.error) std::rethrow_exception(failure.error);
    if (options_.field == Field::poisson) solve_gauss();
    cells_.swap(next_);
    shortened ? clock_.jump_to(end_time) : clock_.tick(dt);
  }

  /// Steps to `end_time`.
  void advance_to(double end_time) {
    detail::require(std::isfinite(end_time) && time() - end_time <= detail::Clock::kSlack * options_.dt,
                    "the end time is ", end_time, "; give a finite one from ", time(), " on");
    while (!clock_.has_reached(end_time)) step(end_time);
  }

  /// Of the present state.
  double time() const { return clock_.time(); }

  /// In each cell.
  std::vector<Primitives> primitives() const {
    std::vector<Primitives> all;
    for (const Cell& cell : cells()) all.push_back(cell.gas);
    return all;
  }

  /// ½ ∫ |E|² dx
  double electric_energy() const {
    double sum = 0;
    for (const Cell& cell : cells()) sum += cell.field.squaredNorm();
    return space_.cell_volume() * sum / 2;
  }

  /// f in one cell, in the order of to_full().
  Vector<T> values(Index cell) const {
    detail::require(cell >= 0 && cell < space_.cell_count(), "cell is ", cell, "; give 0 to ",
                    space_.cell_count() - 1);
    return cells()[cell].f.reshaped();
  }

 private:
  struct Cell {
    Matrix<T> f;  // f(i, j, k) is in row i and column j + N₂k
    Primitives gas;
    Vector3 field;
  };
  struct Workspace {
    AxisOperators<T> operators;
    detail::FullImplicitSolver<T> implicit;
  };

  void require_supported() const {
    using detail::require;
    const SimulationOptions& o = options_;
    require(
        o.scheme == Scheme::imex && !o.conservative,
        "the full-tensor scheme is imex without restoration; give that scheme, and turn conservative off");
    require(o.transport == Transport::upwind2 || o.transport == Transport::upwind3,
            "the full-tensor scheme has no limiter and no fifth order; give upwind2 or upwind3");
    require(o.dt > 0 && o.cfl == 0 && o.step_ends.empty(),
            "the full-tensor scheme takes fixed steps; give dt and no cfl or step_ends");
    require(!detail::is_linear(o), "the full-tensor scheme takes no background and no diffusivity");
    double bytes = sizeof(T);  // of one cell
    for (int d = 0; d < 3; ++d) {
      require(space_.axis(d).is_periodic(), "the full-tensor scheme needs periodic boundaries on every axis");
      bytes *= static_cast<double>(velocity_.axis(d).size);
    }
    const double needed = bytes * static_cast<double>(2 * space_.cell_count() + 6 * workspaces_.size());
    const double limit = detail::memory_limit(1);
    require(needed <= limit, "the full-tensor run needs about ", needed / 1e9, " GB of memory, and there is ",
            limit / 1e9, " GB; use fewer cells or velocities");
  }

  const std::vector<Cell>& cells() const {
    detail::require(!cells_.empty(), "the simulation has no f yet; call set_maxwellian or set_distribution");
    return cells_;
  }

  void advance(Index c, double dt, Workspace& work) {
    const Cell& cell = cells_[c];
    Cell& next = next_[c];
    const Vector3 x = space_.position(c);
    const Vector3 force =
        (options_.force ? options_.force({x, time(), cell.gas}) : Vector3::Zero()) - cell.field;
    detail::require_finite("the external force", force.sum());

    next.f = cell.f;
    for (int d = 0; d < 3; ++d) {
      if (space_.axis(d).cells > 1) add_transport(c, d, dt / space_.axis(d).spacing(), next.f);
      if (force[d] != 0) add_force(cell.f, d, dt * force[d] / velocity_.axis(d).spacing(), next.f);
    }
    next.gas = measure_soundly(next.f, c);
    next.field = cell.field;
    if (options_.field == Field::ampere) next.field[0] += dt * cell.gas.density * cell.gas.velocity[0];

    const double eta =
        options_.eta * (options_.eta_factor ? options_.eta_factor({x, time() + dt / 2, next.gas}) : 1);
    detail::require_non_negative("eta times eta_factor", eta);
    if (eta == 0) return;
    set_fokker_planck(velocity_, next.gas, options_.flux, work.operators);
    work.implicit.solve(work.operators, static_cast<T>(eta * dt), next.f);
    next.gas = measure_soundly(next.f, c);
  }

  /// The weight of the value `offset` points away in speed · (upwind difference).
  T upwind(double speed, int offset) const {
    constexpr std::array<double, 5> second{1 / 2., -4 / 2., 3 / 2., 0, 0};
    constexpr std::array<double, 5> third{1 / 6., -6 / 6., 3 / 6., 2 / 6., 0};
    const auto& weights = options_.transport == Transport::upwind3 ? third : second;
    return static_cast<T>(speed > 0 ? speed * weights[2 + offset] : -speed * weights[2 - offset]);
  }

  /// A column's index along velocity axis 2 or 3.
  Index along(int d, Index column) const { return d == 1 ? column % v_[1].size() : column / v_[1].size(); }

  /// out −= Δt v_d ∂f/∂x_d
  void add_transport(Index c, int d, double dt_over_dx, Matrix<T>& out) const {
    const Index n = space_.axis(d).cells;
    for (int offset = -2; offset <= 2; ++offset) {
      SpaceGrid::Coordinates at = space_.coordinates(c);
      at[d] = (at[d] + offset + 2 * n) % n;
      const Matrix<T>& f = cells_[space_.cell(at)].f;
      const Vector<T> weights = v_[d].unaryExpr([&](double v) { return upwind(dt_over_dx * v, offset); });
      if (d == 0) {
        out.noalias() -= weights.asDiagonal() * f;
      } else {
        for (Index m = 0; m < f.cols(); ++m) out.col(m) -= weights[along(d, m)] * f.col(m);
      }
    }
  }

  /// out −= Δt F_d ∂f/∂v_d, with f zero outside the box and `courant` = Δt F_d / Δv_d.
  void add_force(const Matrix<T>& f, int d, double courant, Matrix<T>& out) const {
    for (int offset = -2; offset <= 2; ++offset) {
      const T weight = upwind(courant, offset);
      if (weight == 0) continue;
      if (d == 0) {
        const Index rows = f.rows() - std::abs(offset);
        out.middleRows(std::max(-offset, 0), rows) -= weight * f.middleRows(std::max(offset, 0), rows);
        continue;
      }
      for (Index m = 0; m < f.cols(); ++m) {
        const Index source = along(d, m) + offset;
        if (source < 0 || source >= v_[d].size()) continue;
        out.col(m) -= weight * f.col(m + offset * (d == 1 ? 1 : v_[1].size()));
      }
    }
  }

  /// By the midpoint rule, from the sums of f over each plane of constant v_d.
  Primitives measure(const Matrix<T>& f) const {
    std::array<Eigen::VectorXd, 3> sums;
    for (int d = 0; d < 3; ++d) sums[d].setZero(v_[d].size());
    for (Index m = 0; m < f.cols(); ++m) {
      const auto column = f.col(m).template cast<double>();
      const double sum = column.sum();
      sums[0] += column;
      for (const int d : {1, 2}) sums[d][along(d, m)] += sum;
    }
    const double total = sums[0].sum();
    Primitives gas{total * velocity_.cell_volume(), Vector3::Zero(), 0};
    for (int d = 0; d < 3; ++d) {
      gas.velocity[d] = sums[d].dot(v_[d]) / total;
      gas.temperature += (sums[d].array() * (v_[d].array() - gas.velocity[d]).square()).sum() / (3 * total);
    }
    return gas;
  }

  Primitives measure_soundly(const Matrix<T>& f, Index c) const {
    Primitives gas = measure(f);
    if (detail::is_physical(gas)) return gas;
    detail::fail<NumericalError>("the full-tensor run broke down in the step from t = ", time(), ", in cell ",
                                 c, ": density ", gas.density, " and temperature ", gas.temperature,
                                 ". Likely cause: too long a time step");
  }

  void solve_gauss() {
    std::vector<double> density;
    std::vector<Vector3> field;
    for (const Cell& cell : next_) density.push_back(cell.gas.density);
    PoissonSolver(space_).solve(density, field);
    for (std::size_t c = 0; c < field.size(); ++c) next_[c].field = field[c];
  }

  SpaceGrid space_;
  VelocityGrid velocity_;
  SimulationOptions options_;
  std::array<Eigen::VectorXd, 3> v_;
  std::vector<Cell> cells_, next_;
  std::vector<Workspace> workspaces_;
  detail::Clock clock_;
};

}  // namespace ttkin
