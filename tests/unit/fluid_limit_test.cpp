// The IMEX Runge–Kutta schemes, with steps from below to far above the collision time.

#include "support/flows.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("The IMEX schemes keep their order in time at any stiffness", "[fluid][validation]") {
  for (int power = 0; power <= 12; power += sized(4, 1)) {
    const auto order = [&](Scheme scheme) {
      const SimulationOptions options =
          method(scheme, sized(Transport::upwind5, Transport::weno5), sized(8, 5), std::pow(10.0, power));
      return figure(order_in_time(options, sized(8, 64), sized(24, 64), sized(10, 64)), "order in time, ",
                    to_string(scheme), ", eta = 1e", power);
    };
    CAPTURE(power);
    CHECK(order(Scheme::ars2) >= 1.85);
    CHECK(order(Scheme::ars3) >= (power < 2 || power > 4 ? 2.7 : 1.3));
  }
}

TEST_CASE("ars3 is of third order with fields, forces and a collision rate that change in time", "[fluid]") {
  SimulationOptions options = method(Scheme::ars3, Transport::upwind5, 12, 1);
  options.field = GENERATE(Field::ampere, Field::poisson);
  options.force = wavy_force;
  options.eta_factor = [](const LocalState& here) { return here.gas.density + 5 * here.time; };
  CHECK(observed_order(4, [&](int steps) {
          options.dt = 0.2 / steps;
          return numbers(
              run_to(0.2, SpaceGrid::periodic(2 * kPi, 6), sound_velocities(), options).primitives());
        }) > 2.7);
}

TEST_CASE("A shear wave decays with the viscosity p/(2 eta) at any step", "[fluid][validation]") {
  const Scheme scheme = GENERATE(Scheme::ars2, Scheme::ars3);
  for (const double eta_dt : {0.1, 1.0, 10.0, 100.0}) {
    const double viscosity = shear_viscosity(method(scheme, Transport::weno5, sized(3, 5), 0), eta_dt, 32, 64,
                                             sized(eta_dt < 1 ? 80 : 12, 400));
    CHECK_THAT(figure(viscosity, "viscosity over p/(2 eta), ", to_string(scheme), ", eta dt = ", eta_dt),
               WithinAbs(1, eta_dt < 100 ? 0.02 : 0.1));
  }
}

TEST_CASE("Between plates, stress and heat flux are those of Navier and Stokes", "[fluid][validation]") {
  const Plates plates = GENERATE(Plates{0.1, 0}, Plates{0, 0.2});
  for (int power = 2; power <= 6; power += sized(2, 1)) {
    const double eta = std::pow(10.0, power);
    auto run =
        plates.start(method(Scheme::ars2, Transport::weno5, sized(3, 5), eta), sized(16, 32), sized(64, 96));
    run.advance_to(sized(0.5, 10.0));
    CHECK_THAT(figure(plates.flux(run) / plates.navier_stokes_flux(eta),
                      plates.heat > 0 ? "heat flux" : "stress", " over Navier-Stokes, eta = ", eta),
               WithinAbs(1, 0.03));
    CHECK(run.warnings().empty());
  }
}

TEST_CASE("The flux through a wall is right with its kinetic layer unresolved", "[fluid][validation]") {
  const Plates plates = GENERATE(Plates{0.1, 0}, Plates{0, 0.2});
  for (const double eta : sized(std::vector{10.0}, std::vector{10.0, 100.0})) {
    const auto flux = [&](Index cells) {
      SimulationOptions options = method(Scheme::ars2, Transport::weno5, sized(3, 4), eta);
      options.threads = sized(1, 0);
      auto run = plates.start(options, cells, sized(20, 48));
      run.advance_to(sized(0.5, 3.0));
      return plates.wall_flux(run);
    };
    CHECK_THAT(figure(flux(sized(8, 32)) / flux(sized(24, 256)), plates.heat > 0 ? "heat flux" : "stress",
                      " at the wall over a converged run's, eta = ", eta),
               WithinAbs(1, 0.02));
  }
}

TEST_CASE("A method that misses the viscosity says so, and names one that does not", "[fluid]") {
  SimulationOptions options = method(Scheme::split2, Transport::limited, 3, 1e3);
  Warning::Kind kind = Warning::Kind::unsuited_method;
  std::string remedy = "ars2 scheme with the weno5";
  SECTION("a split scheme") {}
  SECTION("a stencil of low order") { options.scheme = Scheme::ars2; }
  SECTION("a rank that cannot hold a shear stress") {
    options = method(Scheme::ars2, Transport::weno5, 1, 1e3);
    kind = Warning::Kind::low_rank;
    remedy = "raise the rank";
  }
  auto run = Plates{0, 0.2}.start(options, 8, 24);
  run.advance_to(0.1);
  REQUIRE(warning_kinds(run) == std::vector{kind});
  CHECK_THAT(run.warnings()[0].message, contains(remedy));
}
