// The only tests of whole runs in float, which are slow to compile.

#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("A run in float follows the run in double", "[float]") {
  SimulationOptions options =
      options_for(GENERATE(Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars2, Scheme::rk4), {7, 5},
                  GENERATE(0.0, 5.0), 0.02);
  if (options.scheme >= Scheme::ars2) options.transport = Transport::hybrid;
  options.force = wavy_force;
  SpaceGrid space = small_box(2);
  SECTION("with a field") { options.field = Field::poisson; }
  SECTION("at adaptive rank, between walls") {
    options.rank_tolerance = 1e-6;
    space = SpaceGrid(space.axis(0), {0, 4, 3, Boundary::specular(), Boundary::diffuse(1)});
  }
  CAPTURE(to_string(options.scheme), options.eta);
  const auto single = run_to<Simulation<float>>(0.1, space, tiny_velocities(), options);
  CHECK(relative_error(all_values(single), all_values(run_to(0.1, space, tiny_velocities(), options))) <
        (options.scheme >= Scheme::ars2 ? 2e-4 : 2e-5));  // its weights are large, and its limiter switches
}

TEST_CASE("In float, rounding errors in the totals do not add up, at any stiffness", "[float][long]") {
  const auto options =
      options_for(GENERATE(Scheme::split, Scheme::split2, Scheme::ars2), {4, 3}, GENERATE(1.0, 1e12), 0.02);
  auto run = run_to<Simulation<float>>(0, small_box(1), sound_velocities(), options);
  const Moments before = run.totals();
  run.advance_to(2);
  CHECK(relative_error(numbers(run.totals()), numbers(before)) <
        (options.scheme == Scheme::ars2 ? 12 : 4) * kEpsilon<float>);
  const auto wanted = run_to(2, small_box(1), sound_velocities(), options).primitives();
  CHECK(largest_difference(numbers(run.primitives()), numbers(wanted)) < 1e-3);
}

TEST_CASE("The full-tensor scheme runs in float", "[float]") {
  SimulationOptions options = options_for(Scheme::imex, {}, 5, 0.02);
  options.force = wavy_force;
  const auto single = run_to<FullTensorSimulation<float>>(0.1, small_box(2), tiny_velocities(), options);
  const auto wanted = run_to<FullTensorSimulation<double>>(0.1, small_box(2), tiny_velocities(), options);
  CHECK(relative_error(all_values(single), all_values(wanted)) < 2e-5);
}

TEST_CASE("In float, a gas that drifts with its grid keeps its temperature", "[float]") {
  const double drift = GENERATE(1000.0, -3000.0);
  const int axis = GENERATE(0, 2);
  const auto run = [&](double middle, Index points) {
    std::array<VelocityAxis, 3> v{{{-6, 6, 24}, {-6, 6, 24}, {-6, 6, 24}}};
    const double reach = std::abs(drift - middle) + 6;
    v[axis] = {middle - reach, middle + reach, points};
    return run_to<Simulation<float>>(
        1e-3, SpaceGrid::periodic(2 * kPi, 6), {v[0], v[1], v[2]},
        options_for(Scheme::split2, {2, 2}, 100, 1e-4), [&](const Vector3& x) {
          return Primitives{1 + 0.1 * std::sin(x[0]), drift * Vector3::Unit(axis), 1};
        });
  };
  for (const Primitives& gas : run(drift, 24).primitives()) CHECK_THAT(gas.temperature, WithinAbs(1, 1e-4));
  CHECK_REFUSED("centre the velocity grid", run(0, 12000));
}
