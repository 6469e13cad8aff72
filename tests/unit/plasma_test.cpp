// Several species in space: fields, walls, sources and units.

#include "support/plasmas.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// Electrons and ions with sources, between a wall of each kind, in units of these sizes.
struct BoundedPlasma {
  double length = 1, density = 1, temperature = 1, mass = 1, charge = 1;

  double speed() const { return std::sqrt(temperature / mass); }
  double time() const { return length / speed(); }

  Plasma<> start(Scheme scheme, Transport transport, int dimensions, int threads = 1) const {
    const BoundedPlasma u = *this;
    const auto swinging = [u](const Vector3& x, double t) {
      return 0.3 * u.temperature / u.charge * std::sin(t / u.time() + x[1] / u.length);
    };
    const auto warming = [u](const Vector3&, double t) {
      return Primitives{0.5 * u.density, {0, 0, 0}, (1 + 0.1 * t / u.time()) * u.temperature};
    };
    std::vector<SpaceAxis> axes{
        {0, 6 * length, 8, Boundary::absorbing().at_potential(swinging), Boundary::diffuse(temperature)},
        {0, 4 * length, 4, Boundary::specular(), Boundary::outflow()}};
    axes.resize(dimensions);
    std::vector<Species> all{{"e-", VelocityGrid::cube(7 * speed(), 20), mass, -charge, {8, 8}},
                             {"D+",
                              {{-4 * speed(), 4 * speed(), 24},
                               {-3.5 * speed(), 3.5 * speed(), 19},
                               {-3 * speed(), 3 * speed(), 17}},
                              4 * mass,
                              charge,
                              {9, 7}}};
    all[1].upper[0] = Boundary::inflow({}).varying(warming);
    for (Species& kind : all) {
      kind.sources = {[u](const Vector3&, double) {
        return Gaussian{0.2 * u.density / u.time(), {0, 0, 0}, Vector3(1, 0.9, 0.8) * u.temperature};
      }};
    }
    PlasmaOptions options = plasma_options(scheme, 0,
                                           {{"e-", "D+", CollisionOperator::dougherty, 0.5 / time()},
                                            {"D+", "D+", CollisionOperator::shakhov, 2 / time()}});
    options.transport = transport;
    options.field = Field::poisson;
    options.epsilon0 = density * charge * charge * length * length / temperature;
    options.threads = threads;
    Plasma<> plasma(SpaceGrid(axes), all, options);
    plasma.set_maxwellian([&](std::size_t, const Vector3&) {
      return Primitives{density, {0, 0, 0}, temperature};
    });
    return plasma;
  }
};

}  // namespace

TEST_CASE("A Plasma of one species takes the steps of a Simulation", "[plasma]") {
  const Scheme scheme = GENERATE(Scheme::imex, Scheme::split2, Scheme::ars2);
  SimulationOptions alone = method(scheme, Transport::weno5, 4, 3);
  alone.conservative = true;
  PlasmaOptions options = plasma_options(scheme, 0, {{"e", "e", CollisionOperator::dougherty, 3}});
  alone.field = options.field = GENERATE(Field::ampere, Field::poisson);
  Plasma<> plasma(small_box(1), {{"e", sound_velocities(), 1, -1, {4, 4}}}, options);
  plasma.set_distribution(
      [](std::size_t, const Vector3& x) { return maxwellian(sound_velocities(), wavy_gas(x)); });
  plasma.advance_to(0.1);
  CHECK(all_values(plasma, 0) == all_values(run_to(0.1, small_box(1), sound_velocities(), alone)));
}

TEST_CASE("Each species' mass changes by its sources less what leaves through the sides",
          "[plasma][validation]") {
  const int dimensions = GENERATE(1, 2);
  double worst = 0;
  for (const auto& [scheme, transport] : {std::pair{Scheme::ars2, Transport::weno5},
                                          {Scheme::ars3, Transport::upwind5},
                                          {Scheme::split2, Transport::limited},
                                          {Scheme::imex, Transport::upwind2}}) {
    CAPTURE(dimensions, to_string(scheme));
    auto plasma = BoundedPlasma{}.start(scheme, transport, dimensions);
    const std::array before{plasma.totals(0).density, plasma.totals(1).density};
    const double end = sized(0.15, 2.0);
    plasma.advance_to(end);
    for (std::size_t s = 0; s < 2; ++s) {
      double expected = before[s] + plasma.species()[s].mass * 0.2 * end * (dimensions == 1 ? 6 : 24);
      CHECK_THAT(plasma.added_by_sources(s).density, WithinRel(expected - before[s], 1e-12));
      for (int d = 0; d < 3; ++d) {
        for (const Side side : {Side::lower, Side::upper})
          expected -= plasma.passed_through(s, d, side).density;
      }
      worst = std::max(worst, std::abs(plasma.totals(s).density / expected - 1));
      CHECK(plasma.passed_through(s, 0, Side::lower).density > 0.01);
    }
    CHECK_THAT(plasma.passed_through(0, 0, Side::upper).density, WithinAbs(0, 1e-13));  // a diffuse wall
    CHECK_THAT(plasma.passed_through(1, 1, Side::lower).energy, WithinAbs(0, 1e-13));   // a specular one
  }
  CHECK(figure(worst, "error of the mass balance, in ", dimensions, "D") < 1e-12);
}

TEST_CASE("A gas at rest gives a wall its pressure, and an absorbing one its flux", "[plasma]") {
  Plasma<> gas(SpaceGrid(SpaceAxis{0, 1, 16, Boundary::specular(), Boundary::absorbing()}),
               {species("gas", 3, 0, 1, 96)}, plasma_options(Scheme::ars2, 0));
  gas.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{2, {0, 0, 0}, 1.5}; });
  gas.advance_to(0.05);
  CHECK_THAT(gas.passed_through(0, 0, Side::lower).momentum[0], WithinRel(-2 * 1.5 * 0.05, 1e-6));
  const double particles = 2 * std::sqrt(1.5 / (2 * kPi * 3)) * 0.05;
  CHECK_THAT(gas.passed_through(0, 0, Side::upper).density, WithinRel(3 * particles, 1e-3));
  CHECK_THAT(gas.passed_through(0, 0, Side::upper).energy, WithinRel(2 * 1.5 * particles, 1e-3));
}

TEST_CASE("A plasma in SI units is the scaled one", "[plasma][validation]") {
  const BoundedPlasma si{7.4e-6, 1e19, 1.602176634e-18, 9.1093837015e-31, 1.602176634e-19};
  auto scaled = BoundedPlasma{}.start(Scheme::ars2, Transport::weno5, 1);
  auto real = si.start(Scheme::ars2, Transport::weno5, 1);
  scaled.advance_to(0.3);
  real.advance_to(0.3 * si.time());
  const VectorXd units{{si.density, si.speed(), si.speed(), si.speed(), si.temperature}};
  for (std::size_t s = 0; s < 2; ++s) {
    CHECK(figure(largest_difference(units.cwiseInverse().asDiagonal() * numbers(real.primitives(s)),
                                    numbers(scaled.primitives(s))),
                 "SI against scaled units") < 1e-8);
  }
  CHECK_THAT(real.potential()[3] * si.charge / si.temperature, WithinAbs(scaled.potential()[3], 1e-8));
  CHECK(real.warnings().size() == scaled.warnings().size());
}

TEST_CASE("The number of threads changes no bit of a plasma", "[plasma]") {
  auto alone = BoundedPlasma{}.start(Scheme::ars2, Transport::weno5, 2);
  auto shared = BoundedPlasma{}.start(Scheme::ars2, Transport::weno5, 2, 3);
  for (auto* plasma : {&alone, &shared}) plasma->advance_to(0.1);
  CHECK(all_values(alone, 1) == all_values(shared, 1));
  CHECK(alone.passed_through(0, 1, Side::upper).energy == shared.passed_through(0, 1, Side::upper).energy);
}

TEST_CASE("With Ampere's law, several species keep their total energy", "[plasma]") {
  PlasmaOptions options = plasma_options(GENERATE(Scheme::split2, Scheme::ars2), 0, {{"e", "i"}});
  options.field = Field::ampere;
  options.epsilon0 = 0.7;
  Plasma<> plasma(small_box(1), {species("e", 1, -1, 4, 20), species("i", 5, 2, 4, 24, 10)}, options);
  plasma.set_maxwellian([](std::size_t s, const Vector3& x) {
    return s == 0 ? wavy_gas(x) : Primitives{0.5, {0, 0, 0}, 1};
  });
  const double electric = plasma.electric_energy();
  const double energy = totals(plasma).energy + electric;
  plasma.advance_to(0.5);
  CHECK_THAT(totals(plasma).energy + plasma.electric_energy(), WithinRel(energy, 1e-13));
  CHECK(std::abs(plasma.electric_energy() - electric) > 0.01);
}

TEST_CASE("A source fills an empty box, and the step follows it", "[plasma]") {
  Species gas = species("gas", 2, 0, 2);
  gas.sources = {
      [](const Vector3& x, double t) { return Gaussian{x[0] < 500 ? std::pow(std::sin(t), 2) : 0}; }};
  Plasma<> run(SpaceGrid::periodic(1000, 8), {gas}, plasma_options(Scheme::ars2, 0));
  run.set_maxwellian([](std::size_t, const Vector3&) { return std::vector<Gaussian>{}; });
  run.advance_to(5);
  CHECK_THAT(run.totals(0).density, WithinRel(2 * 500 * (2.5 - std::sin(10) / 4), 2e-3));
  CHECK_THAT(run.primitives(0)[1].temperature, WithinRel(1, 1e-3));
}

TEST_CASE("A bad plasma is refused, with its cause", "[plasma]") {
  const SpaceGrid walls(SpaceAxis{0, 1, 4, Boundary::absorbing().at_potential(1), Boundary::specular()});
  const auto with = [](const SpaceGrid& space,
                       const std::function<void(std::vector<Species>&, PlasmaOptions&)>& change) {
    std::vector all{species("a", 1, 0, 2), species("b", 1, 0, 2)};
    PlasmaOptions options;
    options.field = Field::poisson;
    change(all, options);
    return Plasma<>(space, all, options);
  };
  CHECK_REFUSED("is empty", with(walls, [](auto& all, auto&) { all.clear(); }));
  CHECK_REFUSED("named \"../x\"", with(walls, [](auto& all, auto&) { all[0].name = "../x"; }));
  CHECK_REFUSED("two species are named a", with(walls, [](auto& all, auto&) { all[1].name = "a"; }));
  CHECK_REFUSED("species b: the mass is 0", with(walls, [](auto& all, auto&) { all[1].mass = 0; }));
  CHECK_REFUSED("periodic for all",
                with(small_box(1), [](auto& all, auto&) { all[1].lower[0] = Boundary::absorbing(); }));
  CHECK_REFUSED("cannot hold walls", with(walls, [](auto&, auto& o) { o.field = Field::ampere; }));
  CHECK_REFUSED("has a potential", with(walls, [](auto&, auto& o) { o.field = Field::none; }));
  CHECK_REFUSED("epsilon0 is 0", with(walls, [](auto&, auto& o) { o.epsilon0 = 0; }));
  auto sink = with(walls, [](auto& all, auto&) {
    all[0].sources = {[](const Vector3&, double) { return Gaussian{-1}; }};
  });
  CHECK_REFUSED("for b, in cell 0", sink.set_maxwellian([](std::size_t s, const Vector3&) {
    return Primitives{s == 0 ? 1.0 : -1.0};
  }));
  sink.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  CHECK_REFUSED("density is -1", sink.step());
  CHECK_REFUSED("species is 2", sink.totals(2));
}
