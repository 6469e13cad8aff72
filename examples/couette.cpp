// Shear flow between two diffuse walls at temperature 1, which slide along y in opposite directions.

#include "driver/problems/analysis.hpp"

namespace {

/// Over the middle half of the gap, away from the walls' kinetic layers.
void report_shear(const driver::Simulation& run, double speed, driver::Report& report) {
  const ttkin::Index cells = run.space().cell_count();
  const auto middle = [&](const char* name) -> Eigen::VectorXd {
    return report.tables["moments"].column(name).segment(cells / 4, cells - 2 * (cells / 4));
  };
  const double stress = -middle("p12").mean();
  report.figures["shear_stress"] = stress;
  report.figures["free_molecular_stress"] = speed / std::sqrt(2 * driver::pi);
  if (run.options().eta == 0 || speed == 0) return;
  report.figures["viscosity"] = stress / driver::slope(middle("x"), middle("u2"));
  report.figures["fluid_viscosity"] =
      middle("density").cwiseProduct(middle("temperature")).mean() / (2 * run.options().eta);
}

driver::Case build(driver::Settings& settings) {
  const double speed = settings.number("wall-speed");
  const auto wall = [](double u2) { return ttkin::Boundary::diffuse(1, {0, u2, 0}); };
  const ttkin::SpaceGrid space(
      ttkin::SpaceAxis{0, 1, settings.count("nx", 2), wall(-speed / 2), wall(speed / 2)});
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  // The fluid's linear profile is near the steady state where that is slowest to come.
  return {space, velocity, driver::simulation_options(settings),
          [=](const ttkin::Vector3& x) {
            return ttkin::maxwellian(velocity, {1, {0, speed * (x[0] - 0.5), 0}, 1});
          },
          [=](const driver::Simulation& run, driver::Report& report) { report_shear(run, speed, report); }};
}

}  // namespace

int main(int argc, char** argv) {
  const auto flags = with_space_flags(driver::Defaults::robust,
                                      {{"nx", "32"},
                                       {"nv", "48"},
                                       {"vmax", "6"},
                                       {"rank", "5"},
                                       {"eta", "20"},
                                       {"t-end", "5"},
                                       {"wall-speed", "0.2", "Difference of the walls' velocities"}});
  return driver::run(argc, argv, {"couette", "Shear flow between sliding diffuse walls", flags, build});
}
