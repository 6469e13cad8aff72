// The IMEX Runge–Kutta schemes, with steps from below to far above the collision time.

#include "support/flows.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

// Where a step is near the collision time, ARS(4,4,3) is known to lose order, but it stays the more accurate.
TEST_CASE(
    "ars2 is of second order at any stiffness, and ars3 of third unless a step is near the collision time",
    "[fluid][validation]") {
  const int steps = sized(10, 64);
  for (int power = 0; power <= 12; power += sized(power < 6 ? 1 : 3, 1)) {
    const double eta = std::pow(10.0, power), eta_dt = eta * 0.1 / steps;
    const auto converge = [&](Scheme scheme) {
      const SimulationOptions options =
          method(scheme, sized(Transport::upwind5, Transport::weno5), sized(8, 5), eta);
      const Convergence found = convergence_in_time(options, sized(8, 64), sized(24, 64), steps);
      figure(found.order, "order in time, ", to_string(scheme), ", eta = 1e", power);
      return found;
    };
    const Convergence second = converge(Scheme::ars2), third = converge(Scheme::ars3);
    CAPTURE(power, eta_dt);
    CHECK_THAT(second.order, WithinAbs(2, 0.1));
    if (eta_dt < 0.15 || eta_dt > 50) CHECK_THAT(third.order, WithinAbs(3, 0.1));
    CHECK(third.order > 1.5);
    CHECK(figure(third.last_change / second.last_change, "  ars3's error over ars2's") < 0.15);
  }
}

TEST_CASE("ars3 is of third order with fields, forces and a collision rate that change in time",
          "[fluid][long]") {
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

TEST_CASE("At any step a shear wave decays with the viscosity p/(2 eta), plus the stencil's own",
          "[fluid][validation]") {
  const Scheme scheme = GENERATE(Scheme::ars2, Scheme::ars3, Scheme::rk4);
  const Index cells = 32;
  // With s = 2 sin(Δx/2), fifth-order upwinding damps a wave of k = 1 at the rate |v| s⁶/(60 Δx), and
  // seventh-order upwinding at |v| s⁸/(280 Δx). The mean of |v| is √(2/π).
  const double dx = 2 * kPi / cells, s = 2 * std::sin(dx / 2);
  const double of_stencil =
      std::sqrt(2 / kPi) / dx * (scheme == Scheme::rk4 ? std::pow(s, 8) / 280 : std::pow(s, 6) / 60);
  for (const double eta_dt : {0.1, 1.0, 10.0, 100.0, 1e4, 1e8}) {
    SimulationOptions options = method(scheme, Transport::hybrid, sized(3, 5), 0);
    options.dt = 0.4 * dx / 6;
    options.eta = eta_dt / options.dt;
    const double viscosity = shear_viscosity(options, cells, 64, sized(eta_dt < 1 ? 80 : 12, 400));
    figure(2 * options.eta * viscosity, "viscosity over p/(2 eta), ", to_string(scheme),
           ", eta dt = ", eta_dt);
    CHECK_THAT(figure(viscosity / (0.5 / options.eta + of_stencil), "  over that and the stencil's"),
               WithinAbs(1, 0.01));
  }
}

TEST_CASE("The stress in a shear wave is p/(2 eta) times the shear, however stiff the stage",
          "[fluid][validation]") {
  const auto stress = [](auto scalar, Scheme scheme, double eta_dt) {
    SimulationOptions options = method(scheme, Transport::hybrid, 4, 0);
    options.dt = 0.02;
    options.eta = eta_dt / options.dt;
    const auto run = run_to<Simulation<decltype(scalar)>>(
        0.1, SpaceGrid::periodic(2 * kPi, 16), VelocityGrid::cube(7, 64), options, [](const Vector3& x) {
          return Primitives{1, {0, 0.3 * std::sin(x[0]), 0}, 1};
        });
    const double shear = 0.3 * std::cos(run.space().position(0)[0]);
    return figure(
        -higher_moments(run.distribution(0), run.velocity()).pressure(0, 1) / shear * 2 * options.eta,
        "stress over Navier-Stokes, ", to_string(scheme), ", eta dt = ", eta_dt);
  };
  const Scheme scheme = GENERATE(Scheme::ars2, Scheme::ars3, Scheme::rk4);
  for (const double eta_dt : {1e2, 1e5, 1e6, 1e8, 1e10})
    CHECK_THAT(stress(0.0, scheme, eta_dt), WithinAbs(1, 0.01));
  // This stress is 5e-6 of the pressure, or forty times the rounding of float.
  CHECK_THAT(stress(0.0F, scheme, 600), WithinAbs(1, 0.1));
}

TEST_CASE("Between plates, stress and heat flux are those of Navier and Stokes", "[fluid][validation]") {
  const Plates plates = GENERATE(Plates{0.1, 0}, Plates{0, 0.2});
  for (int power = 2; power <= 6; power += sized(2, 1)) {
    const double eta = std::pow(10.0, power);
    auto run =
        plates.start(method(Scheme::rk4, Transport::hybrid, sized(3, 5), eta), sized(16, 32), sized(64, 96));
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
      SimulationOptions options = method(Scheme::rk4, Transport::hybrid, sized(3, 4), eta);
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
  std::string remedy = "rk4 scheme with the hybrid";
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
