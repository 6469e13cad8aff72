#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

Vector3 exchanged(Vector3 v, int axis) {
  std::swap(v[0], v[axis]);
  return v;
}

Primitives exchanged(const Primitives& gas, int axis) {
  return {gas.density, exchanged(gas.velocity, axis), gas.temperature};
}

/// Runs a 1D case along the given axis, with that axis and x exchanged, and exchanges its result back.
MatrixXd run_along(int axis, double end_time, SpaceAxis line, const VelocityGrid& velocity,
                   SimulationOptions options, const Profile& profile = wavy_gas) {
  for (Boundary* side : {&line.lower, &line.upper}) {
    const Primitives gas = exchanged(side->gas(), axis);
    if (side->kind() == Boundary::Kind::inflow) *side = Boundary::inflow(gas);
    if (side->kind() == Boundary::Kind::diffuse) *side = Boundary::diffuse(gas.temperature, gas.velocity);
  }
  std::vector<SpaceAxis> x(axis + 1);
  x[axis] = line;
  std::array<VelocityAxis, 3> v{velocity.axis(0), velocity.axis(1), velocity.axis(2)};
  std::swap(v[0], v[axis]);
  options.rank = {std::min(options.rank.r1, v[0].size), std::min(options.rank.r2, v[2].size)};
  const auto turned = [&](const Vector3& at) { return exchanged(profile({at[axis], 0, 0}), axis); };
  MatrixXd result = numbers(run_to(end_time, SpaceGrid(x), {v[0], v[1], v[2]}, options, turned).primitives());
  result.row(1).swap(result.row(1 + axis));
  return result;
}

/// Transports, schemes and axes, so that any two of the three meet in all their combinations.
struct Combination {
  explicit Combination(int number)
      : axis(number % 3),
        options(options_for(static_cast<Scheme>((number + number / 3) % 3), {3, 3}, 1, 0.02)) {
    options.transport = static_cast<Transport>(number / 3);
    options.conservative = true;
  }
  int axis;
  SimulationOptions options;
};

}  // namespace

TEST_CASE("At full rank every boundary acts alike on every axis", "[boundary]") {
  const Boundary inflow = Boundary::inflow({1.2, {0.3, 0.2, -0.1}, 0.8});
  const Boundary wall = Boundary::diffuse(1.1, {0, 0.3, -0.2});
  const std::array<std::array<Boundary, 2>, 5> sides{{{Boundary::periodic(), Boundary::periodic()},
                                                      {inflow, Boundary::outflow()},
                                                      {Boundary::outflow(), Boundary::specular()},
                                                      {Boundary::specular(), wall},
                                                      {wall, inflow}}};
  const int pair = GENERATE(range(0, 5));
  const int transport = GENERATE(0, 1, 2);
  CAPTURE(pair, transport);
  SimulationOptions options = options_for(static_cast<Scheme>((pair + transport) % 3), {7, 7}, 2, 0.03);
  options.transport = static_cast<Transport>(transport);
  options.field = pair == 0 ? Field::poisson : Field::none;
  const SpaceAxis line{0, 4, 6, sides[pair][0], sides[pair][1]};
  const MatrixXd wanted = run_along(0, 0.12, line, tiny_velocities(), options);
  for (const int axis : {1, 2}) {
    CHECK(largest_difference(run_along(axis, 0.12, line, tiny_velocities(), options), wanted) < 1e-12);
  }
}

TEST_CASE("At low rank a case along y or z is the 1D case with the axes exchanged", "[boundary]") {
  const auto options = options_for(GENERATE(Scheme::imex, Scheme::split, Scheme::split2), {6, 6}, 1, 0.02);
  CAPTURE(to_string(options.scheme));
  const MatrixXd wanted = run_along(0, 0.4, small_box(1).axis(0), sound_velocities(), options);
  for (const int axis : {1, 2}) {
    CHECK(largest_difference(run_along(axis, 0.4, small_box(1).axis(0), sound_velocities(), options),
                             wanted) < 1e-4);
  }
}

TEST_CASE("No mass crosses a wall", "[boundary]") {
  const Combination c(GENERATE(range(0, 9)));
  const Index cells = GENERATE(2, 3, 6);
  CAPTURE(c.axis, to_string(c.options.scheme), to_string(c.options.transport), cells);
  const Boundary wall = Boundary::diffuse(1.2, {0, 0.3, -0.2});
  for (const SpaceAxis& line :
       {SpaceAxis{0, 4, cells, wall, Boundary::specular()},
        SpaceAxis{0, 4, cells, Boundary::specular(), wall}, SpaceAxis{0, 4, cells, wall, wall}}) {
    const MatrixXd before = run_along(c.axis, 0, line, sound_velocities(), c.options);
    const MatrixXd after = run_along(c.axis, 0.1, line, sound_velocities(), c.options);
    CHECK_THAT(after.row(0).sum(), WithinRel(before.row(0).sum(), 1e-13));
    CHECK(largest_difference(after.row(0), before.row(0)) > 1e-3);
  }
}

TEST_CASE("A box with walls on all sides keeps its mass, and with mirrors its energy", "[boundary]") {
  const bool mirrors = GENERATE(true, false);
  const Boundary wall = mirrors ? Boundary::specular() : Boundary::diffuse(1.2);
  const SpaceGrid box({0, 4, 4, wall, wall}, {0, 3, 2, wall, wall}, {0, 3, 3, wall, wall});
  auto run = run_to(0, box, sound_velocities(), Combination(5).options);
  const Moments before = run.totals();
  run.advance_to(0.1);
  CHECK_THAT(run.totals().density, WithinRel(before.density, 1e-13));
  CHECK((std::abs(run.totals().energy / before.energy - 1) < 1e-13) == mirrors);
}

TEST_CASE("Specular walls give the mirrored periodic problem", "[boundary]") {
  Combination c(GENERATE(range(0, 9)));
  CAPTURE(c.axis, to_string(c.options.scheme), to_string(c.options.transport));
  c.options.rank = {7, 7};
  const auto mirrored = [](const Vector3& x) {
    Primitives gas = wavy_gas(x.cwiseAbs());
    if (x[0] < 0) gas.velocity[0] *= -1;
    return gas;
  };
  const SpaceAxis half{0, 3, 4, Boundary::specular(), Boundary::specular()};
  const MatrixXd whole = run_along(c.axis, 0.1, {-3, 3, 8}, tiny_velocities(), c.options, mirrored);
  CHECK(largest_difference(run_along(c.axis, 0.1, half, tiny_velocities(), c.options), whole.rightCols(4)) <
        1e-12);
}

TEST_CASE("A gas in equilibrium with its boundaries stays as it is", "[boundary]") {
  const Combination c(GENERATE(range(0, 9)));
  CAPTURE(c.axis, to_string(c.options.scheme), to_string(c.options.transport));
  Primitives gas{1.5, {0, 0.3, -0.2}, 0.9};
  const VelocityGrid velocity({-8, 8, 24}, {-8, 8, 23}, {-8, 8, 25});
  for (const Boundary& side : {Boundary::periodic(), Boundary::outflow(), Boundary::inflow(gas),
                               Boundary::specular(), Boundary::diffuse(0.9, gas.velocity)}) {
    CAPTURE(to_string(side.kind()));
    const MatrixXd after = run_along(c.axis, 0.1, {0, 4, 4, side, side}, velocity, c.options,
                                     [&](const Vector3&) { return gas; });
    CHECK(largest_difference(after, numbers(gas).replicate(1, 4)) < 1e-11);
  }
}

TEST_CASE("A fast inflow sweeps the old gas out through the outflow", "[boundary]") {
  SimulationOptions options = options_for(Scheme::split2, {3, 3}, 1, 0);
  options.transport = GENERATE(Transport::upwind2, Transport::limited, Transport::upwind3);
  const double wind = GENERATE(1.0, -1.0);
  CAPTURE(to_string(options.transport), wind);
  const Primitives stream{1.3, {5 * wind, 0.2, 0}, 0.8};
  SpaceAxis line{0, 1, 6, Boundary::inflow(stream), Boundary::outflow()};
  if (wind < 0) std::swap(line.lower, line.upper);
  const VelocityGrid velocity({5 * wind - 6, 5 * wind + 6, 16}, {-6, 6, 15}, {-6, 6, 14});
  const MatrixXd after = run_along(0, 1.2, line, velocity, options, [&](const Vector3&) {
    return Primitives{1, {5 * wind, 0, 0}, 1};
  });
  CHECK(largest_difference(after, numbers(stream).replicate(1, 6)) < 1e-3);
}

TEST_CASE("Sliding walls give the free-molecular shear stress", "[boundary]") {
  SimulationOptions options = options_for(Scheme::split2, {3, 2}, 0, 0);
  options.transport = GENERATE(Transport::upwind2, Transport::limited, Transport::upwind3);
  const SpaceGrid gap(
      SpaceAxis{0, 1, 3, Boundary::diffuse(0.8, {0, 0.2, 0}), Boundary::diffuse(0.8, {0, -0.2, 0})});
  const VelocityGrid velocity({-4.5, 4.5, 24}, {-5, 5, 12}, {-5, 5, 11});
  const auto run = run_to(8, gap, velocity, options, [](const Vector3&) {
    return Primitives{2, {0, 0, 0}, 0.8};
  });
  const double stress = higher_moments(run.distribution(1), velocity).pressure(0, 1);
  CHECK_THAT(stress, WithinRel(2 * 0.4 * std::sqrt(0.8 / (2 * kPi)), 0.02));
}
