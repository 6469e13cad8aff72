// The paper's remark: the same integrator on ∂ₜf = η ∇·(a∇f), from two Gaussians.

#include "driver/problems/analysis.hpp"

namespace {

driver::Case build(driver::Settings& settings) {
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  ttkin::SimulationOptions options = driver::simulation_options(settings);
  const double variation = settings.non_negative("variation");
  options.diffusivity = [variation](int /*axis*/, double v) { return 1 + variation * v * v / (1 + v * v); };
  // With a = 1, each Gaussian's variance grows by 2ηt.
  const auto spread = [velocity, eta = options.eta](double t) {
    return ttkin::maxwellian(velocity, {0.6, {-1, 0.5, 0}, 0.4 + 2 * eta * t}) +
           ttkin::maxwellian(velocity, {0.4, {1.5, -0.5, 1}, 0.2 + 2 * eta * t});
  };
  const auto report = [=](const driver::Simulation& run, driver::Report& out) {
    if (variation == 0) {
      report_error(run, spread(run.time()), out);
    } else {
      report_marginal(run, "initial", spread(0), out);
    }
  };
  return {ttkin::SpaceGrid::periodic(1, 1), velocity, options,
          [=](const ttkin::Vector3&) { return spread(0); }, report};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(argc, argv,
                     {"heat",
                      "The heat equation in three dimensions, against its exact solution",
                      {{"nv", "256"},
                       {"vmax", "10"},
                       {"rank", "5"},
                       {"rank-tol"},
                       {"eta", "1"},
                       {"dt", "0.001953125"},
                       {"t-end", "0.5"},
                       {"scheme", "imex"},
                       {"variation", "0", "B in the coefficients a(v) = 1 + B v^2/(1 + v^2)"}},
                      build});
}
