#include <random>

#include "support/flows.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("A gas expands into vacuum as it should", "[vacuum][validation]") {
  for (const double eta : {0.0, 1e6}) {
    for (const double thin : sized(std::vector{0.0}, std::vector{1e-6, 1e-12, 0.0})) {
      const VelocityGrid velocity = VelocityGrid::cube(12, 128);
      auto run =
          tube(method(Scheme::rk4, Transport::hybrid, sized(2, 5), eta), {thin, {0, 0, 0}, 1}, 100, velocity);
      run.advance_to(0.08);
      CHECK(figure(expansion_error(run, thin), "L1 error, 1 against ", thin, ", eta = ", eta) <
            (eta > 0 ? 6e-3 : 1e-3));
      CHECK(figure(largest_negative_part(run), "  its negative part") < 1e-3);
      CHECK(run.warnings().empty());
    }
  }
}

TEST_CASE("Empty cells report zeros, and are not given to the user's functions", "[vacuum]") {
  SimulationOptions options = method(GENERATE(Scheme::ars2, Scheme::rk4), Transport::hybrid, 3, 1);
  options.eta_factor = [](const LocalState& here) { return 1 / here.gas.temperature; };
  options.force = [](const LocalState& here) { return Vector3(0, 0.1 / std::sqrt(here.gas.temperature), 0); };
  auto run = tube(options, {0, {0, 0, 0}, 0}, 40, VelocityGrid::cube(7, 20));
  run.step();
  CHECK(numbers(run.primitives().back()).isZero(0));
  CHECK(norm(run.distribution(39)) == 0);
  CHECK(run.primitives()[20].density > 0.01);
  for (const Warning& warning : run.warnings()) FAIL_CHECK(warning.message);
}

TEST_CASE("A box empties through its sides, and an empty one fills", "[vacuum]") {
  const SimulationOptions options = method(GENERATE(Scheme::ars2, Scheme::rk4), Transport::hybrid, 2, 0);
  const VelocityGrid velocity({-6, 6, 12}, {-6, 6, 14}, {-6, 6, 14});
  const Primitives vacuum{0, {0, 0, 0}, 0};
  const auto end = [&](const Primitives& outside, const Primitives& inside) {
    const SpaceGrid space(SpaceAxis{0, 1, 8, Boundary::inflow(outside), Boundary::inflow(outside)});
    return densities(run_to(20, space, velocity, options, [&](const Vector3&) { return inside; }));
  };
  CHECK(end(vacuum, {}).maxCoeff() < 1e-6);
  CHECK((end({}, vacuum).array() - 1).abs().maxCoeff() < 1e-5);
}

TEST_CASE("Random jumps beside vacuum and walls keep their mass, and stay positive", "[vacuum]") {
  const int seed = GENERATE(range(0, 20));
  CAPTURE(seed);
  std::mt19937 engine(seed);
  const auto pick = [&](auto choices) { return choices[engine() % choices.size()]; };
  const auto gas = [&](double density) {
    const std::array speeds{-2.0, -0.7, 0.4, 1.5};
    return Primitives{
        density, {pick(speeds), pick(speeds) / 2, pick(speeds) / 2}, pick(std::array{0.8, 1.2})};
  };
  const Scheme other = pick(std::array{Scheme::ars2, Scheme::ars3, Scheme::split2});
  SimulationOptions options =
      method(seed < 10 ? other : Scheme::rk4, Transport::hybrid, 4, pick(std::array{0.0, 30.0, 1e6}));
  options.rank_tolerance = pick(std::array{0.0, 1e-4});
  options.dt = pick(std::array{0.0, 0.003});
  const std::array walls{Boundary::specular(), Boundary::diffuse(1)};
  std::vector<SpaceAxis> axes{{0, 1, seed % 3 == 0 ? 7 : 16, pick(walls), pick(walls)}};
  if (seed % 3 == 0) axes.push_back({0, 1, 6});
  const Primitives inside = gas(1);
  const Primitives outside = gas(pick(std::array{0.0, 1e-9}));
  auto run = run_to(0, SpaceGrid(axes), VelocityGrid::cube(10, 40), options, [&](const Vector3& x) {
    return std::abs(x[0] - 0.4) + x[1] / 2 < 0.3 ? inside : outside;
  });
  const double mass = densities(run).sum();
  run.advance_to(0.06, [&](const auto& s) {
    REQUIRE_THAT(densities(s).sum(), WithinRel(mass, 1e-13));
    REQUIRE(std::min(densities(s).minCoeff(), numbers(s.primitives()).row(4).minCoeff()) >= 0);
  });
}

TEST_CASE("A step that fails beside vacuum is taken again by the positive scheme, at its own length",
          "[vacuum]") {
  SimulationOptions options = method(Scheme::ars3, Transport::weno5, 2, 0);
  options.dt = 0.006;
  auto run = tube(options, {0, {0, 0, 0}, 0}, 20, sound_velocities());
  run.step();
  CHECK(run.step_counts().retaken == 1);
  options.scheme = Scheme::split2;
  auto positive = tube(options, {0, {0, 0, 0}, 0}, 20, sound_velocities());
  positive.step();
  CHECK(all_values(run) == all_values(positive));
}

TEST_CASE("Vacuum is refused where it cannot be, or is a mistake", "[vacuum]") {
  CHECK_REFUSED("weno5", tube(method(Scheme::ars2, Transport::upwind5, 2, 0), {0, {0, 0, 0}, 1}, 8,
                              sound_velocities()));
  CHECK_REFUSED("resolves and contains", tube(method(Scheme::ars2, Transport::weno5, 2, 0),
                                              {1, {100, 0, 0}, 1}, 8, sound_velocities()));
}
