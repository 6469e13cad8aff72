#pragma once

#include <benchmark/benchmark.h>

#include <chrono>
#include <ttkin/ttkin.hpp>

namespace bench {

using ttkin::Index;
using Simulation = ttkin::Simulation<double>;

inline constexpr double pi = 3.14159265358979323846;

/// One of the paper's cases, on one thread, to be varied.
struct Case {
  double length, vmax;
  Index nx, nv;
  ttkin::SimulationOptions options = ttkin::SimulationOptions::paper();
  int dimensions = 1;
  std::function<ttkin::TensorTrain<double>(const ttkin::VelocityGrid&, const ttkin::Vector3&)> initial{};

  template <class Solver = Simulation, class... Processes>
  Solver start(const Processes&... processes) const {
    const auto velocity = ttkin::VelocityGrid::cube(vmax, nv);
    Solver solver(ttkin::SpaceGrid::periodic(length, nx, dimensions), velocity, options, processes...);
    solver.set_distribution([&](const ttkin::Vector3& x) { return initial(velocity, x); });
    return solver;
  }
};

/// `warmth` scales the temperature.
inline Case inhomogeneous(double warmth = 1) {
  Case c{1, 6, 64, 64};
  c.options.eta = 1;
  c.options.dt = 0.001;
  c.options.threads = 1;
  c.initial = [warmth](const ttkin::VelocityGrid& grid, const ttkin::Vector3& x) {
    const double phase = 2 * pi * x.sum();
    return ttkin::maxwellian(grid,
                             {(2 + std::sin(phase)) / 3, {0.2, 0, 0}, warmth * (3 + std::cos(phase)) / 4});
  };
  return c;
}

/// Beams at ±speed.
inline Case plasma(double amplitude, double kappa, double speed, double eta, Index rank) {
  Case c{2 * pi / kappa, 9, 128, 128};
  c.options.rank = {rank, rank};
  c.options.eta = eta;
  c.options.field = ttkin::Field::ampere;
  c.options.dt = 0.1 * c.length / 128 / 9;
  c.options.threads = 1;
  c.initial = [=](const ttkin::VelocityGrid& grid, const ttkin::Vector3& x) {
    const auto beam = [&](double u) { return ttkin::gaussian(grid.axis(0), u, 1); };
    const double half_density = (1 + amplitude * std::cos(kappa * x.sum())) / 2;
    return ttkin::from_separable<double>({{half_density * (beam(speed) + beam(-speed)), beam(0), beam(0)}});
  };
  return c;
}

inline Case landau() { return plasma(0.001, 0.5, 0, 1, 5); }
inline Case two_stream() { return plasma(0.005, 0.2, 2.4, 0.03, 8); }

/// Landau's case on 64³ velocities, with Poisson's equation.
inline Case plasma_box(int dimensions, Index nx) {
  Case c = landau();
  c.dimensions = dimensions;
  c.nx = nx;
  c.nv = 64;
  c.options.field = ttkin::Field::poisson;
  return c;
}

template <class Change>
Case changed(Case c, const Change& change) {
  change(c);
  return c;
}

inline double seconds_of_step(ttkin::KineticRun<double>& run) {
  const auto start = std::chrono::steady_clock::now();
  run.step();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Counts as `share` what the second run costs beyond the first, for equal simulated time. Such differences
/// can be smaller than a shared machine's noise, so the two take turns step by step.
inline void take_turns(benchmark::State& state, ttkin::KineticRun<double>& first,
                       ttkin::KineticRun<double>& second) {
  std::array<double, 2> spent{};
  for ([[maybe_unused]] auto _ : state)
    spent = {spent[0] + seconds_of_step(first), spent[1] + seconds_of_step(second)};
  state.counters["share"] = (spent[1] / second.time()) / (spent[0] / first.time()) - 1;
}

/// The flops of one contraction of a middle core with a small matrix, averaged over its two sides.
inline double contraction_flops(Index n, ttkin::Ranks r) {
  return static_cast<double>(n * r.r1 * r.r2 * (r.r1 + r.r2));
}

}  // namespace bench
