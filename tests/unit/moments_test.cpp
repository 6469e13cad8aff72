#include <ttkin/space/streaming.hpp>
#include <ttkin/tt/algebra.hpp>
#include <ttkin/velocity/distributions.hpp>
#include <ttkin/velocity/force.hpp>
#include <ttkin/velocity/marginals.hpp>
#include <ttkin/velocity/moments.hpp>
#include <ttkin/velocity/restoration.hpp>

#include "support/gas.hpp"
#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

VelocityGrid uneven_grid() { return {{-3, 4, 9}, {-2, 2, 5}, {-1, 5, 7}}; }

/// Row i is the velocity of entry i of a full array.
MatrixXd all_velocities(const VelocityGrid& grid) {
  const Sizes n = grid.sizes();
  MatrixXd v(n[0] * n[1] * n[2], 3);
  for (Index i = 0; i < v.rows(); ++i) {
    const Sizes at{i % n[0], i / n[0] % n[1], i / (n[0] * n[1])};
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& axis = grid.axis(d);
      v(i, d) = axis.min + (axis.max - axis.min) * (double(at[d]) + 0.5) / double(axis.size);
    }
  }
  return v;
}

VectorXd dense_moments(const VectorXd& f, const VelocityGrid& grid) {
  const MatrixXd v = all_velocities(grid);
  VectorXd m(5);
  m << f.sum(), product(v.transpose(), f), v.rowwise().squaredNorm().dot(f) / 2;
  return grid.cell_volume() * m;
}

template <class T>
TensorTrain<T> positive_train(const Sizes& sizes, Random& random) {
  TensorTrain<T> f = random.train<T>(sizes, {3, 2});
  for (int d = 0; d < 3; ++d) f.edit_core(d).matrix() = f.core(d).matrix().cwiseAbs2();
  return f;
}

}  // namespace

TEMPLATE_TEST_CASE("Moments are sums over the full array", "[moments]", double, float) {
  using T = TestType;
  const VelocityGrid grid = uneven_grid();
  Random random(40);
  const TensorTrain<T> f = positive_train<T>(grid.sizes(), random);
  const VectorXd x = entries(f);
  const VectorXd m = dense_moments(x, grid);
  CHECK(relative_error(numbers(moments(f, grid)), m) < 20 * kEpsilon<T>);

  const MatrixXd c = all_velocities(grid).rowwise() - m.segment(1, 3).transpose() / m[0];
  const MatrixXd weighted = c.transpose() * (grid.cell_volume() * x).asDiagonal();
  const HigherMoments higher = higher_moments(f, grid);
  CHECK(relative_error(higher.pressure, product(weighted, c)) < 20 * kEpsilon<T>);
  CHECK(relative_error(higher.heat_flux, product(weighted, c.rowwise().squaredNorm()) / 2) <
        200 * kEpsilon<T>);

  const TensorTrain<T> g = random.train<T>(grid.sizes(), {2, 4});
  TermSum<T> sum;
  sum.add(f);
  VectorXd total = x;
  for (int d = 0; d < 3; ++d) {
    const Tridiagonal<T> a = random.tridiagonal<T>(grid.sizes()[d]);
    sum.add_along(g, d, a);
    total += product(along_axis(dense_of(a), d, grid.sizes()), entries(g));
  }
  CHECK(relative_error(numbers(moments(sum, grid)), dense_moments(total, grid)) < 50 * kEpsilon<T>);
}

TEMPLATE_TEST_CASE("A Maxwellian has the moments that it was given", "[moments]", double, float) {
  const VelocityGrid grid({-8, 9, 29}, {-9, 8, 26}, {-7, 10, 33});
  const Primitives gas{1.7, {0.4, -0.6, 1.2}, 0.8};
  const Moments m = moments(maxwellian<TestType>(grid, gas), grid);
  CHECK(relative_error(numbers(m.primitives()), numbers(gas)) < 20 * kEpsilon<TestType>);
  CHECK(relative_error(numbers(m), numbers(Moments::of(gas))) < 20 * kEpsilon<TestType>);
}

TEST_CASE("A function is sampled at the midpoints, at its own rank", "[moments]") {
  const VelocityGrid grid = uneven_grid();
  const auto f =
      from_function(grid, [](double x, double y, double z) { return x * std::sin(y + 2 * z); }, {1e-12});
  const MatrixXd v = all_velocities(grid);
  CHECK(relative_error(entries(f), v.col(0).array() * (v.col(1) + 2 * v.col(2)).array().sin()) < 1e-13);
  CHECK(f.ranks() == Ranks{1, 2});
}

TEMPLATE_TEST_CASE("Marginals and the negative part are sums over the full array", "[moments]", double,
                   float) {
  using T = TestType;
  const VelocityGrid grid = uneven_grid();
  const Sizes n = grid.sizes();
  const TensorTrain<T> f = Random(41).train<T>(n, {3, 2});
  const VectorXd x = entries(f);
  for (int row = 0; row < 3; ++row) {
    for (const int column : {(row + 1) % 3, (row + 2) % 3}) {
      CAPTURE(row, column);
      MatrixXd plane = MatrixXd::Zero(n[row], n[column]);
      for (Index i = 0; i < x.size(); ++i) {
        const Sizes at{i % n[0], i / n[0] % n[1], i / (n[0] * n[1])};
        plane(at[row], at[column]) += x[i] * grid.axis(3 - row - column).spacing();
      }
      const VectorXd line = plane.rowwise().sum() * grid.axis(column).spacing();
      CHECK(relative_error(wide(marginal(f, grid, row, column)), plane) < 50 * kEpsilon<T>);
      CHECK(relative_error(wide(marginal(f, grid, row)), line) < 50 * kEpsilon<T>);
    }
  }
  CHECK_THAT(negative_part(f), WithinRel(-x.cwiseMin(0).sum() / x.cwiseAbs().sum(), 50 * kEpsilon<T>));
  CHECK(negative_part(maxwellian<T>(grid, {})) == 0);
  CHECK_THAT(negative_part(-1 * maxwellian<T>(grid, {}), 3), WithinRel(1.0, 1e-6));
}

TEMPLATE_TEST_CASE("Restoration reaches its target by a positive factor", "[moments]", double, float) {
  using T = TestType;
  const VelocityGrid grid({-7, 7, 19}, {-6, 7, 17}, {-7, 8, 22});
  MomentRestorer<T> restorer(grid);
  Random random(42);
  for (const double change : {0.0, 1e-9, 1e-4, 1e-2, 0.3}) {
    CAPTURE(change);
    TensorTrain<T> f =
        maxwellian<T>(grid, {1, {0.5, 0, -0.3}, 0.8}) + maxwellian<T>(grid, {0.4, {-1, 1, 1}, 1});
    const VectorXd before = entries(f);
    Primitives target = moments(f, grid).primitives();
    target.density *= 1 + change * random.uniform();
    target.velocity += change * random.matrix(3, 1);
    target.temperature *= 1 + change * random.uniform();
    restorer.restore(f, Moments::of(target));
    CHECK(relative_error(dense_moments(entries(f), grid), numbers(Moments::of(target))) < 30 * kEpsilon<T>);
    CHECK(relative_error(entries(f), before) < 3 * change + 30 * kEpsilon<T>);
    CHECK(negative_part(f) < 10 * kEpsilon<T>);
    CHECK(f.ranks() == Ranks{2, 2});
    CHECK(form_error(f, 0) < 30 * kEpsilon<T>);
  }

  TensorTrain<T> f = maxwellian<T>(grid, {});
  const VectorXd before = entries(f);
  CHECK_BREAKS_DOWN("restored", restorer.restore(f, Moments::of({1, {20, 0, 0}, 1})));
  CHECK_REFUSED("temperature", restorer.restore(f, {1, {2, 0, 0}, 1}));
  CHECK(relative_error(entries(f), before) == 0);
}

TEST_CASE("The force term adds the impulse to the momentum", "[moments]") {
  const Upwind order = GENERATE(Upwind::second, Upwind::third);
  const double sign = GENERATE(1.0, -1.0);
  const VelocityGrid grid({-10, 10, 35}, {-10, 11, 32}, {-11, 10, 38});
  const Primitives gas{2, {0.3, -0.2, 0.1}, 1};
  const Vector3 impulse = sign * Vector3(0.01, -0.02, 0.03);
  const TensorTrain<double> f = maxwellian(grid, gas);
  TermSum<double> sum;
  add_force(sum, f, grid, impulse, order);
  const Moments wanted{0, 2 * impulse, 2 * impulse.dot(gas.velocity)};
  CHECK(relative_error(numbers(moments(sum, grid)), numbers(wanted)) < 1e-11);
}

TEST_CASE("The transport term takes the upwind difference for each velocity", "[moments]") {
  const int axis = GENERATE(0, 1, 2);
  const Upwind order = GENERATE(Upwind::second, Upwind::third);
  const VelocityGrid grid = uneven_grid();
  Random random(43);
  std::array<TensorTrain<double>, 5> f;
  std::array<VectorXd, 5> x;
  for (int i = 0; i < 5; ++i) x[i] = entries(f[i] = random.train(grid.sizes(), {1 + i, 2}));
  const auto difference = [&](int wind) -> VectorXd {
    if (order == Upwind::second) return (3 * x[2] - 4 * x[2 - wind] + x[2 - 2 * wind]) / 2;
    return (2 * x[2 + wind] + 3 * x[2] - 6 * x[2 - wind] + x[2 - 2 * wind]) / 6;
  };
  const VectorXd v = all_velocities(grid).col(axis);
  const VectorXd term =
      v.cwiseMax(0).cwiseProduct(difference(1)) - v.cwiseMin(0).cwiseProduct(difference(-1));
  TermSum<double> sum;
  add_transport(sum, {&f[0], &f[1], &f[2], &f[3], &f[4]}, grid, axis, 0.1, order);
  CHECK(relative_error(numbers(moments(sum, grid)), dense_moments(-0.1 * term, grid)) < 1e-13);
}

TEST_CASE("Velocity grids and what lives on them refuse bad input", "[moments]") {
  const VelocityGrid grid = uneven_grid();
  const VelocityGrid other = VelocityGrid::cube(3, 9);
  TensorTrain<double> f = maxwellian(grid, {});
  TermSum<double> sum;
  CHECK_REFUSED("0 points", VelocityGrid::cube(6, 0));
  CHECK_REFUSED("spans", VelocityGrid::cube(-6, 8));
  CHECK_REFUSED("spans", VelocityGrid::cube(kNan, 8));
  CHECK_REFUSED("density", maxwellian(grid, {-1, {0, 0, 0}, 1}));
  CHECK_REFUSED("temperature", maxwellian(grid, {1, {0, 0, 0}, kInfinity}));
  CHECK_REFUSED("costly", from_function(VelocityGrid::cube(1, 4096), [](auto...) { return 1.0; }, {}));
  CHECK_REFUSED("points", moments(f, other));
  CHECK_REFUSED("points", MomentRestorer<double>(other).restore(f, Moments::of({})));
  CHECK_REFUSED("axis", marginal(f, grid, 3));
  CHECK_REFUSED("both axes", marginal(f, grid, 1, 1));
  CHECK_REFUSED("samples", negative_part(f, 0));
  CHECK_REFUSED("spans", gaussian({kNan, 1, 8}, 0, 1));
  CHECK_REFUSED("-3 points", gaussian({0, 1, -3}, 0, 1));
  CHECK_REFUSED("no bulk velocity", higher_moments(TensorTrain<>(grid.sizes()), grid));
  TensorTrain<> spoilt = f;
  spoilt.edit_core(1)(0, 0, 0) = kNan;
  CHECK_REFUSED("NaN", negative_part(spoilt));
  CHECK_REFUSED("NaN", MomentRestorer<>(grid).restore(spoilt, Moments::of({})));
  CHECK_REFUSED("force", add_force(sum, f, grid, {0, kNan, 0}));
  CHECK_REFUSED("null", add_transport(sum, {&f, &f, &f, &f, nullptr}, grid, 0, 0.1));
  CHECK_REFUSED("axis", add_transport(sum, {&f, &f, &f, &f, &f}, grid, 3, 0.1));
}
