// The Lorentz force of an external magnetic field.

#include <Eigen/Geometry>

#include "support/plasmas.hpp"
#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

const Vector3 kObliqueField = Vector3(2, -3, 6) / 7;

/// In one cell, with an automatic step.
Plasma<> in_uniform_fields(const std::vector<Species>& all, const Vector3& electric, const Vector3& magnetic,
                           std::vector<Collisions> collisions = {}) {
  PlasmaOptions options = plasma_options(Scheme::ars2, 1, std::move(collisions));
  options.transport = Transport::weno5;
  options.cfl = 0.48;
  if (!electric.isZero(0)) options.external_electric_field = [=](const Vector3&, double) { return electric; };
  options.external_magnetic_field = [=](const Vector3&, double) { return magnetic; };
  return {SpaceGrid::periodic(1, 1), all, options};
}

/// A positive charge of unit mass turns clockwise about B.
Eigen::Matrix3d turn(double time) { return Eigen::AngleAxisd(-time, kObliqueField).toRotationMatrix(); }

}  // namespace

TEST_CASE("The Lorentz terms are those of a dense calculation", "[magnetic]") {
  const VelocityGrid grid({-3, 4, 11}, {-2, 2, 8}, {-5, 3, 13});
  const Vector3 omega = GENERATE(Vector3(0.3, -0.7, 1.1), Vector3(0, 0.5, 0));
  detail::Cell<double> cell;
  cell.f = Random(7).train<double>(grid.sizes(), {3, 2});
  orthogonalize(cell.f);
  detail::CellGauge<double>(grid).measure(cell);
  detail::MeasuredTerms<double> terms(grid);
  detail::Gyration<double>(grid, 5, false).add(cell, omega, 0.1, terms);

  // The central difference of sixth order, and the sixth difference at a sixth of the fastest wind.
  const std::array central{-1., 9., -45., 0., 45., -9., 1.};
  const std::array sixth{1., -6., 15., -20., 15., -6., 1.};
  const Vector3 fastest(grid.axis(0).point(10), grid.axis(1).point(7), -grid.axis(2).point(0));
  const Sizes n = grid.sizes();
  VectorXd wanted = VectorXd::Zero(n[0] * n[1] * n[2]);
  for (Index entry = 0; entry < wanted.size(); ++entry) {
    const Sizes at{entry % n[0], entry / n[0] % n[1], entry / (n[0] * n[1])};
    const Vector3 wind =
        Vector3(grid.axis(0).point(at[0]), grid.axis(1).point(at[1]), grid.axis(2).point(at[2])).cross(omega);
    for (int d = 0; d < 3; ++d) {
      const double bound = fastest[(d + 1) % 3] * std::abs(omega[(d + 2) % 3]) +
                           fastest[(d + 2) % 3] * std::abs(omega[(d + 1) % 3]);
      for (int m = 0; m < 7; ++m) {
        Sizes from = at;
        if ((from[d] += m - 3) < 0 || from[d] >= n[d]) continue;
        wanted[entry] += 0.1 * (bound / 6 * sixth[m] - wind[d] * central[m]) / (60 * grid.axis(d).spacing()) *
                         cell.f(from[0], from[1], from[2]);
      }
    }
  }

  // At full rank a sweep projects nothing away.
  TensorTrain<double> swept;
  detail::Sweep<double>().run(padded(cell.f, {11, 13}), terms.list(), {}, 0, {}, swept);
  CHECK(relative_error(to_full(swept), wanted) < 1e-13);
  CHECK(relative_error(numbers(terms.moments()), numbers(moments(swept, grid))) < 1e-12);

  // From f's own bases it takes short cuts, which a copy of them does not get.
  TensorTrain<double> from_copy;
  terms.list().add(cell.f, 1);
  detail::Sweep<double>().run(cell.f, terms.list(), {}, 0, {}, swept);
  detail::Sweep<double>().run(TensorTrain<double>(cell.f), terms.list(), {}, 0, {}, from_copy);
  CHECK(relative_error(to_full(swept), to_full(from_copy)) < 1e-13);
}

TEST_CASE("A drifting Maxwellian turns about an oblique field", "[magnetic][validation]") {
  const Vector3 drift(0.8, 0.5, -0.2);
  const double end = 2 * kPi * sized(0.3, 10.0);
  const auto distance = [&](Index points) {
    auto run = in_uniform_fields({species("ions", 1, 1, 3, points, 7)}, Vector3::Zero(), kObliqueField);
    run.set_maxwellian([&](std::size_t, const Vector3&) { return Primitives{1, drift, 1}; });
    run.advance_to(end);
    const Primitives gas = run.primitives(0)[0];
    const std::string what = detail::text(points, " points: ");
    if (points == 64) {
      CHECK(figure((gas.velocity - turn(end) * drift).norm(), what, "error of u") < 1e-3);
      CHECK(figure(std::abs(gas.temperature - 1), what, "error of T") < 1e-3);
      CHECK(run.step_counts().by_gyration == run.steps() - 1);
      CHECK(run.warnings().empty());
    }
    const TensorTrain<double> exact = maxwellian(run.species()[0].velocity, {1, turn(end) * drift, 1});
    return figure(norm(run.distribution(0, 0) - exact) / norm(exact), what, "distance of f");
  };
  // Ten turns on 48 points leave an error too large to show the order.
  const Index coarse = sized(48, 64), fine = sized(64, 96);
  const double fall = distance(coarse) / distance(fine);
  CHECK(figure(std::log(fall) / std::log(double(fine) / double(coarse)), "its order") > 4.4);
}

TEST_CASE("A grid too coarse for many turns draws a warning", "[magnetic]") {
  auto run = in_uniform_fields({species("ions", 1, 1, 2, 24, 7)}, Vector3::Zero(), kObliqueField);
  run.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  run.advance_to(1);
  CHECK(run.warnings().empty());
  run.advance_to(3);
  CHECK_THAT(run.warnings().at(0).message, contains("deformed f"));
  const TensorTrain<double> exact = maxwellian(run.species()[0].velocity, {});
  CHECK(norm(run.distribution(0, 0) - exact) / norm(exact) > 0.02);
}

TEST_CASE("An anisotropic Gaussian's pressure turns with it", "[magnetic][validation]") {
  const Vector3 temperatures(1.4, 0.7, 1);
  for (const Index rank : sized(std::vector<Index>{7}, std::vector<Index>{3, 4, 5, 6, 8})) {
    auto run =
        in_uniform_fields({species("ions", 1, 1, rank, sized(32, 64), 7)}, Vector3::Zero(), kObliqueField);
    run.set_maxwellian([&](std::size_t, const Vector3&) {
      return std::vector<Gaussian>{{1, {0, 0, 0}, temperatures}};
    });
    double worst = 0;
    for (int eighth = 1; eighth <= sized(2, 8); ++eighth) {
      run.advance_to(eighth * kPi / 4);
      const Eigen::Matrix3d wanted =
          turn(run.time()) * temperatures.asDiagonal() * turn(run.time()).transpose();
      worst = std::max(
          worst,
          relative_error(higher_moments(run.distribution(0, 0), run.species()[0].velocity).pressure, wanted));
    }
    CHECK((figure(worst, "error of the pressure at rank ", rank) < 0.01 || rank < 5));
  }
}

TEST_CASE("Both signs of charge drift with E x B", "[magnetic][validation]") {
  const Vector3 electric(0.3, 0.2, 0);
  const Vector3 drift = electric.cross(kObliqueField);
  for (const double charge : {1.0, -2.0}) {
    auto run = in_uniform_fields({species("gas", 2, charge, 2, sized(24, 64))}, electric, kObliqueField);
    run.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
    // From rest it circles about the drift, so half a turn later it has twice that.
    run.advance_to(2 * kPi / std::abs(charge));
    CHECK(figure((run.primitives(0)[0].velocity / 2 - drift).norm() / drift.norm(),
                 "error of the drift, charge ", charge) < 1e-3);
  }
}

TEST_CASE("Collisions between two species give the Pedersen and Hall currents", "[magnetic][validation]") {
  for (const double omega : sized(std::vector{1.0}, std::vector{0.1, 1.0, 10.0})) {
    // Electrons on heavy neutrals, from rest. The moment equations are linear, and their solution is exp(At).
    const Vector3 electric(0.02, 0, 0);
    const double mass = 200;
    auto run = in_uniform_fields({species("e", 1, -1, 3, sized(24, 48)), species("n", mass, 0, 1, 32, 10)},
                                 electric, {0, 0, omega}, {{"e", "n"}});
    run.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
    run.advance_to(8);
    // With u = u₁ + iu₂: du_e/dt = −E + iΩ u_e − (u_e − u_n), and du_n/dt = (u_e − u_n)/mass.
    std::complex<double> electrons = 0, neutrals = 0;
    const double h = 8e-6;
    for (int i = 0; i < 1000000; ++i) {
      const std::complex<double> slip = electrons - neutrals;
      electrons += h * (-electric[0] + std::complex<double>(0, omega) * electrons - slip);
      neutrals += h * slip / mass;
    }
    const Vector3 u = run.primitives(0)[0].velocity;
    CHECK_THAT(figure(u[0] / electrons.real(), "Pedersen current over the exact one, omega/nu = ", omega),
               WithinAbs(1, 0.02));
    CHECK_THAT(figure(u[1] / electrons.imag(), "Hall current over the exact one, omega/nu = ", omega),
               WithinAbs(1, 0.02));
  }
}

TEST_CASE("The step follows a magnetic field that starts from zero", "[magnetic]") {
  PlasmaOptions options = plasma_options(Scheme::ars2, 0);
  options.external_magnetic_field = [](const Vector3&, double t) { return Vector3(std::sin(t), 0, 0); };
  Plasma<> run(SpaceGrid::periodic(1000, 2), {species("ions", 1, 1, 2, 24)}, options);
  run.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{1, {0, 0.5, 0}, 1}; });
  run.advance_to(2);
  const double angle = 1 - std::cos(2.0);
  CHECK((run.primitives(0)[0].velocity - 0.5 * Vector3(0, std::cos(angle), -std::sin(angle))).norm() < 2e-3);
}
