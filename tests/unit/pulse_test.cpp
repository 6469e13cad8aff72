// What a stage sees of a drive, the step control sees too.

#include "support/catch.hpp"
#include "support/plasmas.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// The mass that a source of integral 1 adds, which is on from `begin` for `width`.
double mass_of_pulse(double begin, double width, const PlasmaOptions& options, std::size_t warnings = 0) {
  Species gas = species("gas", 1, 0, 1, 16, 6);
  gas.sources = {
      [=](const Vector3&, double t) { return Gaussian{t >= begin && t < begin + width ? 1 / width : 0}; }};
  Plasma<> plasma(SpaceGrid::periodic(1, 1), {gas}, options);
  plasma.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  const double before = plasma.totals(0).density;
  plasma.advance_to(3);
  CHECK(plasma.warnings().size() == warnings);
  return plasma.totals(0).density - before;
}

}  // namespace

TEST_CASE("A pulse that a stage meets is not multiplied", "[step]") {
  PlasmaOptions options =
      plasma_options(GENERATE(Scheme::split2, Scheme::ars2, Scheme::ars3, Scheme::rk4), 0.5);
  options.cfl = 0.4;
  const double width = GENERATE(0.05, 1e-3, 1e-7);
  for (const double share : {0.0, 1 - std::sqrt(0.5), 0.5, 2. / 3}) {
    for (const double step : {0.0, 1.0}) {
      CAPTURE(to_string(options.scheme), width, share, step);
      const double begin = std::max(0.0, step + 0.5 * share - width / 2);
      const double mass = mass_of_pulse(begin, width, options);
      CHECK(mass > -2e-3);
      CHECK(mass < 1.002);
      if (begin == 0) CHECK(mass > 0.998);
    }
  }
}

TEST_CASE("With its ends named, a pulse is exact at any step", "[step]") {
  PlasmaOptions options =
      plasma_options(GENERATE(Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3, Scheme::rk4), 0.5);
  options.cfl = GENERATE(0.0, 0.08);
  for (const double begin : {0.0, 1.0, 1.2345}) {
    options.step_ends = {begin + 1e-3, begin, 17};
    CHECK_THAT(mass_of_pulse(begin, 1e-3, options), WithinRel(1, 1e-10));
  }
}

TEST_CASE("A given step that meets a pulse is warned of", "[step]") {
  mass_of_pulse(1 + 0.5 * (1 - std::sqrt(0.5)) - 1e-3, 2e-3, plasma_options(Scheme::ars2, 0.5), 1);
}

TEST_CASE("A breakdown names the temperature as an energy", "[step]") {
  Species heavy = species("heavy", 1e6, 0, 1, 16, 6);
  heavy.acceleration = [](const LocalState&) { return Vector3(1, 0, 0); };
  Plasma<> plasma(SpaceGrid::periodic(1, 1), {heavy}, plasma_options(Scheme::split, 2e-3));
  plasma.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  // An Euler step adds no energy to a gas at rest, so T = 1 − m (a Δt)²/3.
  CHECK_THROWS_WITH(plasma.step(), contains("temperature -0.3333"));
}
