// The paper's first example: a Gaussian relaxes to a fixed Maxwellian, with an exact solution.

#include "driver/problems/analysis.hpp"

namespace {

driver::Case build(driver::Settings& settings) {
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  ttkin::SimulationOptions options = driver::simulation_options(settings);
  options.background = ttkin::Primitives{1, {0, 0, 0}, 1};
  const auto exact = [velocity, eta = options.eta](double t) {
    return ttkin::maxwellian(velocity, {1, {0, 0, 0}, 1 - std::exp(-1 - 2 * eta * t)});
  };
  return {ttkin::SpaceGrid::periodic(1, 1), velocity, options,
          [=](const ttkin::Vector3&) { return exact(0); },
          [=](const driver::Simulation& run, driver::Report& report) {
            report_error(run, exact(run.time()), report);
          }};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {"homogeneous",
                      "The linear Fokker-Planck equation at one point, against its exact solution",
                      {{"nv", "512"},
                       {"vmax", "8"},
                       {"rank", "5"},
                       {"rank-tol"},
                       {"eta", "1"},
                       {"dt", "0.00390625"},
                       {"t-end", "1"},
                       {"scheme", "imex"},
                       {"flux", "central"}},
                      build});
}
