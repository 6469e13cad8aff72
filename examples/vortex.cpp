// The Taylor–Green vortex on [0, 2π]². With strong collisions its energy decays as exp(−4νt), ν = T/(2η).

#include "driver/driver.hpp"

namespace {

/// The incompressible flow, with its pressure carried by an isentropic density.
ttkin::Primitives taylor_green(const ttkin::Vector3& at, double speed) {
  const double x = at[0];
  const double y = at[1];
  const double pressure = 1 + speed * speed / 4 * (std::cos(2 * x) + std::cos(2 * y));
  return {std::pow(pressure, 0.6),
          {speed * std::sin(x) * std::cos(y), -speed * std::cos(x) * std::sin(y), 0},
          std::pow(pressure, 0.4)};
}

void report_decay(const driver::Simulation& run, double speed, driver::Report& report) {
  const auto column = [&](const char* name) -> Eigen::ArrayXd {
    return report.tables["moments"].column(name);
  };
  const double twice_energy = (column("density") * (column("u1").square() + column("u2").square())).mean();
  report.figures["flow_energy_left"] = twice_energy / (speed * speed / 2);
  if (run.options().eta > 0)
    report.figures["navier_stokes_energy_left"] = std::exp(-2 * run.time() / run.options().eta);
}

driver::Case build(driver::Settings& settings) {
  const double speed = settings.positive("speed");
  if (speed > 1.4) settings.refuse("speed", "the pressure would not be positive; give at most 1.4");
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  return {ttkin::SpaceGrid::periodic(2 * driver::pi, settings.count("nx"), 2), velocity,
          driver::simulation_options(settings),
          [=](const ttkin::Vector3& x) { return ttkin::maxwellian(velocity, taylor_green(x, speed)); },
          [=](const driver::Simulation& run, driver::Report& report) { report_decay(run, speed, report); }};
}

}  // namespace

int main(int argc, char** argv) {
  const auto flags = with_space_flags(
      driver::Defaults::robust,
      {{"nx", "32"},
       {"nv", "24"},
       {"vmax", "6"},
       {"rank", "5"},
       {"eta", "50"},
       {"t-end", "2"},
       {"transport", "upwind3"},  // the flow is smooth, and a limiter would add more viscosity than it has

       {"speed", "0.3", "The flow's largest speed"}});
  return driver::run(argc, argv, {"vortex", "The Taylor-Green vortex in two dimensions", flags, build});
}
