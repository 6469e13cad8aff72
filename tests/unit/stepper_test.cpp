#include <ttkin/integrators/stepper.hpp>
#include <ttkin/tt/algebra.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

MatrixXd leading_basis(const MatrixXd& m, Index rank) {
  return Eigen::JacobiSVD<MatrixXd>(m, Eigen::ComputeThinU).matrixU().leftCols(rank);
}

/// The paper's five substeps on full arrays, with the backward ones as printed. `increment` is Δt times the
/// explicit terms, and `stiff` is τJ. Each projection is onto the orthonormal columns of a matrix.
VectorXd dense_five_substeps(VectorXd f, const VectorXd& increment, const MatrixXd& stiff, const Sizes& n,
                             Ranks r) {
  const auto forward = [&](const MatrixXd& basis) {
    const MatrixXd projected = product(basis.transpose(), basis - product(stiff, basis));
    f = product(basis, dense_solve(projected, product(basis.transpose(), f + increment)));
  };
  const auto backward = [&](const MatrixXd& basis) {
    f = product(basis, product(basis.transpose(), f - increment - product(stiff, f)));
  };
  const auto unfolded = [&](Index rows) -> MatrixXd { return f.reshaped(rows, f.size() / rows); };
  const MatrixXd q23 = leading_basis(unfolded(n[0]).transpose(), r.r1);
  const MatrixXd q3 = leading_basis(unfolded(n[0] * n[1]).transpose(), r.r2);

  forward(kronecker(q23, identity(n[0])));
  const MatrixXd p1 = leading_basis(unfolded(n[0]), r.r1);
  backward(kronecker(q23, p1));
  forward(kronecker(q3, kronecker(identity(n[1]), p1)));
  const MatrixXd p12 = leading_basis(unfolded(n[0] * n[1]), r.r2);
  backward(kronecker(q3, p12));
  forward(kronecker(identity(n[2]), p12));
  return f;
}

/// A random step, as trains and as full arrays. Its terms are of every kind, on every axis, and of several
/// ranks.
template <class T>
struct RandomStep {
  RandomStep(const Sizes& n, Ranks ranks, Random random)
      : f(random.train<T>(n, ranks)),
        neighbours{random.train<T>(n, {1, 3}), random.train<T>(n, {4, 2})},
        j(random.operators<T>(n)) {
    sum.add(f);
    sum.add(neighbours[0], T(0.125));
    increment = 0.125 * entries(neighbours[0]);
    for (int d = 0; d < 3; ++d) {
      for (const TensorTrain<T>* g : {&neighbours[1], &f, &neighbours[0]}) {
        const Vector<T> weights = random.matrix<T>(n[d], 1) / 16;
        const Tridiagonal<T> matrix = random.tridiagonal<T>(n[d]);
        sum.add_along(*g, d, weights);
        sum.add_along(*g, d, matrix, T(-0.0625));
        const MatrixXd both = MatrixXd(VectorXd(wide(weights)).asDiagonal()) - dense_of(matrix) / 16;
        increment += product(along_axis(both, d, n), entries(*g));
      }
    }
  }

  TensorTrain<T> f;
  std::array<TensorTrain<T>, 2> neighbours;
  AxisOperators<T> j;
  TermSum<T> sum;
  VectorXd increment;
};

}  // namespace

TEMPLATE_TEST_CASE("A step equals the five substeps as the paper prints them", "[stepper]", double, float) {
  using T = TestType;
  Random random(30);
  Stepper<T> stepper;  // shared, so that it meets changing shapes
  for (int trial = 0; trial < 16; ++trial) {
    const Sizes n{random.between(5, 9), random.between(4, 5), random.between(4, 6)};
    const Ranks r{1 + trial % 4, 1 + trial / 4};
    const double tau = trial % 3 * 0.375;
    CAPTURE(n, r.r1, r.r2, tau);
    RandomStep<T> s(n, r, Random(trial));
    if (trial % 2 == 1) {
      for (int d = 0; d < 3; ++d) {  // skew enough for complex eigenvalues
        s.j[d].lower.array() += 2;
        s.j[d].upper.array() -= 3;
      }
    }
    TensorTrain<T> next;
    stepper.step(s.f, s.sum, s.j, tau, next);
    const VectorXd wanted = dense_five_substeps(entries(s.f), s.increment, tau * dense_of(s.j), n, r);
    CHECK(relative_error(entries(next), wanted) < 200 * kEpsilon<T>);
    CHECK(next.ranks() == r);
    CHECK(next.centre() == 0);
    CHECK(form_error(next, 0) < 50 * kEpsilon<T>);
  }
}

TEMPLATE_TEST_CASE("A split step is a sweep, then backward Euler on each axis", "[stepper]", double, float) {
  const Sizes n{7, 5, 6};
  const RandomStep<TestType> s(n, {3, 2}, Random(31));
  VectorXd wanted = dense_five_substeps(entries(s.f), s.increment, 0 * dense_of(s.j), n, {3, 2});
  for (int d = 0; d < 3; ++d) {
    wanted = dense_solve(along_axis(identity(n[d]) - 2 * dense_of(s.j[d]), d, n), wanted);
  }
  TensorTrain<TestType> next;
  Stepper<TestType>({Implicit::backward_euler}).step(s.f, s.sum, s.j, 2, next);
  CHECK(relative_error(entries(next), wanted) < 200 * kEpsilon<TestType>);
}

TEMPLATE_TEST_CASE("At full or adaptive rank a step solves the full system", "[stepper]", double, float) {
  using T = TestType;
  const bool adaptive = GENERATE(false, true);
  const Sizes n = GENERATE(Sizes{7, 4, 5}, Sizes{3, 9, 6}, Sizes{1, 5, 2}, Sizes{3, 1, 3});
  CAPTURE(adaptive, n);
  const RandomStep<T> s(n, adaptive ? Ranks{1, 1} : Ranks{n[0], n[2]}, Random(32));
  const MatrixXd system = identity(s.increment.size()) - 3 * dense_of(s.j);
  TensorTrain<T> next;
  const StepReport report =
      Stepper<T>({Implicit::projected, adaptive ? 1e-14 : 0}).step(s.f, s.sum, s.j, 3, next);
  CHECK(relative_error(entries(next), dense_solve(system, entries(s.f) + s.increment)) < 300 * kEpsilon<T>);
  CHECK_FALSE(report.rank_capped);
}

TEST_CASE("At full rank a sweep adds its terms, however long the fibres", "[stepper]") {
  const Sizes n{3, GENERATE(40, 2501, 5003), 2};  // products kept; computed again; also prefetched
  Random random(33);
  const auto f = random.train<double>(n, {3, 2});
  const auto g = random.train<double>(n, {4, 3});
  TermSum<double> sum;
  sum.add(f);
  sum.add(g, 0.5);
  TensorTrain<double> next;
  Stepper<double>().step(f, sum, {}, 0, next);
  CHECK(relative_error(entries(next), entries(f) + 0.5 * entries(g)) < 1e-13);
}

TEST_CASE("A step reports when the cap on its ranks binds", "[stepper]") {
  const RandomStep<double> s({7, 4, 5}, {1, 1}, Random(33));
  TensorTrain<double> next;
  CHECK(Stepper<double>({Implicit::projected, 1e-8, {3, 2}}).step(s.f, s.sum, s.j, 1, next).rank_capped);
  CHECK(next.ranks() == Ranks{3, 2});
}

TEST_CASE("Each implicit method converges to the exponential at its order", "[stepper]") {
  const auto method = GENERATE(std::pair{Implicit::projected, 1}, std::pair{Implicit::backward_euler, 1},
                               std::pair{Implicit::sdirk2, 2});
  CAPTURE(method.first);
  const RandomStep<double> s({6, 4, 5}, {3, 2}, Random(34));
  const auto run = [&](int steps) {
    Stepper<double> stepper({method.first});
    TensorTrain<double> f = s.f;
    for (int i = 0; i < steps; ++i) stepper.relax(f, s.j, 0.25 / steps);
    return entries(f);
  };
  CHECK_THAT(observed_order(32, run), WithinAbs(method.second, 0.05));

  const MatrixXd j = dense_of(s.j);
  VectorXd exact = entries(s.f);
  VectorXd term = exact;
  for (int power = 1; power < 30; ++power) exact += term = product(j, term) * (0.25 / power);
  CHECK(relative_error(run(128), exact) < 2 * std::pow(128.0, -method.second));
}

TEST_CASE("A step may write to any of its inputs", "[stepper]") {
  const Implicit method = GENERATE(Implicit::projected, Implicit::backward_euler, Implicit::sdirk2);
  const double tolerance = GENERATE(0.0, 1e-3);
  const bool onto_f = GENERATE(true, false);
  RandomStep<double> s({7, 4, 5}, {3, 2}, Random(35));
  Stepper<double> stepper({method, tolerance});
  TensorTrain<double> apart;
  stepper.step(s.f, s.sum, s.j, 1, apart);
  TensorTrain<double>& input = onto_f ? s.f : s.neighbours[1];
  stepper.step(s.f, s.sum, s.j, 1, input);
  CHECK(relative_error(entries(input), entries(apart)) == 0);
}

TEST_CASE("A step that throws leaves its output alone, and the stepper usable", "[stepper]") {
  const Implicit method = GENERATE(Implicit::projected, Implicit::backward_euler);
  const double tolerance = GENERATE(0.0, 1e-3);
  CAPTURE(method, tolerance);
  const RandomStep<double> s({7, 4, 5}, {3, 2}, Random(36));
  Stepper<double> stepper({method, tolerance});
  TensorTrain<double> next;
  stepper.step(s.f, s.sum, s.j, 1, next);
  const VectorXd before = entries(next);

  for (int d = 0; d < 3; ++d) {
    CAPTURE(d);
    AxisOperators<double> spoilt = s.j;
    spoilt[d].diagonal[1] = kNan;
    CHECK_THROWS_AS(stepper.step(s.f, s.sum, spoilt, 1, next), Error);
    CHECK_THROWS_AS(stepper.relax(next, spoilt, 1), Error);

    TensorTrain<double> infinite = s.f;
    infinite.edit_core(d)(0, 1, 0) = kInfinity;
    TermSum<double> sum;
    sum.add(infinite);
    CHECK_THROWS_AS(stepper.step(s.f, sum, s.j, 1, next), Error);
  }
  CHECK(relative_error(entries(next), before) == 0);
  stepper.step(s.f, s.sum, s.j, 1, next);
  CHECK(relative_error(entries(next), before) == 0);
}

TEST_CASE("Steps and sums refuse bad input", "[stepper]") {
  RandomStep<double> s({7, 4, 5}, {3, 2}, Random(37));
  const RandomStep<double> other({7, 5, 4}, {3, 2}, Random(38));
  Stepper<double> stepper;
  TensorTrain<double> next;
  CHECK_REFUSED("tolerance", Stepper<double>({Implicit::backward_euler, -1}));
  CHECK_REFUSED("rank", Stepper<double>({Implicit::backward_euler, 1e-3, {0, 1}}));
  CHECK_REFUSED("tau", stepper.step(s.f, s.sum, s.j, -1, next));
  CHECK_REFUSED("tau", stepper.relax(s.f, s.j, kNan));
  CHECK_REFUSED("empty", stepper.relax(next, s.j, 1));
  CHECK_REFUSED("no terms", stepper.step(s.f, {}, s.j, 1, next));
  CHECK_REFUSED("points", stepper.step(s.f, other.sum, s.j, 1, next));
  CHECK_REFUSED("tridiagonal", stepper.step(s.f, s.sum, other.j, 1, next));
  CHECK_NOTHROW(stepper.step(s.f, s.sum, {}, 0, next));

  CHECK_REFUSED("factor", s.sum.add(s.f, kNan));
  CHECK_REFUSED("axis", s.sum.add_along(s.f, 3, s.j[0]));
  CHECK_REFUSED("tridiagonal", s.sum.add_along(s.f, 1, s.j[0]));
  Tridiagonal<double> spoilt = s.j[0];
  spoilt.upper[0] = kNan;
  CHECK_REFUSED("NaN", s.sum.add_along(s.f, 0, spoilt));
  CHECK_REFUSED("below 1", Stepper<>({Implicit::projected, 1}));
  CHECK_REFUSED("weights", s.sum.add_along(s.f, 1, VectorXd(VectorXd::Ones(5))));
  CHECK_REFUSED("NaN", s.sum.add_along(s.f, 1, VectorXd(VectorXd::Constant(4, kNan))));

  s.j[1].lower[0] = -1;
  CHECK_REFUSED("off-diagonals", Stepper<double>({Implicit::backward_euler}).relax(s.f, s.j, 1));
  s.neighbours[0] = s.f;
  CHECK_REFUSED("changed its ranks", stepper.step(s.f, s.sum, s.j, 1, next));
}
