// Poisson's equation by finite volumes: its solver, its sides, and Boltzmann species.

#include <ttkin/fields/elliptic_solver.hpp>

#include <Eigen/LU>
#include <random>

#include "support/quasineutral.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("The elliptic solver agrees with a dense solve", "[electrodes]") {
  std::mt19937 engine(GENERATE(range(0, 24)));
  const auto below = [&](unsigned count) { return static_cast<int>(engine() % count); };
  std::vector<SpaceAxis> axes;
  for (int d = below(3); d >= 0; --d) {
    const Boundary side = below(2) == 0 ? Boundary() : Boundary::absorbing();
    axes.push_back({0, 1.0 + below(3), 2 + below(5), side, side});
  }
  const SpaceGrid space(axes);
  const detail::Partition partition(space, {}, 2);
  detail::EllipticOperator a(partition);
  const Index n = space.cell_count();
  detail::SlotValues b(n), x, unit(n), image(n);
  for (Index j = 0; j < n; ++j) {
    a.permittivity[j] = std::pow(10.0, -below(4));
    a.screening[j] = j == 0 || below(2) == 0 ? std::pow(10.0, 2 - below(5)) : 0;
    b[j] = below(100) - 50;
  }
  for (int side = 0; side < 2 * space.dimensions(); ++side) a.sides[side].conducts = below(2) == 0;
  MatrixXd matrix(n, n);
  for (Index j = 0; j < n; ++j) {
    unit = detail::SlotValues::Unit(n, j);
    a.apply(unit, image);
    matrix.col(j) = image.transpose();
  }
  const VectorXd expected = matrix.partialPivLu().solve(b.transpose());
  detail::EllipticSolver(partition).solve(a, b, x, 1e-13);
  CHECK((x.transpose() - expected).norm() < 1e-9 * expected.norm());
}

TEST_CASE("A side without a field is a plane of symmetry", "[electrodes]") {
  const auto error = [](Index cells) {
    const Boundary held = Boundary::absorbing(), mirror = Boundary::specular().without_field();
    const auto shape = [](const Vector3& x) { return std::cos(x[0]) * std::sin(x[1]); };
    Plasma<> plasma(SpaceGrid({0, kPi / 2, cells, mirror, held}, {0, kPi / 2, cells, held, mirror}),
                    {species("gas", 1, 1, 1, 16, 6)}, with_field(Field::poisson, 0.5));
    plasma.set_maxwellian([&](std::size_t, const Vector3& x) { return Primitives{shape(x)}; });
    const std::vector<double> potential = plasma.potential();
    double worst = 0;
    for (const Index j : plasma.local_cells())
      worst = std::max(worst, std::abs(potential[j] - shape(plasma.space().position(j))));
    return worst;
  };
  CHECK(error(16) < 1e-3);
  CHECK(error(8) / error(16) > 3.8);
}

TEST_CASE("A floating wall has the field of the charge that has reached it", "[electrodes]") {
  const int axis = GENERATE(0, 1);
  std::vector<SpaceAxis> axes(axis + 1, {0, 3, 4});
  axes[axis] = {0, 2, 16, Boundary::absorbing().at_potential(0.3), Boundary::absorbing().floating()};
  PlasmaOptions options = with_field(Field::poisson, 2);
  options.scheme = GENERATE(Scheme::split2, Scheme::ars2);
  options.collisions = {{"e", "e", CollisionOperator::bgk, 1}};
  Plasma<> plasma(SpaceGrid(axes),
                  {species("e", 1, -1, 2, 24, 6.5), uniform(SpeciesModel::fixed, "i", 100, 1)}, options);
  plasma.set_maxwellian([&](std::size_t, const Vector3& x) {
    return Primitives{1 + 0.1 * axis * std::cos(2 * kPi * x[0] / 3)};
  });
  plasma.advance_to(0.5);
  const std::vector<double> potential = plasma.potential();
  const double beside = Eigen::Map<const VectorXd>(potential.data(), plasma.space().cell_count())
                            .tail(axis == 0 ? 1 : 4)
                            .mean();
  const double surface_charge = -plasma.passed_through(0, axis, Side::upper).density / (axis == 0 ? 1 : 3);
  CHECK(surface_charge < -0.1);
  CHECK_THAT(2 * (plasma.side_potential(axis, Side::upper) - beside) / (2. / 32),
             WithinRel(surface_charge, 1e-8));
  CHECK_THAT(plasma.side_potential(axis, Side::lower), WithinRel(0.3, 1e-12));
  CHECK(std::abs(plasma.energy_imbalance()) < 2e-3);
}

TEST_CASE("Boltzmann species screen a wall as Gouy and Chapman found", "[electrodes]") {
  const int axis = GENERATE(0, 1);
  const double wall = GENERATE(-6.0, 0.01, 3.0);
  std::vector<SpaceAxis> axes(axis + 1, {0, 1, 3});
  axes[axis] = {0, 10, 500, Boundary::specular().at_potential(wall), Boundary::specular().without_field()};
  Plasma<> plasma(
      SpaceGrid(axes),
      {boltzmann_electrons(), uniform(SpeciesModel::boltzmann, "p", 1, 1), species("gas", 1, 0, 1, 8, 5)},
      with_field(Field::poisson, 2));
  plasma.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  const std::vector<double> potential = plasma.potential();
  for (Index j = 0; j < plasma.space().cell_count() / 2; j += 25) {
    CHECK_THAT(
        potential[j],
        WithinRel(4 * std::atanh(std::tanh(wall / 4) * std::exp(-plasma.space().position(j)[axis])), 0.01));
  }
  CHECK_THAT(plasma.primitives(0)[7].density, WithinRel(std::exp(potential[7]), 1e-12));
}

TEST_CASE("With Boltzmann electrons, sound has its speed and bounds the step", "[electrodes]") {
  const Field field = GENERATE(Field::poisson, Field::quasineutral);
  const double epsilon0 = GENERATE(1.0, 1e-10);
  Plasma<> plasma(SpaceGrid::periodic(2 * kPi, 24),
                  {boltzmann_electrons(), along_x("i", 1836, 1, 1e-3, 0.005, 32)},
                  with_field(field, epsilon0));
  plasma.set_maxwellian([](std::size_t, const Vector3& x) {
    return Primitives{1 + 1e-3 * std::cos(x[0]), {0, 0, 0}, 1e-3};
  });
  std::vector<double> samples;
  for (int t = 0; t <= 400; t += 40) {
    plasma.advance_to(t);
    samples.push_back(density_mode(plasma, 1, [](const Vector3& x) { return std::cos(x[0]); }));
  }
  CHECK_THAT(frequency_of(samples, 40).real(),
             WithinRel(std::sqrt((1 / (1 + epsilon0) + 3e-3) / 1836), 0.01));
  CHECK(plasma.steps() < 200);
  CHECK(plasma.step_counts().by_sound > plasma.steps() / 2);
  check_no_warnings(plasma);
}
