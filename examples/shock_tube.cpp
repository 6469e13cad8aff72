// A jump at x = 0.5, against the exact solution of Euler's equations.

#include "driver/driver.hpp"
#include "driver/problems/exact_euler.hpp"
#include "driver/problems/tube_end.hpp"

namespace {

using ttkin::Boundary;
using ttkin::Primitives;

Primitives state(const driver::Settings& settings, const std::string& side) {
  const std::vector<double> v = settings.numbers(side);
  if (v.size() != 5) settings.refuse(side, "give five numbers: n,u1,u2,u3,T");
  if (v[0] == 0 && ttkin::detail::takes_vacuum(driver::transport(settings))) return {0, {0, 0, 0}, 0};
  if (v[0] <= 0) settings.refuse(side, "give a density above zero, or zero with --transport weno5");
  if (v[4] <= 0) settings.refuse(side, "give a temperature above zero");
  return {v[0], {v[1], v[2], v[3]}, v[4]};
}

/// A grid that holds the fastest and resolves the coldest gas of the Euler solution.
void suggest_velocity_grid(driver::Settings& settings, const Primitives& left, const Primitives& right) {
  const driver::ExactEuler euler(left, right);
  const double jump = (left.velocity - right.velocity).norm();
  const double reach = left.velocity.norm() + jump + 3 * std::sqrt(left.temperature + right.temperature);
  const double shear_heating = (left.velocity - right.velocity).tail<2>().squaredNorm() / 12;
  double vmax = 0;
  double fastest = 0;
  double thinnest = left.density;
  double coldest = std::min(left.temperature, right.temperature);
  const double floor = coldest / 25;  // near vacuum the temperature has no lower bound
  for (int i = -200; i <= 200; ++i) {
    const Primitives gas = euler.at(reach * i / 200);
    vmax =
        std::max(vmax, gas.velocity.cwiseAbs().maxCoeff() + 5.5 * std::sqrt(gas.temperature + shear_heating));
    fastest = std::max(fastest, std::abs(gas.velocity[0]));
    thinnest = std::min(thinnest, gas.density);
    coldest = std::min(coldest, std::max(gas.temperature, floor));
  }
  // Thin gas that the scheme has spread ahead of a front into vacuum is faster and hotter than the fluid's.
  const bool meets_vacuum = thinnest < 1e-3 * std::max(left.density, right.density);
  if (meets_vacuum && ttkin::detail::takes_vacuum(driver::transport(settings))) {
    vmax = std::max(vmax, fastest + 5.5 * std::sqrt(std::max(left.temperature, right.temperature)));
  }
  settings.suggest("vmax", std::ceil(2 * vmax) / 2);
  settings.suggest("nv", std::max(48.0, 8 * std::ceil(settings.positive("vmax") / (3 * std::sqrt(coldest)))));
}

void compare_with_euler(const driver::ExactEuler& euler, double time, driver::Report& report) {
  const Eigen::VectorXd x = report.tables["moments"].column("x");
  driver::Table& exact = report.tables["exact"] = {{"x", "density", "u1", "u2", "u3", "temperature"},
                                                   Eigen::MatrixXd(x.size(), 6)};
  for (ttkin::Index j = 0; j < x.size(); ++j) {
    const Primitives gas = euler.at((x[j] - 0.5) / std::max(time, 1e-300));
    exact.rows.row(j) << x[j], gas.density, gas.velocity.transpose(), gas.temperature;
  }
  const double error =
      (report.tables["moments"].column("density") - exact.column("density")).cwiseAbs().mean();
  report.figures["l1_density_error"] = error;
  report.figures["relative_error"] = error / exact.column("density").mean();
}

/// The comparison, unless an end of the tube has made it void.
void report_solution(const Primitives& left, const Primitives& right, const driver::Simulation& run,
                     driver::Report& report) {
  const driver::ExactEuler euler(left, right);
  const ttkin::SpaceAxis& tube = run.space().axis(0);
  auto first = driver::TubeEnd(euler, -0.5, tube.lower, left).disturbance(run.time());
  const auto other = driver::TubeEnd(euler, 0.5, tube.upper, right).disturbance(run.time());
  if (other && (!first || other->time < first->time)) first = other;
  if (!first) return compare_with_euler(euler, run.time(), report);
  report.figures["exact_until"] = first->time;
  report.remarks.push_back(
      "there is no exact.csv and no error against Euler's equations: " + first->cause +
      ", and the exact solution is that of an endless tube; to compare, start a run with " +
      (first->time > 0 ? "an earlier --t-end or " : "") + "--boundary outflow");
}

driver::Case build(driver::Settings& settings) {
  Primitives left = state(settings, "left");
  Primitives right = state(settings, "right");
  if (left.density + right.density == 0)
    settings.refuse("right", "the tube would be empty; give one side a gas");
  // Vacuum has no temperature, but the grid and a diffuse wall need one.
  if (left.density == 0) left.temperature = right.temperature;
  if (right.density == 0) right.temperature = left.temperature;
  suggest_velocity_grid(settings, left, right);
  const ttkin::VelocityGrid velocity = driver::velocity_grid(settings);
  const std::size_t kind = settings.choice("boundary", {"outflow", "inflow", "specular", "diffuse"});
  const auto boundary = [kind](const Primitives& gas) {
    return std::array{Boundary::outflow(), Boundary::inflow(gas), Boundary::specular(),
                      Boundary::diffuse(gas.temperature)}
        .at(kind);
  };
  const ttkin::SpaceGrid space(
      ttkin::SpaceAxis{0, 1, settings.count("nx", 2), boundary(left), boundary(right)});
  return {space, velocity, driver::simulation_options(settings),
          [=](const ttkin::Vector3& x) { return ttkin::maxwellian(velocity, x[0] < 0.5 ? left : right); },
          [=](const driver::Simulation& run, driver::Report& report) {
            report_solution(left, right, run, report);
          }};
}

}  // namespace

int main(int argc, char** argv) {
  const auto flags =
      with_space_flags(driver::Defaults::robust,
                       {{"nx", "200"},
                        {"nv"},
                        {"vmax"},
                        {"rank", "5"},
                        {"eta", "1e8"},
                        {"t-end", "0.1"},
                        {"left", "1,0,0,0,1", "n,u1,u2,u3,T for x < 0.5"},
                        {"right", "0.125,0,0,0,0.8", "n,u1,u2,u3,T for x > 0.5"},
                        {"boundary", "outflow", "At both ends: outflow, inflow, specular or diffuse"}});
  return driver::run(
      argc, argv, {"shock_tube", "A Riemann problem; the velocity grid is chosen to fit it", flags, build});
}
