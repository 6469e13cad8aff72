// upwind5 and weno5: in the box, at its sides, and in velocity.

#include "support/flows.hpp"
#include "support/full_grid.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// A dense, warm gas that shears past a thin, cool one. The jumps lie across both axes.
Primitives jumping_gas(const Vector3& x) {
  Primitives gas = wavy_gas(x);
  if ((x[0] > kPi) != (x[1] > 4)) return gas;
  return {gas.density / 8, Vector3(-0.3, 0.5, -0.4), 0.8 * gas.temperature};
}

struct Comparison {
  double error;    // of the run
  double limiter;  // what the reference moves by without its limiter
};

/// ars2 with weno5 beside the reference, over five steps with a force. Both figures are relative to f.
Comparison compare_with_full_grid(std::array<int, 2> cells, std::array<int, 3> points, double eta,
                                  double rank_tolerance) {
  const double reach = 5, dt = 0.025;
  SimulationOptions options = method(Scheme::ars2, Transport::weno5, 1, eta);
  options.rank = {points[0], points[2]};
  options.rank_tolerance = rank_tolerance;
  options.dt = dt;
  const auto force = [](const Vector3& x, double time) -> Vector3 { return 5 * wavy_force({x, time, {}}); };
  options.force = [&](const LocalState& here) { return force(here.position, here.time); };
  std::vector<SpaceAxis> axes{{0, 2 * kPi, cells[0]}};
  if (cells[1] > 1) axes.push_back({0, 2 * kPi, cells[1]});
  const VelocityGrid velocity({-reach, reach, points[0]}, {-reach, reach, points[1]},
                              {-reach, reach, points[2]});
  auto run = run_to(0, SpaceGrid(axes), velocity, options, jumping_gas);
  const auto reference = [&, start = all_values(run)](bool limited) {
    return full_grid::Solver(cells, points, reach, eta, force, limited).advance(start, dt, 5);
  };
  for (int step = 0; step < 5; ++step) run.step();
  const MatrixXd wanted = reference(true);
  return {relative_error(all_values(run), wanted), relative_error(reference(false), wanted)};
}

}  // namespace

TEST_CASE("At full rank, ars2 with weno5 is the full-grid reference", "[fifth][validation]") {
  const double eta = GENERATE(0.0, 3.0, 1e3);
  for (const std::array<int, 2> cells : {std::array{12, 1}, std::array{6, 5}}) {
    CAPTURE(eta, cells);
    const auto [error, limiter] = compare_with_full_grid(cells, {10, 8, 9}, eta, 0);
    CHECK(figure(error, "full rank against the full grid, ", cells[1] > 1 ? 2 : 1, "D, eta = ", eta) < 1e-12);
    // With stiff collisions, the unlimited reference does not even survive these jumps.
    if (eta < 10) CHECK_THAT(figure(limiter, "  the limiter's effect"), WithinAbs(0.06, 0.05));
  }
}

TEST_CASE("With adaptive ranks, ars2 with weno5 is within its tolerance of that reference",
          "[fifth][validation]") {
  const double eta = GENERATE(0.0, 3.0, 1e3);
  const double error = compare_with_full_grid({10, 1}, {16, 10, 14}, eta, 1e-6).error;
  CHECK(figure(error, "tolerance 1e-6 against the full grid, eta = ", eta) < 1e-5);  // there are ten stages
}

TEST_CASE("Both stencils are of fifth order in a smooth flow, along any axis", "[fifth][validation]") {
  const Transport transport = GENERATE(Transport::upwind5, Transport::weno5);
  const SimulationOptions options = method(Scheme::ars3, transport, 1, 0);
  for (int axis = 0; axis < 3; ++axis) {
    const double order =
        std::log2(streaming_error(options, axis, 16, false) / streaming_error(options, axis, 32, false));
    CHECK(figure(order, "order in space, ", to_string(transport), ", along ", "xyz"[axis]) >= 4.5);
  }
}

TEST_CASE("Specular walls are of at least second order", "[fifth][validation]") {
  const Transport transport = GENERATE(Transport::upwind5, Transport::weno5);
  const SimulationOptions options = method(Scheme::ars3, transport, 1, 0);
  for (int axis = 0; axis < 3; ++axis) {
    const double order =
        std::log2(streaming_error(options, axis, 16, true) / streaming_error(options, axis, 32, true));
    CHECK(figure(order, "order at specular walls, ", to_string(transport), ", along ", "xyz"[axis]) >= 2);
  }
}

TEST_CASE("An atmosphere between any walls is steady to at least second order", "[fifth][validation]") {
  const Transport transport = GENERATE(Transport::upwind5, Transport::weno5);
  const int kind = GENERATE(0, 1, 2);
  const auto side = [&](double x) {
    return std::array{Boundary::specular(), Boundary::diffuse(1),
                      Boundary::inflow({std::exp(-x), {0, 0, 0}, 1})}[kind];
  };
  SimulationOptions options = method(Scheme::ars2, transport, 1, 0);
  options.force = [](const LocalState&) { return Vector3(-1, 0, 0); };
  const auto speed = [&](Index cells) {
    const VelocityGrid velocity({-7, 7, 112}, {-6, 6, 16}, {-6, 6, 16});
    const auto run = run_to(0.5, SpaceGrid(SpaceAxis{0, 3, cells, side(0), side(3)}), velocity, options,
                            [](const Vector3& x) {
                              return Primitives{std::exp(-x[0]), {0, 0, 0}, 1};
                            });
    return numbers(run.primitives()).row(1).cwiseAbs().maxCoeff();
  };
  CHECK(figure(std::log2(speed(16) / speed(32)), "order under gravity, ", to_string(transport), ", ",
               to_string(side(0).kind())) >= 1.9);
}

TEST_CASE("A force moves f at fifth order, in either direction", "[fifth]") {
  const SimulationOptions options =
      method(Scheme::ars3, GENERATE(Transport::upwind5, Transport::weno5), 1, 0);
  const Vector3 force = GENERATE(-1, 1) * Vector3::Unit(GENERATE(0, 1, 2));
  CHECK(std::log2(pushing_error(options, force, 35) / pushing_error(options, force, 70)) >= 4.5);
}

TEST_CASE("An isothermal atmosphere stays at rest", "[fifth][validation]") {
  for (const double eta : {0.0, 1.0, 1e6}) {
    auto run = atmosphere(method(Scheme::rk4, Transport::hybrid, sized(2, 5), eta), 32, sized(48, 64));
    run.advance_to(sized(2, 50));
    const MatrixXd gas = numbers(run.primitives());
    CHECK(figure(gas.row(1).cwiseAbs().maxCoeff(), "atmosphere's speed, eta = ", eta) < sized(2e-4, 2e-3));
    CHECK(figure((gas.row(4).array() - 1).abs().maxCoeff(), "atmosphere's error in T, eta = ", eta) <
          sized(5e-4, 5e-3));
    CHECK(run.warnings().empty());
  }
  auto released = atmosphere(method(Scheme::split2, Transport::limited, 2, 1), 32, 48);
  released.step();
  CHECK_THAT(released.warnings().at(0).message, contains("presses the gas") && contains("hybrid"));
}

TEST_CASE("Walls keep the mass, however few cells lie between them", "[fifth]") {
  const Index cells = GENERATE(2, 3, 4, 7);
  const Transport transport = GENERATE(Transport::upwind5, Transport::weno5, Transport::hybrid);
  SimulationOptions options =
      method(transport == Transport::hybrid ? Scheme::rk4 : Scheme::ars2, transport, 4, 1);
  options.force = wavy_force;
  const SpaceGrid space({0, 6, cells, Boundary::diffuse(1.1, {0, 0.2, 0}), Boundary::specular()},
                        {0, 6, 9 - cells, Boundary::specular(), Boundary::diffuse(0.9)});
  auto run = run_to(0, space, sound_velocities(), options);
  const double mass = run.totals().density;
  run.advance_to(1);
  CHECK_THAT(run.totals().density, WithinRel(mass, 1e-13));
}

TEST_CASE("weno5 does not ring at a jump in the velocity along it", "[fifth]") {
  const auto overshoot = [](Transport transport) {
    const auto run = run_to(0.02, SpaceGrid::periodic(1, 32), sound_velocities(),
                            method(Scheme::ars2, transport, 3, 0), [](const Vector3& x) {
                              return Primitives{1, {0, 0, x[0] < 0.5 ? 0.3 : -0.3}, 1};
                            });
    return numbers(run.primitives()).row(3).maxCoeff() / 0.3 - 1;
  };
  CHECK(overshoot(Transport::weno5) < 1e-3);
  CHECK(overshoot(Transport::upwind5) > 0.02);
}
