// A Fokker–Planck term of the user's.

#include "support/coulomb.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// height · exp(−rate v²)
TensorTrain<double> bell(const VelocityGrid& grid, double height, double rate = 0) {
  const auto along = [&](int d) { return VectorXd((-rate * grid.axis(d).points().array().square()).exp()); };
  return from_separable<double>({{height * along(0), along(1), along(2)}});
}

}  // namespace

TEST_CASE("A term of the user's gives its momentum and heat, and is in the books", "[own term]") {
  Species gas = species("gas", 2, 0, 3, 24, 7);
  gas.fokker_planck = [grid = gas.velocity](const LocalState& here) {
    FokkerPlanckTerm term;
    term.diffusion[1] = bell(grid, here.time * here.gas.temperature);
    term.drift[2] = bell(grid, -here.position[0]);
    return term;
  };
  auto run = homogeneous({gas}, plasma_options(Scheme::ars2, 0.05), {{{1, {0, 0, 0}, {1, 1, 1}}}});
  run.advance_to(0.3);
  // dT/dt = 2mD/3, and the cell lies at x = 1/2.
  CHECK_THAT(std::log(run.primitives(0)[0].temperature), WithinRel(2. / 3 * 0.3 * 0.3, 0.01));
  CHECK_THAT(run.primitives(0)[0].velocity[2], WithinRel(-0.15, 0.01));
  CHECK(std::abs(run.energy_imbalance()) < 1e-10);
  check_no_warnings(run);
}

TEST_CASE("A wave that heats against Coulomb collisions gives Stix's distribution",
          "[own term][validation]") {
  const double height = 0.15, rate = 0.1;
  Species ions = species("ions", 1, 0, 8, sized(32, 96), 7);
  ions.fokker_planck = [d = bell(ions.velocity, height, rate)](const LocalState&) {
    return FokkerPlanckTerm{{d, d, d}};
  };
  auto run =
      homogeneous({ions, uniform(SpeciesModel::fixed, "bath", 0.1, 0)},
                  plasma_options(Scheme::imex, 30, {coulomb("ions", "bath")}), {{{1, {0, 0, 0}, {1, 1, 1}}}});
  run.advance_to(sized(150, 300));

  // d log f/dv = −v D∥/(D∥ + D), where D∥ is the bath's diffusion along v.
  double log_f = 0, mass = 0, energy = 0;
  for (int i = 0; i < 7000; ++i) {
    const double v = 1e-3 * (i + 0.5), x = v * std::sqrt(0.05);
    const double along = (std::erf(x) - M_2_SQRTPI * x * std::exp(-x * x)) / (x * x * v);
    log_f -= 1e-3 * v * along / (along + height * std::exp(-rate * v * v));
    mass += v * v * std::exp(log_f);
    energy += v * v * v * v * std::exp(log_f);
  }
  CHECK_THAT(
      figure((run.primitives(0)[0].temperature - 1) / (energy / mass / 3 - 1), "heating over the exact one"),
      WithinAbs(1, sized(0.04, 0.01)));
}

TEST_CASE("A term that cannot be taken is refused", "[own term]") {
  const auto step_with = [](Scheme scheme, const TensorTrain<double>& entry) {
    Species gas = species("gas", 1, 0, 2, 16, 6);
    gas.fokker_planck = [&](const LocalState&) { return FokkerPlanckTerm{{entry}}; };
    homogeneous({gas}, plasma_options(scheme, 0.1), {{{1, {0, 0, 0}, {1, 1, 1}}}}).step();
  };
  const auto grid = VelocityGrid::cube(6, 16);
  CHECK_REFUSED("use the ars2 scheme", step_with(Scheme::split2, bell(grid, 1)));
  CHECK_REFUSED("semi-definite", step_with(Scheme::ars2, bell(grid, -1)));
  CHECK_REFUSED("12", step_with(Scheme::ars2, bell(VelocityGrid::cube(6, 12), 1)));
}
