// Maxwell's equations, in vacuum and with a plasma.

#include <Eigen/Geometry>

#include "support/plasmas.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

PlasmaOptions with_maxwell(Scheme scheme, double dt = 0, double light_speed = 1) {
  PlasmaOptions options = plasma_options(scheme, dt);
  options.field = Field::maxwell;
  options.light_speed = light_speed;
  return options;
}

/// Electrons of these temperatures, on a grid that fits each axis.
Plasma<> electrons(const SpaceGrid& space, const PlasmaOptions& options, double density,
                   const Vector3& temperature, Index rank, Index points, double thermal_speeds = 6) {
  const auto axis = [&](int d) {
    return VelocityAxis{-thermal_speeds * std::sqrt(temperature[d]),
                        thermal_speeds * std::sqrt(temperature[d]), points};
  };
  Plasma<> plasma(space, {{"electrons", {axis(0), axis(1), axis(2)}, 1, -1, {rank, rank}}}, options);
  plasma.set_maxwellian([&](std::size_t, const Vector3&) {
    return std::vector<Gaussian>{{density, {0, 0, 0}, temperature}};
  });
  return plasma;
}

double total_energy(const Plasma<>& plasma) {
  return totals(plasma).energy + plasma.electric_energy() + plasma.magnetic_energy();
}

}  // namespace

TEST_CASE("Light in vacuum keeps its speed and its energy, in any direction", "[maxwell][validation]") {
  const int dimensions = GENERATE(1, 2, 3);
  const Vector3 k(1, dimensions > 1 ? -1 : 0, dimensions > 2 ? 1 : 0);
  const Vector3 e = dimensions == 1 ? Vector3(0, 0.6, 0.8) : Vector3(1, 1, dimensions == 2 ? 0.5 : 0);
  const auto error = [&](Index cells) {
    PlasmaOptions options = with_maxwell(Scheme::ars2, 0, 3);
    options.epsilon0 = 0.5;
    options.starting_electric_field = [&](const Vector3& x) -> Vector3 { return e * std::cos(k.dot(x)); };
    options.starting_magnetic_field = [&](const Vector3& x) -> Vector3 {
      return k.normalized().cross(e) / 3 * std::cos(k.dot(x));
    };
    auto run =
        electrons(SpaceGrid::periodic(2 * kPi, cells, dimensions), options, 0, Vector3::Constant(0.01), 1, 8);
    const double energy = total_energy(run);
    run.advance_to(0.5);
    CHECK_THAT(total_energy(run), WithinRel(energy, 1e-13));
    CHECK(run.step_counts().by_light == run.steps() - 1);
    CHECK(run.field_errors().gauss + run.field_errors().divergence_of_b < 1e-14);
    CHECK(run.warnings().empty());
    double worst = 0;
    const std::vector<Vector3> field = run.electric_field();
    for (const Index j : run.local_cells())
      worst =
          std::max(worst, (field[j] - e * std::cos(k.dot(run.space().position(j)) - 1.5 * k.norm())).norm());
    return worst;
  };
  CHECK(figure(std::log2(error(8) / error(16)), "order of light in vacuum, ", dimensions, "D") > 3.8);
}

TEST_CASE("Light stands between conducting walls", "[maxwell]") {
  const SpaceAxis walls{0, kPi, 12, Boundary::specular(), Boundary::absorbing()};
  PlasmaOptions options = with_maxwell(Scheme::ars2);
  // One mode with E along both walls, and one with B.
  const auto mode = [](const Vector3& x) {
    return Vector3(std::cos(x[0]) * std::sin(x[1]), -std::sin(x[0]) * std::cos(x[1]),
                   std::sin(x[0]) * std::sin(x[1]));
  };
  options.starting_electric_field = mode;
  auto run = electrons(SpaceGrid(walls, walls), options, 0, Vector3::Constant(0.01), 1, 8);
  const double energy = total_energy(run);
  run.advance_to(3);
  CHECK_THAT(total_energy(run), WithinRel(energy, 1e-13));
  const std::vector<Vector3> field = run.electric_field();
  for (const Index j : run.local_cells())
    CHECK((field[j] - mode(run.space().position(j)) * std::cos(3 * std::sqrt(2.0))).norm() < 1e-3);
}

TEST_CASE("Light in a plasma has its frequency, to the scheme's order", "[maxwell][validation]") {
  for (const auto& [scheme, order] : {std::pair{Scheme::split2, 2}, {Scheme::ars2, 2}, {Scheme::ars3, 3}}) {
    // So cold that ω² = ω_p² + c²k². The cells are refined with the step.
    const auto error = [&, which = scheme](Index cells) {
      PlasmaOptions options = with_maxwell(which, 2.0 / static_cast<double>(cells));
      options.starting_electric_field = [](const Vector3& x) { return Vector3(0, 1e-6 * std::cos(x[0]), 0); };
      auto run = electrons(SpaceGrid::periodic(2 * kPi, cells), options, 2, Vector3::Constant(1e-8), 3, 16);
      run.advance_to(2);
      return std::abs(run.electric_field()[0][1] / (1e-6 * std::cos(run.space().position(0)[0])) -
                      std::cos(2 * std::sqrt(3.0)));
    };
    CHECK(figure(std::log2(error(48) / error(96)), "order of light in a plasma, ", to_string(scheme)) >
          order - 0.2);
  }
}

TEST_CASE("Weibel's instability grows at its rate, and keeps the total energy", "[maxwell][validation]") {
  PlasmaOptions options = with_maxwell(Scheme::ars2);
  options.starting_magnetic_field = [](const Vector3& x) { return Vector3(0, 0, 1e-5 * std::cos(x[0])); };
  auto run = electrons(SpaceGrid::periodic(2 * kPi, sized(8, 32)), options, 1, {0.01, 0.04, 0.04},
                       sized(3, 10), sized(24, 64), sized(6, 10));
  const double energy = total_energy(run);
  // Light from the start rings on, so the rate is taken between two means.
  const auto mean_energy = [&](double from) {
    run.advance_to(from);
    double sum = 0;
    for (int i = 1; i <= 20; ++i) {
      run.advance_to(from + i * 0.22);
      sum += run.magnetic_energy();
    }
    return sum;
  };
  const double early = mean_energy(50);
  CHECK_THAT(figure(std::log(mean_energy(80) / early) / 60, "Weibel's growth rate"),
             WithinRel(0.06102, 0.02));
  run.advance_to(sized(85, 250));
  CHECK(figure(std::abs(total_energy(run) / energy - 1), "its change of total energy") < 1e-11);
}

TEST_CASE("A whistler wave has its frequency", "[maxwell][validation]") {
  // The cold plasma's mode, which leaves little light to ring.
  const double omega = 0.4383;
  const auto spiral = [](double x) { return Vector3(0, std::cos(x), -std::sin(x)); };
  PlasmaOptions options = with_maxwell(Scheme::ars2);
  options.external_magnetic_field = [](const Vector3&, double) { return Vector3(1, 0, 0); };
  options.starting_magnetic_field = [&](const Vector3& x) -> Vector3 { return 1e-3 * spiral(x[0]); };
  options.starting_electric_field = [&](const Vector3& x) -> Vector3 {
    return 1e-3 * omega * spiral(x[0]).cross(Vector3::UnitX());
  };
  auto run = electrons(SpaceGrid::periodic(2 * kPi, sized(12, 16)), options, 1, Vector3::Constant(0.01),
                       sized(3, 5), sized(28, 48));
  run.set_maxwellian([&](std::size_t, const Vector3& x) {
    return Primitives{1, -1e-3 * (1 - omega * omega) * spiral(x[0]), 0.01};
  });
  double phase = 0;
  std::complex<double> last(run.magnetic_field()[0][1], run.magnetic_field()[0][2]);
  run.advance_to(sized(10, 60), [&](const auto& s) {
    const std::complex<double> now(s.magnetic_field()[0][1], s.magnetic_field()[0][2]);
    phase += std::arg(now / std::exchange(last, now));
  });
  CHECK_THAT(figure(phase / run.time(), "whistler's frequency"), WithinRel(0.43830, 0.01));
}

TEST_CASE("Collisions, several species and walls keep the total energy, on any threads", "[maxwell]") {
  PlasmaOptions options =
      with_maxwell(GENERATE(Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3, Scheme::rk4), 0, 6);
  options.collisions = {{"e", "i", CollisionOperator::dougherty, GENERATE(1.0, 1e8)}};
  options.starting_magnetic_field = [](const Vector3& x) { return Vector3(0.3, 0.2 * std::cos(x[0]), 0.4); };
  std::vector all{species("e", 1, -1, 8, 20, 7), species("i", 3, 1, 4, 24, 9)};
  all[0].rank_tolerance = 1e-4;
  const auto run = [&](int threads) {
    options.threads = threads;
    Plasma<> plasma(SpaceGrid(SpaceAxis{0, 2 * kPi, 8, Boundary::specular(), Boundary::specular()}), all,
                    options);
    plasma.set_maxwellian(
        [](std::size_t s, const Vector3& x) { return s == 0 ? wavy_gas(x) : Primitives{1.1}; });
    const double energy = total_energy(plasma);
    plasma.advance_to(0.1);
    CHECK_THAT(total_energy(plasma), WithinRel(energy, 1e-13));
    return all_values(plasma, 0);
  };
  CHECK(run(1) == run(3));
}

TEST_CASE("Fields that Maxwell's equations cannot have are warned of, or refused", "[maxwell]") {
  PlasmaOptions options = with_maxwell(Scheme::ars2);
  const auto start = [&] {
    return electrons(SpaceGrid::periodic(2 * kPi, 8), options, 1, Vector3::Constant(0.01), 1, 16);
  };
  const auto along_x = [](const Vector3& x) { return Vector3(1 + 1e-3 * std::sin(x[0]), std::cos(x[0]), 0); };
  SECTION("B") {
    options.starting_magnetic_field = along_x;
    CHECK_THAT(start().warnings().at(0).message, contains("starting B has a divergence"));
    options.field = Field::poisson;
    CHECK_REFUSED("use the maxwell field", start());
  }
  SECTION("E") {
    options.starting_electric_field = along_x;
    CHECK_THAT(start().warnings().at(0).message, contains("starting E has a divergence"));
  }
  SECTION("slow light") {
    options.light_speed = 0.2;
    CHECK_THAT(start().warnings().at(0).message, contains("below the gas's own speeds"));
  }
  SECTION("a step that light outruns") {
    options.light_speed = 100;
    options.dt = 0.01;
    auto run = start();
    run.step();
    CHECK_THAT(run.warnings().at(0).message, contains("light crosses"));
  }
}

TEST_CASE("With an oblique wave through saturation, Gauss's error stays bounded", "[maxwell][validation]") {
  PlasmaOptions options = with_maxwell(Scheme::ars2);
  options.threads = sized(1, 0);
  options.starting_magnetic_field = [](const Vector3& x) -> Vector3 {
    return Vector3(1, -1, 0) * sized(0.02, 3e-3) * std::cos((x[0] + x[1]) / std::sqrt(2.0));
  };
  auto run = electrons(SpaceGrid::periodic(2 * kPi * std::sqrt(2.0), sized(6, 12), 2), options, 1,
                       {0.01, 0.01, 0.04}, sized(5, 8), sized(24, 40), 8);
  const double energy = total_energy(run);
  std::array<double, 2> worst{};  // in each half of the run
  const double end = sized(16, 200);
  run.advance_to(end, [&](const auto& s) {
    if (s.steps() % 10 == 0)
      worst[2 * s.time() > end] = std::max(worst[2 * s.time() > end], s.field_errors().gauss);
  });
  CHECK(figure(worst[0], "Gauss's error in 2D, in the first half") < sized(1e-3, 0.02));
  CHECK(figure(worst[1], "  and in the second") < sized(1e-3, 2 * worst[0]));
  CHECK(figure(run.field_errors().divergence_of_b, "  error of div B") < 1e-12);
  CHECK(figure(std::abs(total_energy(run) / energy - 1), "  change of total energy") < 1e-11);
}
