#include <ttkin/integrators/stepper.hpp>
#include <ttkin/velocity/collisions.hpp>
#include <ttkin/velocity/diffusion.hpp>
#include <ttkin/velocity/distributions.hpp>
#include <ttkin/velocity/moments.hpp>

#include "support/dense.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// The matrix of one axis, from the flux across each face in units of T/Δv²: the paper's
/// ½(m + m′)(f′/m′ − f/m), or the same with the mean m m′ log(m/m′)/(m − m′) of Scharfetter and Gummel.
MatrixXd flux_matrix(const VelocityAxis& axis, double u, double temperature, Flux flux) {
  const auto log_m = [&](Index k) { return -std::pow(axis.point(k) - u, 2) / (2 * temperature); };
  MatrixXd j = MatrixXd::Zero(axis.size, axis.size);
  for (Index k = 0; k + 1 < axis.size; ++k) {
    const double here = std::exp(log_m(k));
    const double next = std::exp(log_m(k + 1));
    const double fall = log_m(k) - log_m(k + 1);
    const double mean =
        flux == Flux::central || fall == 0 ? (here + next) / 2 : here * fall / std::expm1(fall);
    j.block(k, k, 2, 2) += mean * MatrixXd{{-1 / here, 1 / next}, {1 / here, -1 / next}};
  }
  return j * temperature / std::pow(axis.spacing(), 2);
}

}  // namespace

TEMPLATE_TEST_CASE("The Fokker-Planck operators follow their fluxes", "[collisions]", double, float) {
  using T = TestType;
  const Flux flux = GENERATE(Flux::central, Flux::chang_cooper);
  const Index n = GENERATE(2, 3, 9, 17, 18, 150);
  const VelocityGrid grid({-6, 6, n + 4}, {-4, 5, n}, {-1, 3, n + 1});
  const Primitives gas{2, {0, 0.7, 1.1}, 1.3};
  const AxisOperators<T> j = fokker_planck<T>(grid, gas, flux);
  for (int d = 0; d < 3; ++d) {
    CAPTURE(flux, n, d);
    const MatrixXd got = dense_of(j[d]);
    const VectorXd null = gaussian(grid.axis(d), gas.velocity[d], gas.temperature);
    const double tolerance = 50 * kEpsilon<T>;
    CHECK(relative_error(got, flux_matrix(grid.axis(d), gas.velocity[d], gas.temperature, flux)) < tolerance);
    CHECK((got.colwise().sum().array().abs() <= tolerance * got.cwiseAbs().colwise().sum().array()).all());
    CHECK((product(got, null).array().abs() <= tolerance * product(got.cwiseAbs(), null).array()).all());
  }
}

TEMPLATE_TEST_CASE("Cold tails give finite operators", "[collisions]", double, float) {
  using T = TestType;
  const VelocityGrid grid = VelocityGrid::cube(6, 96);
  const double dv = grid.axis(0).spacing();
  REQUIRE(gaussian<T>(grid.axis(0), 0.2, 0.015)[0] == 0);
  const auto central = fokker_planck<T>(grid, {1, {0.2, 0, 0}, 0.015}, Flux::central)[0];
  CHECK(dense_of(central).allFinite());
  CHECK_THAT(central.lower[0], WithinRel(0.015 / (2 * dv * dv) * std::exp((6.2 - dv) * dv / 0.015), 1e-4));

  CHECK_BREAKS_DOWN("chang-cooper", fokker_planck<T>(grid, {1, {0, 0, 0}, 1e-4}, Flux::central));

  // Far from u the bounded flux is upwind drift.
  for (const double temperature : {0.015, 1e-8}) {
    const auto bounded = fokker_planck<T>(grid, {1, {0.2, 0, 0}, temperature}, Flux::chang_cooper)[0];
    CHECK(dense_of(bounded).allFinite());
    CHECK(std::min(bounded.lower.minCoeff(), bounded.upper.minCoeff()) >= 0);
    CHECK_THAT(bounded.lower[0], WithinRel((6.2 - dv) / dv, 1e-5));
    CHECK_THAT(bounded.upper[94], WithinRel((5.8 - dv) / dv, 1e-5));
  }
}

TEST_CASE("Diffusion is exact on a parabola, and lets nothing out of the box", "[collisions]") {
  const VelocityGrid grid({-2, 2, 9}, {0, 3, 6}, {-1, 2, 11});
  const auto varying = diffusion(grid, [](int axis, double v) { return 3 + axis + v; });
  for (int d = 0; d < 3; ++d) {
    const VectorXd v = grid.axis(d).points();
    const auto interior = [&](const Tridiagonal<double>& j) -> MatrixXd {
      return product(dense_of(j), v.cwiseAbs2()).middleRows(1, v.size() - 2);
    };
    CHECK(relative_error(interior(diffusion(grid)[d]), VectorXd::Constant(v.size() - 2, 2)) < 1e-13);
    CHECK(relative_error(interior(varying[d]), 2 * (3 + d) + 4 * v.segment(1, v.size() - 2).array()) < 1e-13);
    CHECK(dense_of(varying[d]).colwise().sum().norm() < 1e-13);
  }
}

TEST_CASE("Stress decays at twice the collision rate, and heat flux at three times", "[collisions]") {
  const Implicit method = GENERATE(Implicit::projected, Implicit::backward_euler, Implicit::sdirk2);
  const VelocityGrid grid({-8, 8, 150}, {-8, 8, 131}, {-8, 8, 140});
  const auto beam = [&](double density, const Vector3& u) {
    return SeparableTerm<double>{density * gaussian(grid.axis(0), u[0], 0.8),
                                 gaussian(grid.axis(1), u[1], 0.7), gaussian(grid.axis(2), u[2], 0.9)};
  };
  TensorTrain<double> f = from_separable<double>({beam(1, {-0.3, 0.2, 0}), beam(0.3, {1.5, -1, 0.8})});
  const Primitives gas = moments(f, grid).primitives();
  const MatrixXd isotropic = gas.density * gas.temperature * identity(3);
  const HigherMoments before = higher_moments(f, grid);
  const auto j = fokker_planck(grid, gas, Flux::chang_cooper);
  Stepper<double> stepper({method});
  for (int i = 0; i < 50; ++i) stepper.relax(f, j, 0.004);
  const HigherMoments after = higher_moments(f, grid);
  CHECK(relative_error(after.pressure - isotropic, std::exp(-0.4) * (before.pressure - isotropic)) < 0.01);
  CHECK(relative_error(after.heat_flux, std::exp(-0.6) * before.heat_flux) < 0.01);
}

TEST_CASE("The operators refuse an unphysical gas", "[collisions]") {
  const VelocityGrid grid = VelocityGrid::cube(5, 8);
  CHECK_REFUSED("temperature", fokker_planck(grid, {1, {0, 0, 0}, 0}));
  CHECK_REFUSED("velocity", fokker_planck(grid, {1, {0, kNan, 0}, 1}));
  CHECK_REFUSED("diffusivity", diffusion(grid, [](int, double v) { return v; }));
}
