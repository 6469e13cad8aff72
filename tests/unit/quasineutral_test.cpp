// The field that passes the plasma period.

#include "support/quasineutral.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("An ion-acoustic wave has its root at any Debye length", "[quasineutral][validation]") {
  // The roots of ε₀k² + Σ (1 + ζ Z(ζ))/T, for k = 1, M = 25 and an ion temperature of 0.05.
  const std::vector<std::pair<double, std::complex<double>>> roots{{0.25, {0.19685, -0.01547}},
                                                                   {1e-12, {0.21262, -0.02363}},
                                                                   {1e-3, {0.21255, -0.02359}},
                                                                   {1e-6, {0.21262, -0.02363}}};
  std::vector<double> steps;
  for (const auto& [epsilon0, root] : std::vector(roots.begin(), roots.begin() + sized(2, 4))) {
    std::vector all{along_x("e", 1, -1, 1, 6, sized(192, 240)),
                    along_x("i", 25, 1, 0.05, 0.32, sized(96, 128))};
    if (!at_full_size()) all = at_rank_one(all);
    Plasma<> plasma(SpaceGrid::periodic(2 * kPi, 24), all, quasineutral(epsilon0));
    plasma.set_maxwellian([&, screening = 1 + epsilon0](std::size_t s, const Vector3& x) {
      return Primitives{1 + 1e-4 * std::cos(x[0]) / (s == 0 ? screening : 1), {0, 0, 0}, s == 0 ? 1 : 0.05};
    });
    std::vector<double> samples;
    for (int t = 20; t <= sized(80, 100); t += 4) {
      plasma.advance_to(t);
      samples.push_back(density_mode(plasma, 1, [](const Vector3& x) { return std::cos(x[0]); }));
    }
    const std::complex<double> omega = frequency_of(samples, 4);
    CHECK_THAT(figure(omega.real(), "ion-acoustic frequency at epsilon0 = ", epsilon0),
               WithinRel(root.real(), 0.01));
    CHECK_THAT(figure(omega.imag(), "  its damping"), WithinRel(root.imag(), 0.05));
    steps.push_back(figure(static_cast<double>(plasma.steps()), "  its steps"));
    check_no_warnings(plasma);
  }
  for (const double count : steps) CHECK_THAT(count, WithinRel(steps[0], 0.1));
}

TEST_CASE("An oblique wave on a density that varies fourfold converges in the cells",
          "[quasineutral][validation]") {
  const auto modes = [](Index cells) {
    std::vector all{species("e", 1, -1, 8, 24, 6.5), species("i", 25, 1, 8, 24, 6.5)};
    for (Species& kind : all) kind.rank_tolerance = 1e-6;
    Plasma<> plasma(SpaceGrid::periodic(2 * kPi, cells, 2), all, quasineutral());
    plasma.set_maxwellian([](std::size_t, const Vector3& x) {
      return Primitives{(1 + 0.6 * std::cos(x[0])) * (1 + 0.01 * std::cos(x[0] + x[1]))};
    });
    plasma.advance_to(sized(0.5, 1.0));
    return Eigen::Vector2d(
        density_mode(plasma, 1, [](const Vector3& x) { return std::cos(x[0] + x[1]); }) / 0.01,
        density_mode(plasma, 1, [](const Vector3& x) { return std::cos(x[0]); }) / 0.6);
  };
  const Index least = sized(5, 8);
  const Eigen::Vector2d middle = modes(2 * least);
  const Eigen::Vector2d orders =
      ((modes(least) - middle).array() / (middle - modes(4 * least)).array()).abs().log() / std::log(2);
  CHECK(figure(orders[0], "order of the oblique wave") > 1.9);
  CHECK(figure(orders[1], "  and of its background") > 1.9);
}

TEST_CASE("A resolved plasma has Poisson's field", "[quasineutral][validation]") {
  const bool has_walls = GENERATE(false, true);
  const auto energies = [&](Field field) {
    const Boundary side = !has_walls                ? Boundary()
                          : field == Field::poisson ? Boundary::specular().without_field()
                                                    : Boundary::specular();
    PlasmaOptions options = with_field(field, 1);
    options.transport = Transport::weno5;  // which quasineutral electrons have in any case
    Plasma<> plasma(SpaceGrid(SpaceAxis{0, 4 * kPi, 32, side, side}),
                    {along_x("e", 1, -1, 1, 6, 64), uniform(SpeciesModel::fixed, "i", 1836, 1)}, options);
    plasma.set_maxwellian(
        [](std::size_t, const Vector3& x) { return Primitives{1 + 0.01 * std::cos(x[0] / 2)}; });
    std::vector<double> samples;
    for (int t = 0; t <= sized(10, 30); ++t) {
      plasma.advance_to(t);
      samples.push_back(plasma.electric_field()[5][0] * std::exp(0.1534 * t));
    }
    check_no_warnings(plasma);
    return VectorXd(Eigen::Map<VectorXd>(samples.data(), static_cast<Index>(samples.size())));
  };
  const VectorXd poisson = energies(Field::poisson);
  const double distance = (energies(Field::quasineutral) - poisson).lpNorm<Eigen::Infinity>() /
                          poisson.tail(5).lpNorm<Eigen::Infinity>();
  CHECK(figure(distance, "Landau damping, quasineutral against poisson",
               has_walls ? ", between mirrors" : "") < 0.005);
}

TEST_CASE("A Gaussian cloud expands into vacuum", "[quasineutral][validation]") {
  const double mass = GENERATE(25.0, 1836.0);
  if (mass > 25 && !at_full_size()) return;
  const double ion_temperature = 1;
  const double sound = std::sqrt((1 + ion_temperature) / (1 + mass));
  std::vector all{along_x("e", 1, -1, 1, 6.5, sized(64, 128)),
                  along_x("i", mass, 1, ion_temperature, 6 * sound, sized(64, 96))};
  if (!at_full_size()) all = at_rank_one(all);
  Plasma<> plasma(SpaceGrid(SpaceAxis{-12, 12, sized(81, 121)}), all, quasineutral());
  plasma.set_maxwellian([&](std::size_t s, const Vector3& x) {
    return Primitives{std::exp(-x[0] * x[0] / 2), {0, 0, 0}, s == 0 ? 1 : ion_temperature};
  });
  const double across = 2 * plasma.totals(0).density, energy = totals(plasma).energy;
  plasma.advance_to(std::sqrt(2.0) / sound);  // the variance has tripled
  const Index middle = plasma.space().cell_count() / 2;
  for (std::size_t s = 0; s < 2; ++s) {
    const double density = plasma.primitives(s)[middle].density;
    const double temperature =
        all[s].mass * higher_moments(plasma.distribution(s, middle), all[s].velocity).pressure(0, 0) /
        density;
    CHECK_THAT(figure(density * std::sqrt(3.0), "cloud of mass ratio ", mass, ", ", all[s].name,
                      ": peak density over the exact one"),
               WithinRel(1, 0.01));
    CHECK_THAT(figure(3 * temperature, "  temperature along x over the exact one"), WithinRel(1, 0.01));
  }
  CHECK(std::abs(figure((totals(plasma).energy - energy) / (energy - across),
                        "  change of the energy, over that along x")) < 0.005);
  figure(static_cast<double>(plasma.steps()), "  steps");
  check_no_warnings(plasma);
}

TEST_CASE("Electrons move with the ions where few cells span a peak", "[quasineutral]") {
  const Transport transport = GENERATE(Transport::weno5, Transport::upwind5);
  const Boundary side = GENERATE(Boundary(), Boundary::specular());
  const double mass = 1836, sound = 1 / std::sqrt(mass);
  PlasmaOptions options = quasineutral();
  options.transport = transport;
  Plasma<> plasma(SpaceGrid(SpaceAxis{-4, 4, 16, side, side}),
                  at_rank_one({along_x("e", 1, -1, 1, 6, 32), along_x("i", mass, 1, 1, 6 * sound, 24)}),
                  options);
  plasma.set_maxwellian([](std::size_t, const Vector3& x) { return Primitives{1 + std::exp(-x[0] * x[0])}; });
  plasma.advance_to(4);
  const std::vector<Primitives> electrons = plasma.primitives(0), ions = plasma.primitives(1);
  double slip = 0;  // no current can flow along one axis
  for (const Index j : plasma.local_cells())
    slip = std::max(slip, std::abs(electrons[j].velocity[0] - ions[j].velocity[0]) / sound);
  CHECK(slip < 0.07);  // upwind faces give 0.14 to 0.39
}

TEST_CASE("The quasineutral field works with every scheme, three species and a magnetic field",
          "[quasineutral]") {
  const auto after = [](Scheme scheme, int threads) {
    PlasmaOptions options = quasineutral();
    options.scheme = scheme;
    options.threads = threads;
    options.conservative = true;
    options.external_magnetic_field = [](const Vector3&, double) { return Vector3(0.3, 0, 0.5); };
    options.collisions = {{"e", "e", CollisionOperator::dougherty, 3},
                          {"e", "z", CollisionOperator::dougherty, 1}};
    Plasma<> plasma(
        SpaceGrid::periodic(2 * kPi, 8),
        {species("e", 1, -1, 4, 20, 6), species("i", 4, 1, 4, 20, 6), species("z", 9, 2, 4, 20, 6)}, options);
    plasma.set_maxwellian([](std::size_t s, const Vector3& x) {
      return Primitives{(s == 0 ? 3 : 1) * (1 + 0.2 * std::cos(x[0]))};
    });
    const double energy = totals(plasma).energy;
    plasma.advance_to(1);
    const auto mode = [&](std::size_t s) {
      return density_mode(plasma, s, [](const Vector3& x) { return std::cos(x[0]); });
    };
    CHECK_THAT(mode(1) + 2 * mode(2), WithinRel(mode(0), 0.01));
    CHECK_THAT(totals(plasma).energy, WithinRel(energy, 1e-3));
    return mode(1);
  };
  const double reference = after(Scheme::ars3, 1);
  CHECK(reference < 0.09);
  CHECK(after(Scheme::ars3, 3) == reference);
  for (const Scheme scheme : {Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars2})
    CHECK_THAT(after(scheme, 1), WithinRel(reference, 0.02));
}

TEST_CASE("A plasma that is not neutral is warned of, and sides that pass a current are refused",
          "[quasineutral]") {
  const auto box = [](const Boundary& side) { return SpaceGrid(SpaceAxis{0, 1, 8, side, side}); };
  const std::vector all{species("e", 1, -1, 1, 16, 6), species("i", 4, 1, 1, 16, 6)};
  Plasma<> plasma(box(Boundary::specular()), all, quasineutral());
  plasma.set_maxwellian([](std::size_t s, const Vector3&) { return Primitives{s == 0 ? 1 : 1.1}; });
  plasma.step();
  CHECK_THAT(plasma.warnings().at(0).message, contains("not quasineutral"));
  CHECK_REFUSED("make it a sheath", Plasma<>(box(Boundary::absorbing()), all, quasineutral()));
  CHECK_REFUSED("use the poisson field",
                Plasma<>(box(Boundary::sheath().at_potential(1)), all, quasineutral()));
  CHECK_REFUSED("use the quasineutral field",
                Plasma<>(box(Boundary::sheath()), all, with_field(Field::poisson, 1)));
  PlasmaOptions options = quasineutral();
  options.transport = Transport::limited;
  CHECK_REFUSED("use weno5", Plasma<>(box(Boundary::sheath()), all, options));
}
