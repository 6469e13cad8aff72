// Time to a given error, on a shock tube between the fluid and the free-streaming limit. An iteration is one
// run.

#include "cases.hpp"

namespace bench {
namespace {

/// The options of the driver shock_tube.
struct Tube {
  ttkin::Scheme scheme;
  ttkin::Transport transport;
  Index nx, nv;
  double vmax;
  Index rank;
  double cfl = 0;
};

/// At t = 0.1, averaged onto 32 cells.
Eigen::VectorXd tube_density(const Tube& tube, int threads = 1) {
  ttkin::SimulationOptions options;
  options.scheme = tube.scheme;
  options.transport = tube.transport;
  options.rank = {tube.rank, tube.rank};
  options.cfl = tube.cfl;
  options.eta = 100;
  options.threads = threads;
  const auto open = ttkin::Boundary::outflow();
  Simulation gas(ttkin::SpaceGrid(ttkin::SpaceAxis{0, 1, tube.nx, open, open}),
                 ttkin::VelocityGrid::cube(tube.vmax, tube.nv), options);
  gas.set_maxwellian([](double x) {
    return x < 0.5 ? ttkin::Primitives{1, {0, 0, 0}, 1} : ttkin::Primitives{0.125, {0, 0, 0}, 0.894427191};
  });
  gas.advance_to(0.1);
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(32);
  Index cell = 0;
  for (const ttkin::Primitives& state : gas.primitives()) sums[cell++ * 32 / tube.nx] += state.density;
  return sums * 32 / tube.nx;
}

/// Twice as many cells change it by under 10⁻⁵.
const Eigen::VectorXd& converged_density() {
  static const Eigen::VectorXd limit =
      tube_density({ttkin::Scheme::ars2, ttkin::Transport::upwind3, 1024, 96, 6, 4}, 0);
  return limit;
}

void time_tube(benchmark::State& state, const Tube& tube) {
  const Eigen::VectorXd& limit = converged_density();
  Eigen::VectorXd density;
  for ([[maybe_unused]] auto _ : state) density = tube_density(tube);
  state.counters["error"] = (density - limit).cwiseAbs().mean();
}

[[maybe_unused]] const bool tubes_added = [] {
  using ttkin::Scheme;
  using ttkin::Transport;
  for (const Tube& t : {Tube{Scheme::ars2, Transport::upwind5, 96, 24, 5, 2, 0.85},
                        Tube{Scheme::ars2, Transport::upwind5, 96, 24, 5, 2, 0.5},
                        Tube{Scheme::ars2, Transport::weno5, 256, 32, 6, 2, 0.48},
                        Tube{Scheme::split2, Transport::upwind3, 128, 48, 6, 2, 0.696}}) {
    const std::string name = ttkin::detail::text("tube/", to_string(t.scheme), "/", to_string(t.transport),
                                                 "/", t.nx, "/", t.nv, "/", t.vmax, "/", t.rank, "/", t.cfl);
    benchmark::RegisterBenchmark(name.c_str(), time_tube, t);
  }
  return true;
}();

}  // namespace
}  // namespace bench
