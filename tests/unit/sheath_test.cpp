// Sheaths, unresolved and resolved, and Boltzmann electrons.

#include "support/quasineutral.hpp"

using namespace ttkin;
using namespace support;

namespace {

SpaceGrid between(const Boundary& side, double half_width, Index cells) {
  return SpaceGrid(SpaceAxis{-half_width, half_width, cells, side, side});
}

/// Born at rest, so that each wall gets this flux.
void feed(Species& kind, double flux, double half_width, double temperature) {
  kind.sources = {[=](const Vector3&, double) {
    return Gaussian::of({flux / half_width, {0, 0, 0}, temperature});
  }};
}

/// Electrons that collisions keep a Maxwellian. A hot source makes up for what the walls take, so that T
/// stays near 1.
Species fed_electrons(double flux, double half_width, PlasmaOptions& options) {
  Species electrons{"e", {{-8.5, 8.5, 44}, {-8.5, 8.5, 18}, {-8.5, 8.5, 18}}, 1, -1, {3, 3}};
  feed(electrons, flux, half_width, 3.5);
  options.collisions = {{"e", "e", CollisionOperator::bgk, 3 / half_width}};
  return electrons;
}

/// To the upper wall, between two times.
double flux_between(Plasma<>& plasma, std::size_t s, double begin, double end) {
  plasma.advance_to(begin);
  const double before = plasma.passed_through(s, 0, Side::upper).density;
  plasma.advance_to(end);
  return (plasma.passed_through(s, 0, Side::upper).density - before) / plasma.species()[s].mass /
         (end - begin);
}

}  // namespace

TEST_CASE("Cold ions expand into vacuum behind Boltzmann electrons", "[sheath][validation]") {
  const double temperature = sized(0.01, 0.006);
  PlasmaOptions options = quasineutral();
  options.threads = sized(1, 0);
  Plasma<> plasma(
      SpaceGrid(SpaceAxis{-1.25, 3.75, sized(64, 256), Boundary::specular(), Boundary::sheath()}),
      at_rank_one({boltzmann_electrons(), along_x("i", 1, 1, temperature, 11.5, sized(224, 288))}), options);
  plasma.set_maxwellian([&](std::size_t, const Vector3& x) {
    return Primitives{x[0] < 0 ? 1.0 : 0.0, {0, 0, 0}, temperature};
  });
  plasma.advance_to(1);
  double density_error = 0, speed_error = 0, error_across = 0;
  const std::vector<Primitives> gas = plasma.primitives(1);
  for (const Index j : plasma.local_cells()) {
    const double speed = std::max(0.0, 1 + plasma.space().position(j)[0]);
    if (std::exp(-speed) < 1e-2) continue;
    density_error = std::max(density_error, std::abs(gas[j].density / std::exp(-speed) - 1));
    speed_error = std::max(speed_error, std::abs(gas[j].velocity[0] - speed) / std::max(speed, 1.0));
    const double across =
        higher_moments(plasma.distribution(1, j), plasma.species()[1].velocity).pressure(1, 1);
    error_across = std::max(error_across, std::abs(across / (gas[j].density * temperature) - 1));
  }
  // The error of the first cells' start falls only as Δx/t.
  CHECK(figure(density_error, "cold ions into vacuum: largest relative error of the density") <
        sized(0.12, 0.03));
  CHECK(figure(speed_error, "  and of the velocity") < sized(0.12, 0.03));
  // Along x the beam cools below any Δv, and must not drain the other axes for that.
  CHECK(figure(error_across, "  and of the temperature across x") < 0.5);
  if (at_full_size()) check_no_warnings(plasma);
}

TEST_CASE("Ions at a sharp edge gain the momentum that the pressure behind them gives", "[sheath]") {
  const double electrons = GENERATE(1.0, 0.25), ions = 0.05, sound = std::sqrt(electrons);
  Plasma<> plasma(SpaceGrid(SpaceAxis{-1, 2, 24, Boundary::specular(), Boundary::specular()}),
                  at_rank_one({uniform(SpeciesModel::boltzmann, "e", 1, -1, {1, {0, 0, 0}, electrons}),
                               along_x("i", 1, 1, ions, 8 * sound, 80)}),
                  quasineutral());
  plasma.set_maxwellian([&](std::size_t, const Vector3& x) {
    return Primitives{x[0] < 0 ? 1.0 : 0.0, {0, 0, 0}, ions};
  });
  plasma.advance_to(0.2);
  CHECK_THAT(plasma.totals(1).momentum[0], WithinRel(0.2 * (electrons + ions), 0.005));
}

TEST_CASE("Beside Boltzmann electrons an alternating charge fades, and a mixture's border stays",
          "[sheath]") {
  const int axis = GENERATE(0, 1);
  const bool alternates = GENERATE(false, true);
  std::vector<SpaceAxis> axes{{0, 1, 2}, {0, 1, 2}};
  axes[axis] = {0, 8, 8};
  const std::vector all{uniform(SpeciesModel::boltzmann, "e", 1, -1, {1, {0, 0, 0}, 1e4}),
                        species("h", 1, 1, 1, 16, 6), species("d", 2, 1, 1, 16, 6)};
  Plasma<> plasma(SpaceGrid(axes), all, quasineutral());
  const auto wave = [&](const Vector3& x) { return std::sin(kPi * x[axis]); };
  plasma.set_maxwellian([&](std::size_t s, const Vector3& x) {
    const double share = (x[axis] < 4) == (s == 1) ? 0.9 : 0.1;
    return Primitives{alternates ? 0.5 + 0.01 * wave(x) : share};
  });
  const double mass = plasma.totals(1).density;
  plasma.advance_to(0.02);  // sound crosses two cells, and the ions themselves a fiftieth of one
  CHECK_THAT(plasma.totals(1).density, WithinRel(mass, 1e-13));
  const std::vector<Primitives> light = plasma.primitives(1), heavy = plasma.primitives(2);
  for (const Index j : plasma.local_cells()) {
    CHECK_THAT(light[j].density + heavy[j].density, WithinAbs(1, 1e-3));
    if (!alternates) CHECK(std::abs(light[j].density - 0.5) > 0.38);
  }
}

TEST_CASE("A thin beam that is pushed over its velocity grid keeps its heat on the other axes", "[sheath]") {
  const double direction = GENERATE(-1.0, 1.0);
  Species ions = along_x("i", 1, 1, 0.01, 4.8, 80);
  ions.acceleration = [=](const LocalState&) { return Vector3(direction, 0, 0); };
  Plasma<> plasma(SpaceGrid::periodic(4, 4), at_rank_one({boltzmann_electrons(), ions}), quasineutral());
  plasma.set_maxwellian([&](std::size_t, const Vector3&) {
    return Primitives{1, {0.8 * direction, 0, 0}, 0.01};
  });
  plasma.advance_to(3);
  CHECK_THAT(plasma.primitives(1)[0].velocity[0], WithinRel(3.8 * direction, 1e-5));
  CHECK_THAT(higher_moments(plasma.distribution(1, 0), ions.velocity).pressure(1, 1), WithinRel(0.01, 0.2));
}

TEST_CASE("A cold beam that the cells do not resolve is warned of", "[sheath]") {
  const auto warnings_on = [](Index cells) {
    Plasma<> plasma(SpaceGrid::periodic(2 * kPi, cells),
                    at_rank_one({boltzmann_electrons(), along_x("i", 1, 1, 0.001, 0.3, 32)}), quasineutral());
    plasma.set_maxwellian([](std::size_t, const Vector3& x) {
      return Primitives{1, {0.1 * std::sin(x[0]), 0, 0}, 0.001};
    });
    plasma.advance_to(0.2);
    return plasma.warnings();
  };
  CHECK(warnings_on(8).at(0).cause == "cold_ions");
  CHECK(warnings_on(48).empty());
}

TEST_CASE("A plasma between two sheaths has Tonks and Langmuir's flux", "[sheath][validation]") {
  const bool is_kinetic = GENERATE(false, true);
  if (is_kinetic && !at_full_size()) return;
  const double mass = 1836, sound = 1 / std::sqrt(mass), source = 0.487 * sound;
  PlasmaOptions options = quasineutral();
  options.threads = sized(1, 0);
  std::vector all{is_kinetic ? fed_electrons(source, 1, options) : boltzmann_electrons(),
                  along_x("i", mass, 1, 0.02, 3 * sound, is_kinetic ? 96 : 48)};
  feed(all[1], source, 1, 0.02);
  Plasma<> plasma(between(Boundary::sheath(), 1, 32), all, options);
  plasma.set_maxwellian([&](std::size_t s, const Vector3& x) {
    return Primitives{1 - 0.4 * x[0] * x[0], {0.7 * sound * x[0], 0, 0}, s == 0 ? 1 : 0.02};
  });
  const double flux = flux_between(plasma, 1, 5 / sound, 7 / sound);
  const Primitives middle = plasma.primitives(0)[16];
  CHECK_THAT(figure(flux / middle.density / (sound * std::sqrt(middle.temperature)),
                    "Tonks and Langmuir's flux, ", is_kinetic ? "kinetic" : "Boltzmann", " electrons"),
             WithinRel(0.487, 0.03));
  if (is_kinetic) {
    const std::vector<Primitives> electrons = plasma.primitives(0), ions = plasma.primitives(1);
    double slip = 0;
    for (const Index j : plasma.local_cells())
      slip = std::max(slip, std::abs(electrons[j].velocity[0] - ions[j].velocity[0]) / sound);
    CHECK(figure(slip, "  the electrons' largest slip, over the speed of sound") < 0.1);
  }
  // Maxwellian electrons of the edge's density reach the wall at that flux.
  const double edge = 1.5 * plasma.primitives(0)[0].density - 0.5 * plasma.primitives(0)[1].density;
  CHECK_THAT(-plasma.side_potential(0, Side::lower) / middle.temperature,
             WithinRel(std::log(edge * std::sqrt(middle.temperature / (2 * kPi)) / flux), 0.05));
  check_no_warnings(plasma);
}

TEST_CASE("A sheath side gives what a resolved sheath does", "[sheath][validation]") {
  const double mass = 1836, sound = 1 / std::sqrt(mass), source = 0.7 * sound;
  const auto steady = [&](bool is_resolved) {
    PlasmaOptions options = is_resolved ? with_field(Field::poisson, 1) : quasineutral(1);
    options.threads = sized(1, 0);
    std::vector all{boltzmann_electrons(), along_x("i", mass, 1, 1, 7 * sound, 40)};
    feed(all[1], source, 50, 1);
    all[1].rank = {2, 2};
    all[1].rank_tolerance = 0;
    // One half is enough, with a plane of symmetry in the middle.
    const SpaceAxis half = is_resolved ? SpaceAxis{0, 50, sized(50, 75), Boundary::specular().without_field(),
                                                   Boundary::absorbing().floating()}
                                       : SpaceAxis{0, 50, 16, Boundary::specular(), Boundary::sheath()};
    Plasma<> plasma(SpaceGrid(half), all, options);
    plasma.set_maxwellian([&](std::size_t, const Vector3& x) {
      return Primitives{1 - 0.4 * std::pow(x[0] / 50, 2), {sound * x[0] / 50, 0, 0}, 1};
    });
    const double flux = flux_between(plasma, 1, 90 / sound, 100 / sound);
    const std::vector<double> potential = plasma.potential();
    const double edge = is_resolved ? 0 : 1.5 * potential[15] - 0.5 * potential[14];
    check_no_warnings(plasma);
    figure(plasma.primitives(1)[0].density, is_resolved ? "resolved sheath" : "sheath side",
           ": density in the middle");
    return Eigen::Vector2d(
        figure(flux / sound, "  flux"),
        figure(potential[0] - edge - plasma.side_potential(0, Side::upper), "  middle over the wall"));
  };
  CHECK((steady(false).array() / steady(true).array() - 1).abs().maxCoeff() < 0.05);
}

TEST_CASE("A sheath passes no net charge of several ions, on any axis", "[sheath]") {
  const int axis = GENERATE(0, 1);
  const Transport transport = GENERATE(Transport::weno5, Transport::upwind5);
  std::vector<SpaceAxis> axes{{0, 1, 3}, {0, 1, 3}};
  axes[axis] = {0, 1, 6, Boundary::specular(), Boundary::sheath()};
  PlasmaOptions options = quasineutral();
  options.transport = transport;
  const std::vector all{species("e", 1, -1, 3, 17, 6), species("h", 50, 1, 3, 16, 6),
                        species("z", 100, 2, 3, 16, 6), species("n", 80, -1, 3, 16, 6)};
  Plasma<> plasma(SpaceGrid(axes), all, options);
  plasma.set_maxwellian([&](std::size_t s, const Vector3& x) {
    return Primitives{(s == 0 ? 2 : 1) * (1 + 0.1 * std::sin(2 * kPi * x[1 - axis]))};
  });
  const double first_drop = -plasma.side_potential(axis, Side::upper);
  plasma.advance_to(0.1);
  const auto lost = [&](std::size_t s) {
    return plasma.passed_through(s, axis, Side::upper).density / all[s].mass;
  };
  CHECK(lost(0) > 0.01);
  CHECK_THAT(lost(1) + 2 * lost(2) - lost(3), WithinRel(lost(0), 1e-11));
  CHECK(lost(3) < lost(2) / 3);
  // Each negative species has the flux n √(T/2πm) exp(−drop/T), and each positive one its free flux at the
  // start.
  CHECK_THAT(
      first_drop,
      WithinRel(std::log((2 + 1 / std::sqrt(80.0)) / (1 / std::sqrt(50.0) + 2 / std::sqrt(100.0))), 0.1));
}
