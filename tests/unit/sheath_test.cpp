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

/// Heat from a fixed gas keeps the electrons a Maxwellian of temperature 1.
void add_bath(std::vector<Species>& all, PlasmaOptions& options, double frequency) {
  all.push_back(uniform(SpeciesModel::fixed, "bath", 1, 0));
  options.collisions = {{"e", "bath", CollisionOperator::dougherty, frequency}};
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
  const double epsilon0 = GENERATE(1e-12, 1e-5);
  const VelocityAxis across{-0.2, 0.2, 12};
  const Species ions{"i", {{-8, 8, sized(480, 640)}, across, across}, 1, 1, {1, 1}};
  Plasma<> plasma(SpaceGrid(SpaceAxis{-2, 10, sized(120, 480), Boundary::specular(), Boundary::sheath()}),
                  {boltzmann_electrons(), ions}, quasineutral(epsilon0));
  plasma.set_maxwellian([](std::size_t, const Vector3& x) {
    return Primitives{x[0] < 0 ? 1.0 : 0.0, {0, 0, 0}, 1e-3};
  });
  plasma.advance_to(0.9);
  double worst = 0;
  const std::vector<Primitives> gas = plasma.primitives(1);
  for (const Index j : plasma.local_cells()) {
    const double speed = plasma.space().position(j)[0] / 0.9;
    const double exact = std::min(1.0, std::exp(-1 - speed));
    if (speed > -1.1 && exact > 1e-2) worst = std::max(worst, std::abs(gas[j].density / exact - 1));
    if (std::getenv("SHOW") && j % sized(3, 12) == 0 && exact > 1e-4)
      std::cout << speed << ' ' << gas[j].density / exact << ' ' << gas[j].velocity[0] - 1 - speed << '\n';
  }
  CHECK(figure(worst, "cold ions into vacuum, epsilon0 = ", epsilon0,
               ": largest relative error of the density") < sized(0.12, 0.03));
  check_no_warnings(plasma);
}

TEST_CASE("A plasma between two sheaths has Tonks and Langmuir's flux", "[sheath][validation]") {
  const bool is_kinetic = GENERATE(false, true);
  const double mass = is_kinetic ? sized(100.0, 1836.0) : 1836, sound = 1 / std::sqrt(mass);
  std::vector all{is_kinetic ? along_x("e", 1, -1, 1, 5.5, 40) : boltzmann_electrons(),
                  along_x("i", mass, 1, 0.02, 3 * sound, 96)};
  PlasmaOptions options = quasineutral();
  feed(all[1], 0.487 * sound, 1, 0.02);
  if (is_kinetic) {
    feed(all[0], 0.487 * sound, 1, 1);
    add_bath(all, options, 5);
  }
  if (!at_full_size()) all[0].rank = all[1].rank = {1, 1}, all[0].rank_tolerance = all[1].rank_tolerance = 0;
  Plasma<> plasma(between(Boundary::sheath(), 1, 32), all, options);
  plasma.set_maxwellian([&](std::size_t s, const Vector3& x) {
    return Primitives{1 - 0.4 * x[0] * x[0], {0.7 * sound * x[0], 0, 0}, s == 0 ? 1 : 0.02};
  });
  const double flux = flux_between(plasma, 1, sized(5, 9) / sound, sized(5.5, 10.0) / sound);
  const Primitives middle = plasma.primitives(0)[16];
  const char* kind = is_kinetic ? "kinetic" : "Boltzmann";
  CHECK_THAT(figure(flux / middle.density / (sound * std::sqrt(middle.temperature)),
                    "Tonks and Langmuir's flux, ", kind, " electrons"),
             WithinRel(0.487, 0.03));
  const double drop = std::log(std::exp(-0.854) / std::sqrt(2 * kPi) / (0.487 * sound));
  const double edge = is_kinetic ? 0 : plasma.potential()[31];
  figure(plasma.potential()[16] - edge, "  middle over the edge");
  figure(plasma.energy_imbalance(), "  imbalance");
  figure(middle.temperature, "  T");
  CHECK_THAT(figure(-plasma.side_potential(0, Side::lower), "  drop of the sheath, beside ", drop),
             WithinAbs(drop, 0.3));
  if (is_kinetic)
    CHECK_THAT(plasma.passed_through(0, 0, Side::lower).density,
               WithinRel(plasma.passed_through(1, 0, Side::lower).density / mass, 1e-12));
  check_no_warnings(plasma);
}

TEST_CASE("A sheath side gives what a resolved sheath does", "[sheath][validation]") {
  const bool is_kinetic = GENERATE(false, true);
  if (is_kinetic && !at_full_size()) return;
  const double mass = 1836, sound = 1 / std::sqrt(mass);
  const auto steady = [&](bool is_resolved) {
    std::vector all{is_kinetic ? along_x("e", 1, -1, 1, 5.5, 40) : boltzmann_electrons(),
                    along_x("i", mass, 1, 1, 6.5 * sound, 48)};
    PlasmaOptions options = is_resolved ? with_field(Field::poisson, 1) : quasineutral(1);
    feed(all[1], 0.7 * sound, 50, 1);
    if (is_kinetic) {
      feed(all[0], 0.7 * sound, 50, 1);
      add_bath(all, options, 0.1);
    }
    for (Species& kind : all) kind.rank = {1, 1}, kind.rank_tolerance = 0;
    Plasma<> plasma(is_resolved ? between(Boundary::absorbing().floating(), 50, sized(100, 200))
                                : between(Boundary::sheath(), 50, 32),
                    all, options);
    plasma.set_maxwellian([&](std::size_t, const Vector3& x) {
      return Primitives{1 - 0.4 * std::pow(x[0] / 50, 2), {sound * x[0] / 50, 0, 0}, 1};
    });
    const double flux = flux_between(plasma, 1, 140 / sound, 150 / sound);
    const Index middle = plasma.space().cell_count() / 2;
    const std::vector<double> potential = plasma.potential();
    // Boltzmann electrons set the potential's level, and the edge's follows from the slope.
    const double edge = is_resolved || is_kinetic ? 0 : 1.5 * potential[0] - 0.5 * potential[1];
    check_no_warnings(plasma);
    const char* kind = is_resolved ? "resolved sheath, " : "sheath side, ";
    return Eigen::Vector2d(
        figure(flux / sound / plasma.primitives(1)[middle].density, kind,
               is_kinetic ? "kinetic" : "Boltzmann", " electrons: flux"),
        figure(potential[middle] - edge - plasma.side_potential(0, Side::lower), "  middle over the wall"));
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
  plasma.advance_to(0.1);
  const auto lost = [&](std::size_t s) {
    return plasma.passed_through(s, axis, Side::upper).density / all[s].mass;
  };
  CHECK(lost(0) > 0.01);
  CHECK_THAT(lost(1) + 2 * lost(2) - lost(3), WithinRel(lost(0), 1e-11));
  CHECK(lost(3) < lost(2) / 3);
  // Each negative species has the flux n √(T/2πm) exp(−drop/T).
  const double drop = std::log((2 + 1 / std::sqrt(80.0)) / (1 / std::sqrt(50.0) + 2 / std::sqrt(100.0)));
  CHECK_THAT(-plasma.side_potential(axis, Side::upper), WithinRel(drop, 0.2));
}
