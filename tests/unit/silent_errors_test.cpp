// Runs that would be wrong must say so.

#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("A fixed rank that is too low draws a warning, at any amplitude", "[silent]") {
  const double amplitude = GENERATE(0.1, 1e-6);
  const auto kinds = [=](int dimensions, Index rank) {
    SimulationOptions options = options_for(Scheme::split2, {rank, 1}, 0, 0);
    options.transport = Transport::upwind3;
    return warning_kinds(run_to(4, SpaceGrid::periodic(4 * kPi, 6, dimensions), VelocityGrid::cube(5, 20),
                                options, [=](const Vector3& x) {
                                  return Primitives{1 + amplitude * std::cos(x.sum() / 2), {0, 0, 0}, 1};
                                }));
  };
  CHECK(kinds(2, 1) == std::vector{Warning::Kind::low_rank});
  CHECK(kinds(2, 12).empty());
  CHECK(kinds(1, 1).empty());
}

TEST_CASE("Diffusion that reaches the edge of the box draws a warning, along any axis", "[silent]") {
  SimulationOptions options = options_for(Scheme::split2, {1, 1}, 1, 0.02);
  const int spreading = GENERATE(0, 1, 2);
  options.diffusivity = [=](int axis, double) { return axis == spreading ? 1 : 0; };
  auto run = run_to(0.3, SpaceGrid::periodic(1, 1), VelocityGrid::cube(6, 32), options,
                    [](const Vector3&) { return Primitives{}; });
  CHECK(run.warnings().empty());
  run.advance_to(1.5);
  CHECK(warning_kinds(run) == std::vector{Warning::Kind::small_velocity_box});
}

TEST_CASE("Beams that the box holds draw no warning, though their Maxwellian would not fit", "[silent]") {
  const int axis = GENERATE(0, 1, 2);
  const auto warnings = [&](double vmax, double eta) {
    const auto grid = VelocityGrid::cube(vmax, 48);
    const Vector3 u = 5 * Vector3::Unit(axis);
    Simulation<double> run(SpaceGrid::periodic(1, 1), grid, options_for(Scheme::split, {2, 2}, eta, 0.01));
    run.set_distribution([&](double) { return maxwellian(grid, {1, u, 1}) + maxwellian(grid, {1, -u, 1}); });
    run.step();
    return warning_kinds(run);
  };
  CHECK(warnings(11, 0).empty());
  CHECK(warnings(8, 0) == std::vector{Warning::Kind::small_velocity_box});
  CHECK(warnings(11, 1) == std::vector{Warning::Kind::small_velocity_box});
}

TEST_CASE("Beams that a force drives draw a warning only once they near the edge", "[silent]") {
  const int axis = GENERATE(0, 1, 2);
  const Vector3 along = GENERATE(-1., 1.) * Vector3::Unit(axis);
  const auto grid = VelocityGrid::cube(14, 96);
  SimulationOptions options = options_for(Scheme::ars2, {2, 2}, 0, 0.05);
  options.transport = Transport::weno5;
  options.force = [&](const LocalState&) { return Vector3(along); };
  Simulation<double> run(SpaceGrid::periodic(10, 1), grid, options);
  run.set_distribution([&](double) {
    return maxwellian(grid, {1, 7 * along, 1}) + maxwellian(grid, {1, -7 * along, 1});
  });
  run.advance_to(2);  // the edge is now 2.9 thermal speeds of the whole gas away
  CHECK(run.warnings().empty());
  run.advance_to(4);
  CHECK(warning_kinds(run) == std::vector{Warning::Kind::small_velocity_box});
}

TEST_CASE("With a background, eta_factor is given the background", "[silent]") {
  SimulationOptions options = options_for(GENERATE(Scheme::imex, Scheme::split2), {3, 3}, 1.5, 0.02);
  options.background = Primitives{3, {0.1, 0, 0}, 0.5};
  const MatrixXd wanted = all_values(run_to(0.1, small_box(1), sound_velocities(), options));
  options.eta = 1;
  options.eta_factor = [](const LocalState& here) { return here.gas.density * here.gas.temperature; };
  CHECK(all_values(run_to(0.1, small_box(1), sound_velocities(), options)) == wanted);
}

TEST_CASE("A linear operator's warning does not advise the restoration that it refuses", "[silent]") {
  SimulationOptions options = options_for(Scheme::imex, {1, 1}, 10, 0.02);
  options.background = Primitives{1, {0.5, 0.5, 0.5}, 0.8};
  const auto run = run_to(0.02, small_box(1), sound_velocities(), options);
  REQUIRE(warning_kinds(run) == std::vector{Warning::Kind::moment_drift});
  CHECK_THAT(run.warnings()[0].message, !contains("conservative"));
}

TEST_CASE("A drift that double cannot hold is refused", "[silent]") {
  const VelocityAxis still{-6, 6, 16};
  const auto start = [&](double drift) {
    return run_to(0, SpaceGrid::periodic(1, 1), VelocityGrid(still, {drift - 6, drift + 6, 16}, still),
                  options_for(Scheme::split, {1, 1}, 1, 0.01), [=](const Vector3&) {
                    return Primitives{1, {0, drift, 0}, 1};
                  });
  };
  CHECK_THAT(start(1e5).primitives()[0].temperature, WithinAbs(1, 1e-5));
  CHECK_REFUSED("frame that moves", start(1e8));
}
