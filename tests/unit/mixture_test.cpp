// Collisions between species, and BGK's and Shakhov's within one.

#include "support/plasmas.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

const std::array<Primitives, 2> kUnequalGases{{{1, {0.5, -0.2, 0}, 1.3}, {0.6, {0, 0, 0}, 0.8}}};

/// The first is light, and its frequency with the second is T^−1.5.
Plasma<> two_gases(Scheme scheme, double mass, double dt, double frequency = 1) {
  const Collisions between{"light", "heavy", CollisionOperator::dougherty, frequency,
                           [](const LocalState& here) { return std::pow(here.gas.temperature, -1.5); }};
  Species heavy = species("heavy", mass, 0, 4, 40, 9);
  Plasma<> gases(SpaceGrid::periodic(1, 1), {species("light", 1, 0, 4), heavy},
                 plasma_options(scheme, dt, {between}));
  gases.set_maxwellian([](std::size_t s, const Vector3&) { return kUnequalGases[s]; });
  return gases;
}

/// Columns of n, u and T.
MatrixXd gases_of(const Plasma<>& run) {
  return numbers(std::vector{run.primitives(0)[0], run.primitives(1)[0]});
}

/// The moment equations of two_gases(), in u and T, by the classical Runge–Kutta scheme in short steps.
MatrixXd solve_moment_equations(MatrixXd y, double mass, double time) {
  const std::array<double, 2> m{1, mass};
  const auto slope = [&](const MatrixXd& at) {
    MatrixXd rate = MatrixXd::Zero(5, 2);
    for (int s = 0, r = 1; s < 2; ++s, --r) {
      const double nu = std::pow(at(4, 0), -1.5) * at(0, 0) / (m[s] * at(0, s));
      const Vector3 slip = at.col(r).segment<3>(1) - at.col(s).segment<3>(1);
      const double mixed = (m[r] * at(4, s) + m[s] * at(4, r) + mass * slip.squaredNorm() / 3) / (1 + mass);
      rate.col(s) << 0, nu * slip, 2 * nu * (mixed - at(4, s));
    }
    return rate;
  };
  const double h = time / 400;
  for (int i = 0; i < 400; ++i) {
    const MatrixXd a = slope(y), b = slope(y + h / 2 * a), c = slope(y + h / 2 * b);
    y += h / 6 * (a + 2 * b + 2 * c + slope(y + h * c));
  }
  return y;
}

}  // namespace

TEST_CASE("Two species follow their moment equations to the scheme's order", "[mixture][validation]") {
  const double mass = GENERATE(1.0, 25.0, 1836.0);
  for (const auto& [scheme, order] : {std::pair{Scheme::imex, 1},
                                      {Scheme::split, 1},
                                      {Scheme::split2, 2},
                                      {Scheme::ars2, 2},
                                      {Scheme::ars3, 3}}) {
    const auto error = [&, which = scheme](double dt) {
      auto run = two_gases(which, mass, dt);
      const MatrixXd wanted = solve_moment_equations(gases_of(run), mass, 0.4);
      run.advance_to(0.4);
      return largest_difference(gases_of(run), wanted);
    };
    CAPTURE(mass, to_string(scheme));
    CHECK_THAT(figure(std::log2(error(0.02) / error(0.01)), "order of the exchange, ", to_string(scheme),
                      ", mass ratio ", mass),
               WithinAbs(order, 0.15));
  }
}

TEST_CASE("Two species keep mass, momentum and energy at any stiffness, and come to rest together",
          "[mixture][validation]") {
  const double mass = GENERATE(1.0, 25.0, 1836.0);
  double worst = 0;
  for (const Scheme scheme : {Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3}) {
    for (const double stiffness : {0.01, 1.0, 1e2, 1e5, 1e8}) {
      CAPTURE(mass, to_string(scheme), stiffness);
      auto run = two_gases(scheme, mass, 1, stiffness);
      const Moments before = totals(run);
      const double light = run.totals(0).density;
      run.advance_to(10);
      const Moments after = totals(run);
      worst = std::max({worst, std::abs(run.totals(0).density / light - 1),
                        std::abs(after.density / before.density - 1),
                        (after.momentum - before.momentum).norm() / before.momentum.norm(),
                        std::abs(after.energy / before.energy - 1)});
      if (stiffness < 1e5) continue;
      const Vector3 u = before.momentum / before.density;
      const double temperature =
          (2 * before.energy - before.density * u.squaredNorm()) / (3 * gases_of(run).row(0).sum());
      for (std::size_t s = 0; s < 2; ++s) {
        const Primitives rest{kUnequalGases[s].density, u, temperature / run.species()[s].mass};
        CHECK(relative_error(entries(run.distribution(s, 0)),
                             entries(maxwellian(run.species()[s].velocity, rest))) < 1e-8);
      }
    }
  }
  CHECK(figure(worst, "largest change of a total, mass ratio ", mass) < 1e-12);
}

TEST_CASE("Three species, of which one starts far hotter, come to one temperature", "[mixture]") {
  const std::array temperatures{8.0, 0.5, 0.5};
  Plasma<> run(SpaceGrid::periodic(1, 1),
               {species("a", 1, 0, 3, 64, 18), species("b", 2, 0, 3), species("c", 3, 0, 3)},
               plasma_options(GENERATE(Scheme::split2, Scheme::ars2, Scheme::ars3, Scheme::rk4),
                              GENERATE(1.0, 4.0, 1e6), {{"a", "b"}, {"b", "c"}}));
  run.set_maxwellian([&](std::size_t s, const Vector3&) {
    return Primitives{s == 0 ? 0.01 : 1, {0, 0, 0}, temperatures[s]};
  });
  run.advance_to(60 * run.options().dt);
  for (std::size_t s = 0; s < 3; ++s)
    CHECK_THAT(run.primitives(s)[0].temperature, WithinRel(1.08 / 2.01, 1e-6));
}

TEST_CASE("One gas split into two equal species is that gas", "[mixture][validation]") {
  const Scheme scheme = GENERATE(Scheme::split2, Scheme::ars2);
  const double eta = GENERATE(2.0, 1e6);
  SimulationOptions whole_options = method(scheme, Transport::weno5, 9, eta);
  whole_options.dt = 0.02;
  whole_options.field = Field::ampere;
  const auto whole = run_to(0.2, small_box(1), sound_velocities(), whole_options);

  const auto dougherty = [&](const char* a, const char* b) {
    return Collisions{a, b, CollisionOperator::dougherty, eta / 2};
  };
  PlasmaOptions options =
      plasma_options(scheme, 0.02, {dougherty("a", "a"), dougherty("a", "b"), dougherty("b", "b")});
  options.field = Field::ampere;
  Plasma<> halves(small_box(1),
                  {{"a", sound_velocities(), 1, -1, {9, 9}}, {"b", sound_velocities(), 1, -1, {9, 9}}},
                  options);
  halves.set_maxwellian([](std::size_t, const Vector3& x) {
    return Primitives{wavy_gas(x).density / 2, wavy_gas(x).velocity, wavy_gas(x).temperature};
  });
  halves.advance_to(0.2);
  CHECK(figure(relative_error(all_values(halves, 0) + all_values(halves, 1), all_values(whole)),
               "two halves against one gas, ", to_string(scheme), ", eta = ", eta) < 1e-6);
}

TEST_CASE("Shakhov's collisions relax stress at their frequency, and heat flux at Pr times that",
          "[mixture]") {
  const Scheme scheme = GENERATE(Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3);
  const double prandtl = GENERATE(2. / 3, 1.0, 1.5);
  const double beside = GENERATE(0.0, 0.2);  // Dougherty's, which add twice and three times their own
  CAPTURE(to_string(scheme), prandtl, beside);
  Plasma<> run(SpaceGrid::periodic(1, 1), {species("gas", 4, 0, 8, 80)},
               plasma_options(scheme, 0.02,
                              {{"gas", "gas", CollisionOperator::shakhov, 1, {}, prandtl},
                               {"gas", "gas", CollisionOperator::dougherty, beside}}));
  run.set_maxwellian([](std::size_t, const Vector3&) {
    return std::vector<Gaussian>{{1, {0.1, 0, -0.1}, {1, 0.8, 0.9}}, {0.3, {-0.4, 0.3, 0.4}, {0.7, 1.2, 1}}};
  });
  const auto higher = [&] { return higher_moments(run.distribution(0, 0), run.species()[0].velocity); };
  const HigherMoments before = higher();
  run.advance_to(0.5);
  const double tolerance = (scheme == Scheme::split ? 0.02 : 1e-3) + 0.02 * beside;  // Dougherty is O(Δv²)
  CHECK_THAT(higher().pressure(0, 2),
             WithinRel(before.pressure(0, 2) * std::exp(-(1 + 2 * beside) / 2), tolerance));
  CHECK(relative_error(higher().heat_flux, before.heat_flux * std::exp(-(prandtl + 3 * beside) / 2)) <
        tolerance);
}

TEST_CASE("In the fluid regime, Shakhov's gas has its viscosity and Prandtl number",
          "[mixture][validation]") {
  const double prandtl = GENERATE(2. / 3, 1.0);
  const double nu = 2000;  // over twenty collision times in a step
  Plasma<> run(
      SpaceGrid::periodic(2 * kPi, 32), {species("gas", 2, 0, 5, 24, 6)},
      plasma_options(Scheme::ars2, 0, {{"gas", "gas", CollisionOperator::shakhov, nu, {}, prandtl}}));
  run.set_maxwellian([](std::size_t, const Vector3& x) {
    const double temperature = 1 + 1e-3 * std::sin(x[0]);
    return Primitives{1 / temperature, {0, 1e-3 * std::sin(x[0]), 0}, temperature};
  });
  run.advance_to(0.5);
  // With p = 1 and m = 2: stress = −(p/ν) ∂u/∂x, and heat flux = −5p/(2mν Pr) ∂T/∂x.
  const HigherMoments m = higher_moments(run.distribution(0, 0), run.species()[0].velocity);
  const double gradient = 1e-3 * std::cos(run.space().position(0)[0]);
  const double viscosity = -2 * m.pressure(0, 1) / gradient;
  const double conductivity = -2 * m.heat_flux[0] / gradient;
  CHECK_THAT(figure(viscosity * nu, "Shakhov's viscosity over p/nu"), WithinAbs(1, 0.02));
  CHECK_THAT(figure(1.25 * viscosity / conductivity, "Prandtl number, wanted ", prandtl),
             WithinRel(prandtl, 0.02));
}

TEST_CASE("Collisions that have no meaning are refused, with the reason", "[mixture]") {
  const auto with = [](std::vector<Collisions> collisions) {
    return Plasma<>(small_box(1), {species("a", 1, 0, 2), species("b", 1, 0, 2)},
                    plasma_options(Scheme::ars2, 0, std::move(collisions)));
  };
  CHECK_REFUSED("no species \"c\"; give one of a, b", with({{"a", "c"}}));
  CHECK_REFUSED("no meaning between a and b", with({{"a", "b", CollisionOperator::bgk}}));
  CHECK_REFUSED("given twice as dougherty", with({{"a", "b"}, {"b", "a"}}));
  CHECK_REFUSED("given twice as bgk",
                with({{"a", "a", CollisionOperator::bgk}, {"a", "a", CollisionOperator::shakhov}}));
  CHECK_REFUSED("frequency is -1", with({{"a", "b", CollisionOperator::dougherty, -1}}));
  CHECK_REFUSED("Prandtl number is 0", with({{"a", "a", CollisionOperator::shakhov, 1, {}, 0}}));
}
