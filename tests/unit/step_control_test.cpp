#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

SimulationOptions defaults_at_rank_1() {
  SimulationOptions options;
  options.rank = {1, 1};
  options.threads = 1;
  return options;
}

/// A uniform gas in cells so long that transport allows steps of over 6.
Simulation<> gas_in_long_cells(const SimulationOptions& options) {
  return run_to(0, SpaceGrid::periodic(1000, 8), VelocityGrid::cube(8, 64), options,
                [](const Vector3&) { return Primitives{}; });
}

}  // namespace

TEST_CASE("The step follows the plasma frequency", "[step][long]") {
  SimulationOptions options = defaults_at_rank_1();
  options.field = GENERATE(Field::poisson, Field::ampere);
  const double density = GENERATE(1.0, 400.0);
  const auto rippled = [=](const Vector3& x) {
    return Primitives{density * (1 + 1e-4 / density * std::cos(2 * kPi * x[0] / 300)), {0, 0, 0}, 1};
  };
  const auto start = [&] {
    return run_to(0, SpaceGrid::periodic(300, 32), VelocityGrid::cube(6, 32), options, rippled);
  };
  auto run = start();
  const double first = run.electric_energy();
  double late_peak = 0;
  const double plasma_time = 1 / std::sqrt(density);
  run.advance_to(100 * plasma_time, [&](const auto& s) {
    if (s.time() > 90 * plasma_time) late_peak = std::max(late_peak, s.electric_energy());
  });
  CHECK_THAT(late_peak, WithinRel(first, 0.05));
  CHECK(run.step_counts().by_plasma_frequency == run.steps() - 1);
  CHECK(run.warnings().empty());

  options.dt = 0.2 * plasma_time;
  auto fixed = start();
  fixed.step();
  REQUIRE(warning_kinds(fixed) == std::vector{Warning::Kind::time_scale});
  CHECK_THAT(fixed.warnings()[0].message, contains("plasma frequency"));
}

TEST_CASE("A scheme of first order warns once it has fed the plasma oscillation", "[step]") {
  SimulationOptions options = defaults_at_rank_1();
  options.field = Field::ampere;
  options.scheme = Scheme::split;
  auto run = gas_in_long_cells(options);
  run.advance_to(3);
  CHECK(run.warnings().empty());
  run.advance_to(5);
  REQUIRE(warning_kinds(run) == std::vector{Warning::Kind::time_scale});
  CHECK_THAT(run.warnings()[0].message, contains("multiplied the energy"));
}

TEST_CASE("The step follows a force that starts from zero", "[step]") {
  const double size = GENERATE(1.0, -1e-6);
  const double omega = GENERATE(1.0, 50.0);
  const int axis = GENERATE(0, 2);
  CAPTURE(size, omega, axis);
  SimulationOptions options = defaults_at_rank_1();
  options.force = [=](const LocalState& here) -> Vector3 {
    return size * omega * std::sin(omega * here.time) * Vector3::Unit(axis);
  };
  auto run = gas_in_long_cells(options);
  run.advance_to(12 / omega, [&](const auto& s) {
    const Primitives gas = s.primitives()[3];
    REQUIRE_THAT(gas.velocity[axis] / size, WithinAbs(1 - std::cos(omega * s.time()), 0.015));
    REQUIRE_THAT(gas.temperature, WithinAbs(1, 0.01));
  });
  CHECK(run.step_counts().by_transport == 0);
  CHECK(run.warnings().empty());

  options.dt = 0.6 / omega;
  auto fixed = gas_in_long_cells(options);
  fixed.advance_to(3 / omega);
  CHECK_THAT(fixed.warnings().at(0).message, contains("changes too fast"));
}

TEST_CASE("The step finds a force's jump, and is not held up by it", "[step]") {
  SimulationOptions options = defaults_at_rank_1();
  options.force = [](const LocalState& here) { return Vector3(here.time > 1.234 ? 0.01 : 0, 0, 0); };
  auto run = gas_in_long_cells(options);
  run.advance_to(20);
  CHECK_THAT(run.primitives()[0].velocity[0], WithinRel(0.01 * (20 - 1.234), 1e-4));
  CHECK(run.steps() < 30);
}

TEST_CASE("The step follows a weak force that brakes the gas", "[step]") {
  SimulationOptions options = defaults_at_rank_1();
  options.force = [](const LocalState& here) -> Vector3 {
    return 3 * (Vector3(0, 1e-3, 0) - here.gas.velocity);
  };
  auto run = gas_in_long_cells(options);
  run.advance_to(0.5);
  CHECK_THAT(run.primitives()[0].velocity[1], WithinRel(1e-3 * (1 - std::exp(-1.5)), 0.01));
  CHECK(run.step_counts().by_force_change == run.steps() - 1);
}

TEST_CASE("A force is not tried beyond the end time, and a random one does not stall the run", "[step]") {
  SimulationOptions options = defaults_at_rank_1();
  double latest = 0;
  int calls = 0;
  options.force = [&](const LocalState& here) {
    latest = std::max(latest, here.time);
    return Vector3(1e-3 * std::sin(++calls), 0, 0);
  };
  auto run = gas_in_long_cells(options);
  run.advance_to(10);
  CHECK(latest == 10);
  CHECK(run.steps() == 2);
}

TEST_CASE("A stage that passes the stable Courant number is taken again", "[step]") {
  // The force sets in with the density that the first stage brings, so no look ahead can see it.
  SimulationOptions options = defaults_at_rank_1();
  options.force = [](const LocalState& here) { return Vector3(here.gas.density > 1.001 ? 20 : 0, 0, 0); };
  const auto converging = [](const Vector3& x) { return Primitives{1, {0.5 * std::sin(x[0]), 0, 0}, 1}; };
  auto run = run_to(0, SpaceGrid::periodic(2 * kPi, 12), VelocityGrid::cube(8, 48), options, converging);
  run.step();
  CHECK(run.step_counts().retaken == 1);
  CHECK(run.step_counts().by_retaking == 1);
  CHECK_THAT(run.time() * (47. / 6 / (kPi / 6) + 20 * 3), WithinRel(0.4, 1e-12));
  CHECK(run.warnings().empty());

  options.dt = 0.02;
  CHECK(warning_kinds(run_to(0.02, SpaceGrid::periodic(2 * kPi, 12), VelocityGrid::cube(8, 48), options,
                             converging)) == std::vector{Warning::Kind::courant_number});
}

TEST_CASE("An automatic step that fails is taken again shorter, but not for ever", "[step]") {
  SimulationOptions options = options_for(Scheme::split, {3, 3}, 1, 0);
  double longest = 0.01;
  options.eta_factor = [&](const LocalState& here) {  // its time is the middle of the step
    return 2 * here.time > longest ? throw NumericalError("too long") : 1;
  };
  auto run = run_to(0, small_box(1), sound_velocities(), options);
  run.step();
  CHECK(run.step_counts().retaken == 2);
  options.dt = run.time();
  CHECK(all_values(run) == all_values(run_to(run.time(), small_box(1), sound_velocities(), options)));

  longest = 1e-4;
  run.set_maxwellian(wavy_gas);
  CHECK_BREAKS_DOWN("too long", run.step());
  CHECK(run.time() == 0);
}
