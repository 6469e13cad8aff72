// Linear Landau damping, in one, two or three dimensions.

#include "driver/problems/analysis.hpp"
#include "driver/problems/perturbed_plasma.hpp"

namespace {

/// Fits the peaks of log √(electric energy) up to t = 20, each placed by a parabola through three rows. The
/// first is left out, since faster-damped modes still show in it.
void report_damping(const driver::Simulation& /*run*/, driver::Report& report) {
  const Eigen::VectorXd t = report.tables["history"].column("t");
  const Eigen::VectorXd y = report.tables["history"].column("electric_energy").array().log() / 2;
  std::vector<double> times;
  std::vector<double> heights;
  for (ttkin::Index i = 1; i + 1 < t.size() && t[i] <= 20; ++i) {
    if (!(y[i] > y[i - 1] && y[i] >= y[i + 1])) continue;
    const double rise = (y[i] - y[i - 1]) / (t[i] - t[i - 1]);
    const double curvature = ((y[i + 1] - y[i]) / (t[i + 1] - t[i]) - rise) / (t[i + 1] - t[i - 1]);
    const double tangent = rise + curvature * (t[i] - t[i - 1]);
    times.push_back(t[i] - tangent / (2 * curvature));
    heights.push_back(y[i] - tangent * tangent / (4 * curvature));
  }
  const auto count = static_cast<ttkin::Index>(times.size()) - 1;
  if (count < 2) return;
  report.figures["damping_rate"] = driver::slope(Eigen::Map<Eigen::VectorXd>(&times[1], count),
                                                 Eigen::Map<Eigen::VectorXd>(&heights[1], count));
  report.figures["frequency"] = driver::pi * static_cast<double>(count - 1) / (times.back() - times[1]);
}

driver::Case build(driver::Settings& settings) {
  const int dimensions = 1 + static_cast<int>(settings.choice("dims", {"1", "2", "3"}));
  if (dimensions > 1) {
    settings.suggest("nx", dimensions == 2 ? "24" : "12");
    settings.suggest("nv", dimensions == 2 ? "32" : "24");
    settings.suggest("vmax", "5");
    settings.suggest("t-end", dimensions == 2 ? "20" : "10");
    // Phase mixing across the axes takes about one more rank for each unit of time. In 2D only collisions
    // involve v₃.
    const long first = std::min(settings.count("nv"), dimensions == 2 ? 18L : 10L);
    const long second = dimensions == 3 ? first : settings.number("eta") > 0 ? 3 : 1;
    settings.suggest("rank", std::to_string(first) + "," + std::to_string(second));
  }
  driver::Case plasma = driver::perturbed_plasma(
      settings, dimensions, [](const ttkin::VelocityAxis& v) { return ttkin::gaussian(v, 0, 1); });
  plasma.report = report_damping;
  plasma.writes_phase_space = dimensions > 1;
  return plasma;
}

}  // namespace

int main(int argc, char** argv) {
  const auto flags = with_space_flags(
      driver::Defaults::paper, {{"dims", "1", "Spatial dimensions; 2 and 3 have smaller default grids"},
                                {"nx", "128"},
                                {"nv", "128"},
                                {"vmax", "9"},
                                {"rank", "5"},
                                {"eta", "0"},
                                {"t-end", "30"},
                                {"amplitude", "0.001"},
                                {"kappa", "0.5"},
                                {"field", "ampere"}});
  return driver::run(argc, argv, {"landau", "Linear Landau damping", flags, build});
}
