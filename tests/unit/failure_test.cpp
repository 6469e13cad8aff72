#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("A sound run gives no warning", "[failure]") {
  SimulationOptions options =
      options_for(GENERATE(Scheme::imex, Scheme::split, Scheme::split2), {8, 8}, 1, 0);
  options.transport = GENERATE(Transport::upwind2, Transport::limited, Transport::upwind3);
  options.field = Field::ampere;
  options.rank_tolerance = options.transport == Transport::limited ? 1e-5 : 0;
  CAPTURE(to_string(options.scheme), to_string(options.transport));
  for (const Warning& warning : run_to(0.2, small_box(1), sound_velocities(), options).warnings()) {
    FAIL_CHECK(warning.message);
  }
}

TEST_CASE("Each doubt gives its own warning, once", "[failure]") {
  SimulationOptions options = options_for(Scheme::split, {5, 5}, 1, 0.02);
  VelocityGrid velocity = sound_velocities();
  std::vector<Warning::Kind> kinds;
  std::string advice;
  const auto expect = [&](Warning::Kind wanted, const char* text) { kinds = {wanted}, advice = text; };
  SECTION("a long step") {
    options.dt = 0.06;
    expect(Warning::Kind::courant_number, "time step of at most 0.046");
  }
  SECTION("few velocities") {
    velocity = VelocityGrid({-6, 6, 17}, {-6, 6, 9}, {-6, 6, 17});
    expect(Warning::Kind::coarse_velocity_grid, "more points");
  }
  SECTION("a small box") {
    velocity = VelocityGrid({-6, 6, 17}, {-6, 6, 17}, {-6, 3.5, 17});
    expect(Warning::Kind::small_velocity_box, "widen");
  }
  SECTION("the paper's scheme when very stiff") {
    options.scheme = Scheme::imex;
    options.eta = 1e7;
    expect(Warning::Kind::moment_drift, "split");
    kinds.push_back(Warning::Kind::energy_balance);
  }
  SECTION("a low cap") {
    options.rank = {4, 3};
    options.rank_tolerance = 1e-9;
    expect(Warning::Kind::rank_cap, "raise the rank");
  }
  const auto run = run_to(0.2, small_box(1), velocity, options);
  REQUIRE(warning_kinds(run) == kinds);
  CHECK_THAT(run.warnings()[0].message, contains(advice));
}

TEST_CASE("A start that the ranks cannot hold warns, and a new start forgets it", "[failure]") {
  const VelocityGrid velocity = sound_velocities();
  Simulation<> run(small_box(1), velocity, options_for(Scheme::split, {1, 1}, 1, 0.02));
  run.set_distribution([&](double) {
    return maxwellian(velocity, {1, {0.5, 0.5, 0.5}, 0.8}) + maxwellian(velocity, {1, {-0.5, -0.5, 0}, 0.8});
  });
  CHECK(warning_kinds(run) == std::vector{Warning::Kind::rank_cap});
  CHECK(run.distribution(0).ranks() == Ranks{1, 1});
  run.set_maxwellian(wavy_gas);
  CHECK(run.warnings().empty());
}

TEST_CASE("A run that breaks down says when, where and why, and keeps its last state", "[failure]") {
  SimulationOptions options =
      options_for(GENERATE(Scheme::imex, Scheme::split, Scheme::split2), {4, 4}, 0.1, 0.25);
  std::vector<std::string> messages;
  for (const int threads : {1, 3}) {
    options.threads = threads;
    auto run = run_to(0, small_box(1), sound_velocities(), options);
    MatrixXd last;
    double time = 0;
    messages.push_back(message_of<NumericalError>(
        [&] { run.advance_to(50, [&](const auto& s) { last = all_values(s), time = s.time(); }); }));
    CHECK_THAT(messages.back(), contains(detail::text("from t = ", time, ", in cell ")) &&
                                    contains("(x = ") && contains("Likely cause: the Courant number"));
    CHECK(run.time() == time);
    CHECK(relative_error(all_values(run), last) == 0);
  }
  CHECK(messages[0] == messages[1]);
}

TEST_CASE("Too much stiffness is named as the cause, also when it comes from eta_factor", "[failure]") {
  const double eta = GENERATE(1e13, 1.0);
  SimulationOptions options = options_for(Scheme::imex, {5, 5}, eta, 0.02);
  options.eta_factor = [=](const LocalState&) { return 1e13 / eta; };
  CHECK_BREAKS_DOWN("too stiff for imex", run_to(1, small_box(1), sound_velocities(), options));
}

TEST_CASE("After a failed step the run goes on as if it had not been tried", "[failure]") {
  SimulationOptions options = options_for(GENERATE(Scheme::imex, Scheme::split2), {4, 3}, 1, 0.02);
  options.field = Field::ampere;
  options.threads = GENERATE(1, 2);
  std::function<double()> in_cell_7 = [] { return 1; };
  options.eta_factor = [&](const LocalState& here) {
    return std::abs(here.position[0] - 3.9) < 0.1 ? in_cell_7() : 1;
  };
  const auto undisturbed = run_to(0.08, small_box(1), sound_velocities(), options);
  auto run = run_to(0.04, small_box(1), sound_velocities(), options);

  in_cell_7 = [] { return -1; };
  CHECK_REFUSED("t = 0.04 in cell 7", run.step());
  in_cell_7 = []() -> double { throw std::domain_error("the caller's own"); };
  CHECK_THROWS_AS(run.step(), std::domain_error);
  CHECK_THROWS_AS(run.set_maxwellian([](double x) { return Primitives{3 - x, {0, 0, 0}, 1}; }), InvalidInput);
  CHECK(run.steps() == 2);

  in_cell_7 = [] { return 1; };
  run.advance_to(0.08);
  CHECK(relative_error(all_values(run), all_values(undisturbed)) == 0);
  CHECK(run.electric_energy() == undisturbed.electric_energy());
}

TEST_CASE("Memory that runs out in a step is an Error, and the run can go on", "[failure]") {
  SimulationOptions options = options_for(Scheme::split, {2, 2}, 1, 0.01);
  bool full = true;
  options.eta_factor = [&](const LocalState&) { return full ? throw std::bad_alloc() : 1; };
  auto run = run_to(0, small_box(1), sound_velocities(), options);
  CHECK_THAT(message_of<Error>([&] { run.step(); }), contains("memory ran out"));
  full = false;
  run.step();
  CHECK(run.steps() == 1);
}

TEST_CASE("A force that drives a collisionless gas to the box's edge draws a warning", "[failure]") {
  SimulationOptions options = options_for(Scheme::imex, {1, 1}, 0, 0.02);
  options.force = [](const LocalState&) { return Vector3(0, 2, 0); };
  auto run = run_to(1, SpaceGrid::periodic(1, 1), VelocityGrid::cube(6, 48), options,
                    [](const Vector3&) { return Primitives{}; });
  CHECK(run.warnings().empty());
  run.advance_to(2);  // imex loses the energy of what leaves the box
  CHECK(warning_kinds(run) == std::vector{Warning::Kind::energy_balance, Warning::Kind::small_velocity_box});
}

TEST_CASE("Bad options are refused at once, with their cause", "[failure]") {
  SpaceGrid space = small_box(2);
  VelocityGrid velocity = tiny_velocities();
  const auto with = [&](const std::function<void(SimulationOptions&)>& change) {
    SimulationOptions options = options_for(Scheme::imex, {2, 2}, 1, 0.01);
    change(options);
    return Simulation<>(space, velocity, options);
  };
  for (const double bad : {-1.0, kNan, kInfinity}) {
    CAPTURE(bad);
    CHECK_REFUSED("eta", with([=](auto& o) { o.eta = bad; }));
    CHECK_REFUSED("dt", with([=](auto& o) { o.dt = bad; }));
    CHECK_REFUSED("cfl", with([=](auto& o) { o.cfl = bad; }));
    CHECK_REFUSED("tolerance", with([=](auto& o) { o.rank_tolerance = bad; }));
    CHECK_REFUSED("temperature", with([=](auto& o) { o.background = Primitives{1, {0, 0, 0}, bad}; }));
    CHECK_REFUSED("diffusivity", with([=](auto& o) { o.diffusivity = [=](int, double) { return bad; }; }));
  }
  CHECK_REFUSED("threads", with([](auto& o) { o.threads = -1; }));
  CHECK_REFUSED("rank", with([](auto& o) { o.rank = {2, 0}; }));
  CHECK_REFUSED("at most (7,5)", with([](auto& o) { o.rank = {8, 6}; }));
  CHECK_REFUSED("poisson", with([](auto& o) { o.field = Field::ampere; }));
  CHECK_REFUSED("conservative", with([](auto& o) { o.background = Primitives{}, o.conservative = true; }));

  CHECK_NOTHROW(with([](auto& o) { o.rank = {80, 60}, o.rank_tolerance = 1e-3; }));

  const auto unchanged = [](SimulationOptions&) {};
  space = SpaceGrid::periodic(1, 1);
  CHECK_REFUSED("give dt", with([](auto& o) { o.dt = 0; }));
  space = SpaceGrid(SpaceAxis{0, 1, 4, Boundary::diffuse(1), Boundary::specular()});
  CHECK_REFUSED("periodic", with([](auto& o) { o.field = Field::ampere; }));
  CHECK_REFUSED("periodic", with([](auto& o) { o.field = Field::poisson; }));
  velocity = VelocityGrid({-4, 5, 8}, {-4, 4, 8}, {-4, 4, 8});
  CHECK_REFUSED("symmetric", with(unchanged));
  space = SpaceGrid(SpaceAxis{0, 1, 4, Boundary::diffuse(1), Boundary::outflow()});
  velocity = VelocityGrid({-4, 0, 8}, {-4, 4, 8}, {-4, 4, 8});
  CHECK_REFUSED("leave the wall", with(unchanged));
  velocity = VelocityGrid::cube(4, 2);
  CHECK_REFUSED("too few", with(unchanged));
  space = SpaceGrid::periodic(1, 1000, 3);
  velocity = VelocityGrid::cube(4, 1 << 20);
  CHECK_REFUSED("memory", with(unchanged));
}

TEST_CASE("Bad starts, times and requests are refused, with their cause", "[failure]") {
  const VelocityGrid velocity = sound_velocities();
  SimulationOptions options = options_for(Scheme::split, {2, 2}, 1, 0.01);
  options.force = [](const LocalState& here) { return Vector3(0, here.time > 0.015 ? kNan : 0, 0); };
  Simulation<> run(small_box(1), velocity, options);
  CHECK_REFUSED("no f yet", run.step());
  CHECK_REFUSED("no f yet", run.primitives());

  const auto start_with = [&](const Primitives& gas) {
    run.set_maxwellian([&](double x) { return x > 3.2 ? gas : Primitives{}; });
  };
  CHECK_REFUSED("cell 6", start_with({-1, {0, 0, 0}, 1}));
  CHECK_REFUSED("density", start_with({0, {0, 0, 0}, 1}));
  CHECK_REFUSED("velocity", start_with({1, {0, 0, kNan}, 1}));
  CHECK_REFUSED("temperature", start_with({1, {0, 0, 0}, -1}));
  CHECK_REFUSED("resolves and contains", start_with({1, {100, 0, 0}, 1}));

  TensorTrain<double> f = maxwellian(tiny_velocities(), {});
  const auto start_with_f = [&] { run.set_distribution([&](double) { return f; }); };
  CHECK_REFUSED("points", start_with_f());
  f = -1 * maxwellian(velocity, {});
  CHECK_REFUSED("density", start_with_f());
  f.edit_core(1)(0, 3, 0) = kNan;
  CHECK_REFUSED("NaN", start_with_f());

  run.set_maxwellian(wavy_gas);
  CHECK_REFUSED("force", run.advance_to(0.1));
  CHECK(run.steps() == 2);
  for (const double end : {0.01, kNan, kInfinity}) CHECK_REFUSED("end time", run.advance_to(end));
  CHECK_REFUSED("end time", run.step(kNan));
  for (const Index cell : {-1, 12}) CHECK_REFUSED("cell", run.distribution(cell));
  CHECK_REFUSED("threshold", run.effective_ranks(-1));
  CHECK_REFUSED("a row has 3", run.tabulate(2, [](Index, const auto&) { return Vector3(1, 2, 3); }));
}
