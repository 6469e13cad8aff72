// rk4 with the hybrid transport, and the rank control that goes with them.

#include "support/plasmas.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

SimulationOptions default_method(Index rank, double eta) {
  return method(Scheme::rk4, Transport::hybrid, rank, eta);
}

VectorXd density_after(double end_time, const SimulationOptions& options, const Primitives& left,
                       const Primitives& right, const VelocityGrid& velocity) {
  const SpaceGrid space(SpaceAxis{0, 1, 32, Boundary::outflow(), Boundary::outflow()});
  const auto jump = [&](const Vector3& x) { return x[0] < 0.5 ? left : right; };
  return densities(run_to(end_time, space, velocity, options, jump));
}

/// One neutral species, whose gas varies along x.
Plasma<> wavy_plasma(const Species& kind, const PlasmaOptions& options, double end_time) {
  Plasma<> run(small_box(1), {kind}, options);
  run.set_maxwellian([](std::size_t, const Vector3& x) { return wavy_gas(x); });
  run.advance_to(end_time);
  return run;
}

}  // namespace

TEST_CASE("rk4 is of fourth order without collisions, with fields and a force that changes in time",
          "[default]") {
  SimulationOptions options = default_method(1, 0);
  options.field = GENERATE(Field::ampere, Field::poisson);
  options.force = [](const LocalState& here) { return Vector3(1 + std::sin(3 * here.time) / 2, 0, 0); };
  const VelocityGrid velocity({-8, 8, 96}, {-6, 6, 16}, {-6, 6, 16});
  CHECK(observed_order(4, [&](int steps) {
          options.dt = 0.3 / steps;
          return numbers(
              run_to(0.3, SpaceGrid::periodic(2 * kPi, 16), velocity, options, [](const Vector3& x) {
                return Primitives{1 + 0.2 * std::cos(x[0]), {0, 0, 0}, 1};
              }).primitives());
        }) > 3.7);
}

// A stage's departure from equilibrium follows the stage before, which lowers the order where a step is near
// the collision time.
TEST_CASE("With collisions rk4 is of second order or more, and never less accurate than ars2",
          "[default][validation]") {
  for (const int power : sized(std::vector{0, 3, 12}, std::vector{0, 1, 2, 3, 4, 5, 6, 12})) {
    const auto converge = [&](Scheme scheme) {
      return convergence_in_time(method(scheme, Transport::upwind5, sized(8, 5), std::pow(10.0, power)),
                                 sized(8, 64), sized(24, 64), sized(10, 64));
    };
    const Convergence found = converge(Scheme::rk4);
    figure(found.order, "order in time, rk4, eta = 1e", power);
    if (power < 2 || power > 6) CHECK(found.order > 1.9);
    CHECK(figure(found.last_change / converge(Scheme::ars2).last_change, "  its error over ars2's") < 1);
  }
}

TEST_CASE("The hybrid transport is of seventh order, and exact on a periodic axis of few cells",
          "[default][validation]") {
  const int axis = GENERATE(0, 1, 2);
  const auto error = [&](Index cells) { return streaming_error(default_method(1, 0), axis, cells, false); };
  CHECK(figure(std::log2(error(12) / error(24)), "order in space, hybrid, along ", "xyz"[axis]) > 6.5);
  for (Index cells = 3; cells <= 8; ++cells) CHECK(error(cells) < 1e-9);
}

TEST_CASE("A force moves f at ninth order, in either direction", "[default]") {
  const Vector3 force = GENERATE(-1, 1) * Vector3::Unit(GENERATE(0, 1, 2));
  const SimulationOptions options = default_method(1, 0);
  CHECK(std::log2(pushing_error(options, force, 28) / pushing_error(options, force, 56)) > 8);
}

TEST_CASE("With another scheme, the hybrid transport is weno5", "[default]") {
  const auto result = [](Transport transport) {
    return all_values(run_to(0.1, small_box(1), sound_velocities(), method(Scheme::ars2, transport, 3, 1)));
  };
  CHECK(result(Transport::hybrid) == result(Transport::weno5));
}

TEST_CASE("The hybrid transport does not ring at a fluid's shock", "[default][shock]") {
  const auto overshoot = [](Transport transport) {
    const VectorXd n = density_after(0.1, method(Scheme::rk4, transport, 3, 1e8), {}, {0.25, {0, 0, 0}, 0.8},
                                     VelocityGrid::cube(7, 18));
    return std::max(n.maxCoeff() - 1, 0.25 - n.minCoeff());
  };
  CHECK(overshoot(Transport::hybrid) < 1e-3);
  CHECK(overshoot(Transport::upwind5) > 3e-3);
}

TEST_CASE("The default method survives a pressure ratio of 100, with shear", "[default][shock][long]") {
  const VectorXd n = density_after(0.04, default_method(3, GENERATE(0.0, 100.0, 1e8)), {1, {0, 1, -1}, 10},
                                   {0.125, {0, -1, 0.5}, 0.8}, VelocityGrid::cube(18, 48));
  CHECK(n.minCoeff() > 0.12);
  CHECK(n.maxCoeff() < 1.01);
}

TEST_CASE("The default method compresses flows that collide at Mach 3 as Euler's equations do",
          "[default][shock][long]") {
  const double u = 3 * std::sqrt(5. / 3);
  const VectorXd n = density_after(0.2, default_method(3, 1e8), {1, {u, 0, 0}, 1}, {1, {-u, 0, 0}, 1},
                                   VelocityGrid::cube(14, 32));
  const double shock_speed = 2 * u / 3 + std::sqrt(4 * u * u / 9 + 5. / 3);  // into the incoming gas
  CHECK_THAT(n.maxCoeff(), WithinRel(shock_speed / (shock_speed - u), 0.03));
}

TEST_CASE("A negative tail leaves the box, and does not grow where the limiter takes over", "[default]") {
  const VelocityGrid velocity = VelocityGrid::cube(6, 16);
  const double speed = GENERATE(-5, 5);
  Simulation<> run(SpaceGrid(SpaceAxis{0, 1, 12, Boundary::inflow({}), Boundary::inflow({})}), velocity,
                   default_method(1, 0));
  run.set_distribution([&](const Vector3&) {
    return maxwellian(velocity, {}) - 1e-4 * from_separable<double>({{gaussian(velocity.axis(0), speed, 0.2),
                                                                      gaussian(velocity.axis(1), 0, 1),
                                                                      gaussian(velocity.axis(2), 0, 1)}});
  });
  REQUIRE(largest_negative_part(run) > 5e-5);
  run.advance_to(0.6);
  CHECK(largest_negative_part(run) < 1e-7);
}

TEST_CASE("A departure tolerance lowers the ranks, and its error is a share of the departure",
          "[default][long]") {
  const double frequency = GENERATE(0.0, 2.0);
  const PlasmaOptions options =
      plasma_options(Scheme::rk4, 0, {{"gas", "gas", CollisionOperator::dougherty, frequency}});
  Species kind{"gas", sound_velocities(), 1, 0, {17, 14}};
  const MatrixXd wanted = all_values(wavy_plasma(kind, options, 1), 0);
  kind.rank = {1, 1};
  const double departure = relative_error(all_values(wavy_plasma(kind, options, 1), 0), wanted);
  kind.rank = {17, 14};
  kind.rank_tolerance = 1e-6;
  const auto strict = wavy_plasma(kind, options, 1);
  kind.departure_tolerance = 1e-2;
  const auto loose = wavy_plasma(kind, options, 1);
  CHECK(relative_error(all_values(strict, 0), wanted) < 2e-5);
  CHECK(relative_error(all_values(loose, 0), wanted) < 1e-2 * departure);
  CHECK(loose.distribution(0, 0).ranks().r1 < strict.distribution(0, 0).ranks().r1);

  kind.departure_tolerance = -1;
  CHECK_REFUSED("departure tolerance", wavy_plasma(kind, options, 0));
}

TEST_CASE("An axis that nothing acts on keeps rank 1, though rounding gives it a field", "[default]") {
  Species electrons{"e", VelocityGrid::cube(6, 20), 1, -1, {12, 12}, 1e-6};
  PlasmaOptions options = plasma_options(Scheme::rk4, 0);
  options.field = Field::maxwell;
  options.light_speed = 8;
  options.starting_magnetic_field = [](const Vector3& x) { return Vector3(0, 0, 0.3 * std::sin(x[0])); };
  Plasma<> run(SpaceGrid::periodic(2 * kPi, 8), {electrons}, options);
  run.set_maxwellian([](std::size_t, const Vector3& x) {
    return Primitives{1, {0, 0.3 * std::cos(x[0]), 0}, 1};
  });
  run.advance_to(1);
  CHECK(run.effective_ranks(0, 1e-12).r1 > 3);
  CHECK(run.effective_ranks(0, 1e-12).r2 == 1);
}
