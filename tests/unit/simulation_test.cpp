#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

Primitives gas_at_rest(const Vector3& /*position*/) { return {1, {0, 0, 0}, 0.8}; }

}  // namespace

TEST_CASE("Mass, momentum and energy are conserved", "[simulation][long]") {
  const int dimensions = GENERATE(1, 2, 3);
  const Scheme scheme =
      GENERATE(Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3, Scheme::rk4);
  const int stiffness = GENERATE(0, 1, 2);
  const std::array<double, 3> etas{0, 3, scheme == Scheme::imex ? 1e7 : 1e12};
  SimulationOptions options = options_for(scheme, {4, 3}, etas[stiffness], 0.02);
  options.conservative = true;
  options.transport = static_cast<Transport>((dimensions + stiffness + static_cast<int>(scheme)) % 6);
  CAPTURE(dimensions, to_string(scheme), options.eta, to_string(options.transport));
  auto run = run_to(0, small_box(dimensions), sound_velocities(), options);
  const Moments before = run.totals();
  const MatrixXd start = numbers(run.primitives());
  run.advance_to(0.2);

  Moments after;
  for (const Index cell : run.local_cells()) after += moments(run.distribution(cell), run.velocity());
  CHECK(relative_error(run.space().cell_volume() * numbers(after), numbers(before)) < 1e-13);
  CHECK(relative_error(numbers(run.totals()), numbers(before)) < 1e-13);
  CHECK(largest_difference(numbers(run.primitives()), start) > 0.01);
}

TEST_CASE("With Ampere's law the total energy is conserved", "[simulation][long]") {
  SimulationOptions options = options_for(
      GENERATE(Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3, Scheme::rk4), {4, 3},
      GENERATE(0.0, 1.0), 0.02);
  options.transport = GENERATE(Transport::upwind2, Transport::hybrid);
  options.conservative = true;
  options.field = Field::ampere;
  auto run = run_to(0, small_box(1), sound_velocities(), options);
  const Moments before = run.totals();
  const double electric = run.electric_energy();
  run.advance_to(0.6);
  CHECK_THAT(run.totals().density, WithinRel(before.density, 1e-13));
  CHECK_THAT(run.totals().energy + run.electric_energy(), WithinRel(before.energy + electric, 1e-13));
  CHECK(std::abs(run.electric_energy() - electric) > 0.01);
}

TEST_CASE("Each scheme has its order in time, and all have one limit", "[simulation][long]") {
  const auto scheme = GENERATE(std::pair{Scheme::imex, 1}, std::pair{Scheme::split, 1},
                               std::pair{Scheme::split2, 2}, std::pair{Scheme::ars2, 2});
  const Field field = GENERATE(Field::none, Field::ampere, Field::poisson);
  CAPTURE(to_string(scheme.first), to_string(field));
  const auto run = [&](Scheme which, int steps) {
    SimulationOptions options = options_for(which, {6, 6}, 1, 0.2 / steps);
    options.conservative = true;
    options.field = field;
    options.force = wavy_force;
    options.eta_factor = [](const LocalState& here) { return here.gas.density; };
    return numbers(run_to(0.2, SpaceGrid::periodic(2 * kPi, 6), sound_velocities(), options).primitives());
  };
  CHECK_THAT(observed_order(4, [&](int steps) { return run(scheme.first, steps); }),
             WithinAbs(scheme.second, 0.1));
  CHECK(largest_difference(run(scheme.first, 16), run(Scheme::split2, 32)) <
        0.02 * std::pow(16, -scheme.second));
}

TEST_CASE("A force that changes in time accelerates the gas", "[simulation]") {
  SimulationOptions options = options_for(Scheme::split2, {2, 2}, 1, 0.025);
  options.force = [](const LocalState& here) { return Vector3(here.time, -0.3, 0.5 - 2 * here.time); };
  const auto run = run_to(1, SpaceGrid::periodic(1, 1), sound_velocities(), options, gas_at_rest);
  const Primitives gas = run.primitives()[0];
  const Vector3 wanted(0.5, -0.3, -0.5);
  CHECK((gas.velocity - wanted).norm() < 1e-12 * wanted.norm());
  CHECK_THAT(gas.temperature, WithinAbs(0.8, 1e-4));
}

TEST_CASE("A force may depend on the gas", "[simulation]") {
  SimulationOptions options = options_for(Scheme::split2, {1, 1}, 1, 0.01);
  options.force = [](const LocalState& here) -> Vector3 { return -2 * here.gas.velocity; };
  const auto run = run_to(0.5, SpaceGrid::periodic(1, 1), sound_velocities(), options, [](const Vector3&) {
    return Primitives{1, {0.4, 0, 0}, 1};
  });
  CHECK_THAT(run.primitives()[0].velocity[0], WithinRel(0.4 * std::exp(-1.0), 2e-4));
}

TEST_CASE("A collision rate that changes in time keeps split2 at second order", "[simulation]") {
  // Without transport only the integral of eta counts: that of 2t up to t = 1 is that of 1.
  const auto relaxed = [](double dt, bool rising) {
    SimulationOptions options = options_for(Scheme::split2, {1, 1}, 1, dt);
    options.background = Primitives{1, {0.5, 0, 0}, 0.8};
    options.eta_factor = [=](const LocalState& here) { return rising ? 2 * here.time : 1; };
    return all_values(run_to(1, SpaceGrid::periodic(1, 1), sound_velocities(), options));
  };
  const MatrixXd limit = relaxed(1. / 512, false);
  CHECK(relative_error(relaxed(1. / 16, true), limit) > 3.5 * relative_error(relaxed(1. / 32, true), limit));
}

TEST_CASE("A table's rows know their cells", "[simulation]") {
  const auto run = run_to(0, small_box(2), tiny_velocities(), options_for(Scheme::imex, {1, 1}, 0, 0.01));
  const MatrixXd table =
      run.tabulate(3, [&](Index cell, const auto& /*f*/) { return run.space().position(cell); });
  for (const Index cell : run.local_cells()) CHECK(table.row(cell).transpose() == run.space().position(cell));
}

TEST_CASE("eta_factor multiplies eta", "[simulation]") {
  SimulationOptions options =
      options_for(GENERATE(Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars3), {3, 4}, 8, 0.02);
  const MatrixXd wanted = all_values(run_to(0.1, small_box(1), sound_velocities(), options));
  options.eta = 2;
  options.eta_factor = [](const LocalState&) { return 4; };
  CHECK(relative_error(all_values(run_to(0.1, small_box(1), sound_velocities(), options)), wanted) == 0);
}

TEST_CASE("Linear collisions and diffusion follow their exact solutions", "[simulation]") {
  SimulationOptions options = options_for(
      GENERATE(Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3), {2, 3}, 2, 0.002);
  const VelocityGrid velocity({-8, 8, 60}, {-8, 8, 55}, {-8, 8, 66});
  Primitives wanted{1, {0, 0, 0}, 0.8 + 2 * 0.5 * 0.4};
  SECTION("diffusion") {
    options.diffusivity = [](int, double) { return 0.5; };
  }
  SECTION("a background") {
    options.background = Primitives{1, {0.5, -0.2, 0.3}, 1.2};
    wanted.velocity = options.background->velocity * (1 - std::exp(-0.4));
    wanted.temperature = 1.2 - 0.4 * std::exp(-0.8);
  }
  const auto run = run_to(0.2, SpaceGrid::periodic(1, 1), velocity, options, gas_at_rest);
  CHECK(relative_error(entries(run.distribution(0)), entries(maxwellian(velocity, wanted))) < 0.01);
}

TEST_CASE("A cold gas runs with the bounded flux", "[simulation]") {
  const auto cold = [](const Vector3& x) {
    const double phase = 2 * kPi * x[0];
    return Primitives{(2 + std::sin(phase)) / 3, {0.2, 0, 0}, 0.02 * (3 + std::cos(phase)) / 4};
  };
  SimulationOptions options = options_for(Scheme::split, {}, GENERATE(0.0, 1.0, 1e4), 0.005);
  CAPTURE(options.eta);
  const auto run = [&](Index rank) {
    options.rank = {rank, rank};
    return numbers(
        run_to(0.1, SpaceGrid::periodic(1, 16), VelocityGrid::cube(6, 96), options, cold).primitives());
  };
  const MatrixXd got = run(5);
  CHECK(largest_difference(got, run(8)) < 1e-5);
  options.scheme = Scheme::split2;
  CHECK(largest_difference(got, run(3)) < 2e-3);

  // It has hardly any pressure, so it drifts with its velocity.
  const VectorXd x = VectorXd::LinSpaced(16, 0.5, 15.5).array() / 16 - 0.2 * 0.1;
  CHECK(largest_difference(got.row(0).transpose(), (2 + (2 * kPi * x.array()).sin()) / 3) < 5e-3);
}

TEST_CASE("Adaptive ranks fall again as the gas relaxes", "[simulation][adaptive]") {
  SimulationOptions options =
      options_for(GENERATE(Scheme::imex, Scheme::split, Scheme::split2), {10, 10}, 1, 0.02);
  CAPTURE(to_string(options.scheme));
  options.rank_tolerance = 1e-5;
  bool stiff = false;
  options.eta_factor = [&](const LocalState&) { return stiff ? 1e6 : 0; };
  auto run = run_to(0.4, small_box(1), sound_velocities(), options);
  const Ranks grown = run.effective_ranks(0);
  CHECK(std::min(grown.r1, grown.r2) >= 4);
  stiff = true;
  run.advance_to(0.5);
  const Ranks relaxed = run.effective_ranks(0);
  CHECK(std::max(relaxed.r1, relaxed.r2) <= 2);
}

TEST_CASE("A simulation that is started anew remembers nothing", "[simulation]") {
  const SpaceGrid space = SpaceGrid::periodic(2 * kPi, GENERATE(2, 3, 5));
  const SimulationOptions options = options_for(Scheme::imex, {3, 3}, 1, 0.01);
  auto used = run_to(0.01, space, tiny_velocities(), options, [](const Vector3& x) { return wavy_gas(-x); });
  used.step();
  used.set_maxwellian(wavy_gas);
  used.advance_to(0.03);
  CHECK(all_values(used) == all_values(run_to(0.03, space, tiny_velocities(), options)));
}

TEST_CASE("A run that pauses or starts anew gives the same bits", "[simulation]") {
  SimulationOptions options = options_for(GENERATE(Scheme::imex, Scheme::split2), {4, 3}, 1, 0.01);
  options.field = Field::ampere;
  options.force = wavy_force;
  auto run = run_to(0.1, small_box(1), sound_velocities(), options);
  const MatrixXd wanted = all_values(run);
  run.set_maxwellian(wavy_gas);
  CHECK(run.time() == 0);
  for (const double pause : {0.03, 0.03, 0.07, 0.1}) run.advance_to(pause);
  CHECK(run.steps() == 10);
  CHECK(relative_error(all_values(run), wanted) == 0);
}

TEST_CASE("The time step follows its tightest bound", "[simulation]") {
  SimulationOptions options = options_for(Scheme::split, {1, 1}, 0, 0);
  double step = 0;
  std::int64_t StepCounts::*bound = &StepCounts::by_transport;
  // The fastest particles cross 3.75 · (2 + 1) cells in a unit of time.
  SECTION("by default") { step = 0.4 / 11.25; }
  SECTION("cfl") {
    options.cfl = 0.225;
    options.dt = 1;
    step = 0.02;
  }
  SECTION("dt") {
    options.cfl = 0.225;
    step = options.dt = 0.015;
    bound = &StepCounts::by_dt;
  }
  SECTION("a force") {
    options.cfl = 0.1;
    options.force = [](const LocalState&) { return Vector3(0, -4, 3); };
    step = 0.1 / (11.25 + 14);
    bound = &StepCounts::by_force;
  }
  auto run = run_to(0, SpaceGrid({0, 1, 2}, {0, 3, 3}), VelocityGrid::cube(4, 16), options, gas_at_rest);
  std::vector<double> times;
  run.advance_to(3.5 * step, [&](const auto& s) { times.push_back(s.time()); });
  REQUIRE(times.size() == 4);
  CHECK_THAT(times[2], WithinRel(3 * step, 1e-14));
  CHECK(times[3] == 3.5 * step);
  CHECK(run.step_counts().*bound == 3);
  CHECK(run.step_counts().by_end_time == 1);
  run.step(3.5 * step);
  CHECK(run.steps() == 4);
}
