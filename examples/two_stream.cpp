// The two-stream instability: beams at ±2.4.

#include "driver/problems/perturbed_plasma.hpp"
#include "driver/results/netcdf_files.hpp"

namespace {

driver::Case build(driver::Settings& settings) {
  if (driver::has_netcdf()) settings.suggest("snapshot-every", "1");  // for the phase plots
  driver::Case plasma =
      driver::perturbed_plasma(settings, 1, [](const ttkin::VelocityAxis& v) -> Eigen::VectorXd {
        return (ttkin::gaussian(v, 2.4, 1) + ttkin::gaussian(v, -2.4, 1)) / 2;
      });
  plasma.report = [](const driver::Simulation& /*run*/, driver::Report& report) {
    ttkin::Index peak = 0;
    report.figures["peak_electric_energy"] =
        report.tables["history"].column("electric_energy").maxCoeff(&peak);
    report.figures["peak_time"] = report.tables["history"].column("t")[peak];
  };
  return plasma;
}

}  // namespace

int main(int argc, char** argv) {
  const auto flags = with_space_flags(driver::Defaults::paper, {{"nx", "128"},
                                                                {"nv", "128"},
                                                                {"vmax", "9"},
                                                                {"rank", "8"},
                                                                {"eta", "0"},
                                                                {"t-end", "45"},
                                                                {"amplitude", "0.005"},
                                                                {"kappa", "0.2"},
                                                                {"field", "ampere"}});
  return driver::run(argc, argv, {"two_stream", "The two-stream instability", flags, build});
}
