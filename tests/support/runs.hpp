#pragma once

// Small cases for the tests of whole simulations.

#include <ttkin/solver/full_tensor.hpp>
#include <ttkin/ttkin.hpp>

#include <functional>
#include <vector>

#include "support/gas.hpp"

namespace support {

using ttkin::Primitives;
using ttkin::SpaceAxis;
using ttkin::SpaceGrid;
using ttkin::Vector3;
using ttkin::VelocityGrid;

/// So small that full rank, (7,5), is cheap.
inline VelocityGrid tiny_velocities() { return {{-4, 4, 7}, {-3.5, 3.5, 6}, {-3, 3, 5}}; }

/// Resolves and contains wavy_gas().
inline VelocityGrid sound_velocities() { return {{-6, 6, 17}, {-6, 6, 15}, {-5.5, 5.5, 14}}; }

/// A periodic box whose axes all differ, with lengths of 2π.
inline SpaceGrid small_box(int dimensions) {
  const std::vector<SpaceAxis> axes{
      {0, 2 * kPi, dimensions == 1 ? 12 : 5}, {-kPi, kPi, 4}, {1, 1 + 2 * kPi, 3}};
  return SpaceGrid(std::vector<SpaceAxis>(axes.begin(), axes.begin() + dimensions));
}

/// Every quantity varies along every axis, so both bonds have real rank.
inline Primitives wavy_gas(const Vector3& x) {
  const auto wave = [&](double phase) {
    return (std::sin(x[0] + phase) + std::cos(x[1] + 2 * phase) / 2 + std::sin(x[2] - phase) / 2) / 2;
  };
  return {1 + 0.3 * wave(0),
          {0.2 + 0.3 * wave(1), -0.1 + 0.4 * wave(2), 0.1 + 0.3 * wave(3)},
          0.9 + 0.2 * wave(4)};
}

/// Has both signs on each axis.
inline Vector3 wavy_force(const ttkin::LocalState& here) {
  const Vector3& x = here.position;
  const double t = here.time;
  return 0.3 * Vector3(std::sin(x[0] + 3 * t), std::cos(x[0] + x[1] - t), std::sin(x.sum() + 1 + 2 * t));
}

/// With the paper's transport, and one thread.
inline ttkin::SimulationOptions options_for(ttkin::Scheme scheme, ttkin::Ranks rank, double eta, double dt) {
  ttkin::SimulationOptions options;
  options.scheme = scheme;
  options.rank = rank;
  options.eta = eta;
  options.dt = dt;
  options.transport = ttkin::Transport::upwind2;
  options.threads = 1;
  return options;
}

using Profile = std::function<Primitives(const Vector3&)>;

/// A run that starts from Maxwellians, and is taken to `end_time`.
template <class Run = ttkin::Simulation<double>>
Run run_to(double end_time, const SpaceGrid& space, const VelocityGrid& velocity,
           const ttkin::SimulationOptions& options, const Profile& profile = wavy_gas) {
  Run run(space, velocity, options);
  run.set_maxwellian(profile);
  run.advance_to(end_time);
  return run;
}

/// f, with one column for each cell.
template <class T>
MatrixXd all_values(const ttkin::Simulation<T>& run) {
  return run
      .tabulate(entries(run.distribution(0)).size(),
                [](Index /*cell*/, const ttkin::TensorTrain<T>& f) { return entries(f); })
      .transpose();
}

template <class T>
MatrixXd all_values(const ttkin::FullTensorSimulation<T>& run) {
  MatrixXd table(run.values(0).size(), run.primitives().size());
  for (Index cell = 0; cell < table.cols(); ++cell) table.col(cell) = wide(run.values(cell));
  return table;
}

inline std::vector<ttkin::Warning::Kind> warning_kinds(const ttkin::Simulation<double>& run) {
  std::vector<ttkin::Warning::Kind> kinds;
  for (const ttkin::Warning& warning : run.warnings()) kinds.push_back(warning.kind);
  return kinds;
}

}  // namespace support
