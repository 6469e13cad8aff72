// Collisions alone take f to its Maxwellian: the stress decays as exp(−2ηt), the heat flux as exp(−3ηt).

#include <Eigen/Geometry>

#include "driver/problems/analysis.hpp"

namespace {

using driver::Train;

/// A box of unit mass, off centre and longest along v₁.
Train top_hat(const ttkin::VelocityGrid& grid) {
  const auto side = [&](int d, double low, double high) -> Eigen::VectorXd {
    const double dv = grid.axis(d).spacing();
    const Eigen::ArrayXd v = grid.axis(d).points();
    return ((v + dv / 2).min(high) - (v - dv / 2).max(low)).max(0.0) / (dv * (high - low));  // cell averages
  };
  return ttkin::from_separable<double>({{side(0, -1, 3), side(1, -1, 1.5), side(2, -1.5, 1)}});
}

/// Temperatures 1.3, 1 and 0.7 along axes that are turned against the grid's, which gives rank on both bonds.
Train rotated_gaussian(const ttkin::VelocityGrid& grid) {
  const Eigen::Matrix3d turn =
      Eigen::AngleAxisd(0.7, Eigen::Vector3d(1, 2, 3).normalized()).toRotationMatrix();
  const Eigen::Array3d temperatures(1.3, 1, 0.7);
  const double height = 1 / std::sqrt((2 * driver::pi * temperatures).prod());
  const auto gaussian = [&](double v1, double v2, double v3) {
    return height *
           std::exp(-((turn * Eigen::Vector3d(v1, v2, v3)).array().square() / temperatures).sum() / 2);
  };
  return ttkin::from_function(grid, gaussian, {1e-12});
}

std::vector<double> stress_and_heat_flux(const driver::Simulation& run) {
  const ttkin::HigherMoments higher = ttkin::higher_moments(run.distribution(0), run.velocity());
  const Eigen::Matrix3d& pressure = higher.pressure;
  return {run.time(), (pressure - pressure.trace() / 3 * Eigen::Matrix3d::Identity()).norm(),
          higher.heat_flux.norm()};
}

/// Fitted while the quantity is above a thousandth of its first value, and only if that is more than noise.
void report_rates(const driver::Simulation& run, driver::Report& report) {
  const driver::Table& decay = report.tables["decay"];
  for (const std::string name : {"stress", "heat_flux"}) {
    const Eigen::ArrayXd size = decay.column(name);
    const ttkin::Index count = (size > 1e-3 * size[0]).count();
    if (size[0] < 1e-4 || count < 2) continue;
    report.figures[name + "_decay_rate"] =
        -driver::slope(decay.column("t").head(count), size.head(count).log());
  }
  const ttkin::Primitives gas = ttkin::moments(run.distribution(0), run.velocity()).primitives();
  report_marginal(run, "maxwellian", ttkin::maxwellian(run.velocity(), gas), report);
}

driver::Case build(driver::Settings& settings) {
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  const std::size_t shape = settings.choice("shape", {"top-hat", "gaussian", "both"});
  const double collision_time = settings.non_negative("eta") > 0 ? 1 / settings.number("eta") : 1;
  settings.suggest("dt", 0.002 * collision_time);
  settings.suggest("t-end", collision_time);
  const auto initial = [=](const ttkin::Vector3&) {
    if (shape == 2) return 0.5 * (top_hat(velocity) + rotated_gaussian(velocity));
    return shape == 0 ? top_hat(velocity) : rotated_gaussian(velocity);
  };
  return {ttkin::SpaceGrid::periodic(1, 1),
          velocity,
          driver::simulation_options(settings),
          initial,
          report_rates,
          {{"decay", {"t", "stress", "heat_flux"}, stress_and_heat_flux}}};
}

}  // namespace

int main(int argc, char** argv) {
  return driver::run(
      argc, argv,
      {"relaxation",
       "Relaxation to the Maxwellian at one point; by default for a time 1/eta",
       {{"nv", "96"},
        {"vmax", "7"},
        {"rank", "12"},
        {"rank-tol"},
        {"eta", "1"},
        {"dt"},
        {"t-end"},
        {"scheme", "split2"},
        {"conservative", "false"},
        {"flux", "chang-cooper"},
        {"shape", "both", "top-hat, gaussian (rotated, anisotropic), or both, which has a heat flux too"}},
       build});
}
