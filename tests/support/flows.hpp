#pragma once

// Flows with known answers, at any size. Each returns its figures, for tests to judge.

#include "support/figures.hpp"
#include "support/runs.hpp"

namespace support {

inline ttkin::SimulationOptions method(ttkin::Scheme scheme, ttkin::Transport transport, Index rank,
                                       double eta) {
  ttkin::SimulationOptions options = options_for(scheme, {rank, rank}, eta, 0);
  options.transport = transport;
  return options;
}

inline VectorXd densities(const ttkin::Simulation<double>& run) { return numbers(run.primitives()).row(0); }

/// The largest error in density after free streaming along one axis, from n = 1 + 0.3 cos x on [0, 2π], or on
/// [0, π] between mirrors. On the velocity grid, the exact answer is a sum of shifted cosines.
inline double streaming_error(ttkin::SimulationOptions options, int axis, Index cells, bool mirrors) {
  std::vector<SpaceAxis> axes(axis + 1);
  axes[axis] = mirrors ? SpaceAxis{0, kPi, cells, ttkin::Boundary::specular(), ttkin::Boundary::specular()}
                       : SpaceAxis{0, 2 * kPi, cells};
  options.dt = 1. / 256;
  const VelocityGrid velocity = sound_velocities();
  const auto run = run_to(0.5, SpaceGrid(axes), velocity, options, [=](const Vector3& x) {
    return Primitives{1 + 0.3 * std::cos(x[axis]), {0, 0, 0}, 1};
  });
  const Eigen::ArrayXd v = velocity.axis(axis).points();
  const Eigen::ArrayXd weights = gaussian(velocity.axis(axis), 0, 1);
  const double mass = moments(maxwellian(velocity, {}), velocity).density;
  VectorXd exact(cells);
  for (Index j = 0; j < cells; ++j) {
    exact[j] = mass * (1 + 0.3 * ((axes[axis].centre(j) - 0.5 * v).cos() * weights).sum() / weights.sum());
  }
  return largest_difference(densities(run), exact);
}

/// The relative distance from the exact f, after a steady force has moved a Maxwellian.
inline double pushing_error(ttkin::SimulationOptions options, const Vector3& force, Index points) {
  options.dt = 0.01;
  options.force = [&](const ttkin::LocalState&) -> const Vector3& { return force; };
  const VelocityGrid velocity = VelocityGrid::cube(7, points);
  const auto run =
      run_to(0.5, SpaceGrid::periodic(1, 1), velocity, options, [](const Vector3&) { return Primitives{}; });
  const ttkin::TensorTrain<double> exact = maxwellian(velocity, {1, force / 2, 1});
  return norm(run.distribution(0) - exact) / norm(exact);
}

struct Convergence {
  double order, last_change;
};

/// The paper's second example, from `steps`, twice and four times as many.
inline Convergence convergence_in_time(ttkin::SimulationOptions options, Index cells, Index points,
                                       int steps) {
  const auto gas = [](const Vector3& x) {
    const double phase = 2 * kPi * x[0];
    return Primitives{(2 + std::sin(phase)) / 3, {0.2, 0, 0}, (3 + std::cos(phase)) / 4};
  };
  const auto after = [&](int count) {
    options.dt = 0.1 / count;
    return numbers(
        run_to(0.1, SpaceGrid::periodic(1, cells), VelocityGrid::cube(6, points), options, gas).primitives());
  };
  const MatrixXd middle = after(2 * steps);
  const double last_change = (after(4 * steps) - middle).norm();
  return {std::log2((middle - after(steps)).norm() / last_change), last_change};
}

/// A shear wave's viscosity, from its decay in the second half of these steps.
inline double shear_viscosity(const ttkin::SimulationOptions& options, Index cells, Index points, int steps) {
  const SpaceGrid space = SpaceGrid::periodic(2 * kPi, cells);
  auto run =
      run_to(steps * options.dt / 2, space, VelocityGrid::cube(6, points), options, [](const Vector3& x) {
        return Primitives{1, {0, 1e-3 * std::sin(x[0]), 0}, 1};
      });
  const double before = numbers(run.primitives()).row(2).norm();
  run.advance_to(steps * options.dt);
  return std::log(before / numbers(run.primitives()).row(2).norm()) / (run.time() / 2);
}

/// Between diffuse walls on [0, 1], the upper of which is hotter or faster than the lower.
struct Plates {
  double heat = 0, speed = 0;

  /// From the fluid's steady state, in which the walls are a slip length further off. The conductivity is
  /// 5p/(6η) and p is uniform, so T is linear.
  ttkin::Simulation<double> start(const ttkin::SimulationOptions& options, Index cells, Index points) const {
    const SpaceGrid space(SpaceAxis{0, 1, cells, ttkin::Boundary::diffuse(1, {0, -speed / 2, 0}),
                                    ttkin::Boundary::diffuse(1 + heat, {0, speed / 2, 0})});
    return run_to(0, space, VelocityGrid::cube(6, points), options, [&](const Vector3& x) {
      const double share = (x[0] + slip(options.eta)) / (1 + 2 * slip(options.eta));
      return Primitives{(1 + heat / 2) / (1 + heat * share), {0, speed * (share - 0.5), 0}, 1 + heat * share};
    });
  }

  /// Of heat or of momentum, down the gradient, on the face in the middle of the gap.
  double flux(const ttkin::Simulation<double>& run) const {
    double sum = 0;
    for (const Index cell : {run.space().cell_count() / 2 - 1, run.space().cell_count() / 2}) {
      const ttkin::HigherMoments m = higher_moments(run.distribution(cell), run.velocity());
      sum -= heat != 0 ? m.heat_flux[0] : m.pressure(0, 1);
    }
    return sum / 2;
  }

  /// The momentum or energy of the lower half, whose change is the flux in the middle less that into the
  /// wall.
  double lower_half(const ttkin::Simulation<double>& run) const {
    const std::vector<Primitives> gas = run.primitives();
    ttkin::Moments sum;
    for (std::size_t j = 0; j < gas.size() / 2; ++j) sum += ttkin::Moments::of(gas[j]);
    return run.space().cell_volume() * (heat != 0 ? sum.energy : sum.momentum[1]);
  }

  /// Into the lower wall, over the next unit of time.
  double wall_flux(ttkin::Simulation<double>& run) const {
    double time = run.time();
    double passed = lower_half(run);
    run.advance_to(time + 1, [&](const auto& s) {
      passed += flux(s) * (s.time() - time);
      time = s.time();
    });
    return passed - lower_half(run);
  }

  /// Maxwell's estimate: √(π/2) μ/p for the velocity, and 5/6 of that for the temperature.
  double slip(double eta) const { return (heat != 0 ? 5. / 6 : 1) * std::sqrt(kPi / 2) / (2 * eta); }

  double navier_stokes_flux(double eta) const {
    return (1 + heat / 2) * (5 * heat / 6 + speed / 2) / eta / (1 + 2 * slip(eta));
  }
};

/// Unit density and temperature on the left of x = 0.5, and the given gas on the right.
inline ttkin::Simulation<double> tube(const ttkin::SimulationOptions& options, const Primitives& right,
                                      Index cells, const VelocityGrid& velocity) {
  const SpaceGrid space(SpaceAxis{0, 1, cells, ttkin::Boundary::outflow(), ttkin::Boundary::outflow()});
  return run_to(0, space, velocity, options,
                [&](const Vector3& x) { return x[0] < 0.5 ? Primitives{} : right; });
}

/// The L¹ distance of a tube's density from that of an expansion into vacuum, of a fluid or without
/// collisions.
inline double expansion_error(const ttkin::Simulation<double>& run, double right_density) {
  VectorXd exact(run.space().cell_count());
  for (Index j = 0; j < exact.size(); ++j) {
    const double s = (run.space().position(j)[0] - 0.5) / run.time();
    const double share = run.options().eta > 0
                             ? std::pow(std::clamp((3 - s / std::sqrt(5. / 3)) / 4, 0.0, 1.0), 3)
                             : std::erfc(s / std::sqrt(2.0)) / 2;
    exact[j] = share + right_density * (1 - share);
  }
  return (densities(run) - exact).cwiseAbs().mean();
}

/// Of the cells with a density above 1e-4.
inline double largest_negative_part(const ttkin::Simulation<double>& run) {
  const VectorXd n = densities(run);
  double largest = 0;
  for (const Index cell : run.local_cells()) {
    if (n[cell] > 1e-4) largest = std::max(largest, negative_part(run.distribution(cell)));
  }
  return largest;
}

/// n = exp(−x) on [0, 3], under unit gravity between specular walls.
inline ttkin::Simulation<double> atmosphere(ttkin::SimulationOptions options, Index cells, Index points) {
  options.force = [](const ttkin::LocalState&) { return Vector3(-1, 0, 0); };
  const SpaceGrid space(SpaceAxis{0, 3, cells, ttkin::Boundary::specular(), ttkin::Boundary::specular()});
  return run_to(0, space, VelocityGrid::cube(6, points), options, [](const Vector3& x) {
    return Primitives{std::exp(-x[0]), {0, 0, 0}, 1};
  });
}

}  // namespace support
