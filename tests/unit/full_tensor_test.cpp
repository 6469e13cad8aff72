#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("A full-tensor collision step solves the dense system", "[full tensor]") {
  const VelocityGrid velocity = tiny_velocities();
  SimulationOptions options = options_for(Scheme::imex, {}, GENERATE(3.0, 1e4), 0.1);
  options.flux = GENERATE(Flux::central, Flux::chang_cooper);
  FullTensorSimulation<> run(SpaceGrid::periodic(1, 1), velocity, options);
  auto f = maxwellian(velocity, {1, {1, -0.5, 0}, 0.6}) + maxwellian(velocity, {0.5, {-1, 1, 0.4}, 0.8});
  run.set_distribution([&](double) { return f; });
  const MatrixXd j = dense_of(fokker_planck(velocity, run.primitives()[0], options.flux));
  run.step(0.04);
  const MatrixXd wanted = dense_solve(identity(j.rows()) - 0.04 * options.eta * j, entries(f));
  CHECK(relative_error(run.values(0), wanted) < 1e-14 * options.eta);
  CHECK(run.time() == 0.04);
}

TEST_CASE("At full rank the five substeps are the full-tensor scheme", "[full tensor]") {
  const int dimensions = GENERATE(1, 2, 3);
  const int variant = GENERATE(0, 1, 2);
  CAPTURE(dimensions, variant);
  SimulationOptions options = options_for(Scheme::imex, {7, 5}, variant == 0 ? 0 : 20, 0.02);
  options.transport = variant == 1 ? Transport::upwind3 : Transport::upwind2;
  options.flux = variant == 1 ? Flux::chang_cooper : Flux::central;
  options.field = dimensions == 1 && variant != 1 ? Field::ampere : Field::poisson;
  options.force = wavy_force;
  options.eta_factor = [](const LocalState& here) {
    return here.gas.density / here.gas.temperature + std::abs(here.position.sum()) + 10 * here.time;
  };
  const auto low = run_to(0.05, small_box(dimensions), tiny_velocities(), options);
  const auto full = run_to<FullTensorSimulation<>>(0.05, small_box(dimensions), tiny_velocities(), options);
  CHECK(relative_error(all_values(low), all_values(full)) < 1e-13);
  CHECK(largest_difference(numbers(low.primitives()), numbers(full.primitives())) < 1e-13);
  CHECK_THAT(low.electric_energy(), WithinRel(full.electric_energy(), 1e-13));
}

TEST_CASE("At low rank a run stays near the full-tensor scheme", "[full tensor][long]") {
  const int dimensions = GENERATE(1, 2, 3);
  const double eta = GENERATE(1.0, 1e4);
  CAPTURE(dimensions, eta);
  SimulationOptions options = options_for(Scheme::imex, {7, 6}, eta, 0.02);
  options.field = Field::poisson;
  options.force = wavy_force;
  const auto low = run_to(0.2, small_box(dimensions), sound_velocities(), options);
  const auto full = run_to<FullTensorSimulation<>>(0.2, small_box(dimensions), sound_velocities(), options);
  CHECK(relative_error(all_values(low), all_values(full)) < 2e-4);
  CHECK(largest_difference(numbers(low.primitives()), numbers(full.primitives())) < 2e-4);
}

TEST_CASE("From rank (1,1), the error falls with the rank tolerance", "[full tensor][adaptive][long]") {
  const int dimensions = GENERATE(1, 2);
  SimulationOptions options = options_for(Scheme::imex, {17, 14}, dimensions == 1 ? 1 : 0, 0.025);
  CAPTURE(dimensions, options.eta);
  const SpaceGrid space = small_box(dimensions);
  const MatrixXd wanted = all_values(run_to<FullTensorSimulation<>>(0.5, space, sound_velocities(), options));
  Ranks previous{1, 1};
  for (const double tolerance : {1e-3, 1e-5, 1e-7, 1e-9}) {
    options.rank_tolerance = tolerance;
    auto run = run_to(0, space, sound_velocities(), options);
    REQUIRE(run.distribution(0).ranks() == Ranks{1, 1});
    run.advance_to(0.5);
    const Ranks ranks = run.effective_ranks(0);
    CAPTURE(tolerance, ranks.r1, ranks.r2);
    CHECK(relative_error(all_values(run), wanted) < 20 * tolerance);  // there are 20 steps
    CHECK(std::min(ranks.r1, ranks.r2) >= 2);
    CHECK(ranks.r1 + ranks.r2 > previous.r1 + previous.r2);
    previous = ranks;
  }
}

TEST_CASE("A wave below the rank tolerance is as near the full tensor as a plain one",
          "[full tensor][adaptive]") {
  const int dimensions = GENERATE(1, 2, 3);
  SimulationOptions options = options_for(Scheme::imex, {17, 14}, 0, 0.05);
  options.rank_tolerance = 1e-6;
  const VelocityGrid velocity = sound_velocities();
  const VectorXd uniform = entries(maxwellian(velocity, {}));
  for (const double amplitude : {1e-3, 1e-8}) {
    CAPTURE(dimensions, amplitude);
    const auto wave_after = [&](auto run) -> MatrixXd {
      run.set_distribution([&](const Vector3& x) {
        return maxwellian(velocity, {}) + amplitude * maxwellian(velocity, wavy_gas(x));
      });
      run.advance_to(0.5);
      return all_values(run).colwise() - uniform;
    };
    CHECK(relative_error(wave_after(Simulation<>(small_box(dimensions), velocity, options)),
                         wave_after(FullTensorSimulation<>(small_box(dimensions), velocity, options))) <
          3e-4);
  }
}

TEST_CASE("The full-tensor scheme refuses what it does not support", "[full tensor]") {
  using Full = FullTensorSimulation<>;
  const SimulationOptions sound = options_for(Scheme::imex, {100, 100}, 1, 0.01);
  const auto with = [&](const std::function<void(SimulationOptions&)>& change) {
    SimulationOptions options = sound;
    change(options);
    return Full(small_box(1), tiny_velocities(), options);
  };
  CHECK_REFUSED("imex", with([](auto& o) { o.scheme = Scheme::split; }));
  CHECK_REFUSED("conservative", with([](auto& o) { o.conservative = true; }));
  CHECK_REFUSED("limiter", with([](auto& o) { o.transport = Transport::limited; }));
  CHECK_REFUSED("fixed steps", with([](auto& o) { o.cfl = 0.3; }));
  CHECK_REFUSED("fixed steps", with([](auto& o) { o.dt = 0; }));
  CHECK_REFUSED("background", with([](auto& o) { o.background = Primitives{}; }));
  CHECK_REFUSED("eta", with([](auto& o) { o.eta = -1; }));
  const SpaceGrid open(SpaceAxis{0, 1, 4, Boundary::outflow(), Boundary::outflow()});
  CHECK_REFUSED("periodic", Full(open, tiny_velocities(), sound));
  CHECK_REFUSED("memory", Full(small_box(3), VelocityGrid::cube(6, 1 << 16), sound));

  Full run = with([](auto& o) { o.dt = 100; });
  CHECK_REFUSED("no f yet", run.step());
  CHECK_REFUSED("density",
                run.set_distribution([](double) { return -1 * maxwellian(tiny_velocities(), {}); }));
  run.set_maxwellian(wavy_gas);
  const MatrixXd before = all_values(run);
  CHECK_REFUSED("cell", run.values(12));
  CHECK_REFUSED("end time", run.advance_to(-1));
  CHECK_BREAKS_DOWN("broke down", run.step());
  CHECK(relative_error(all_values(run), before) == 0);
}
