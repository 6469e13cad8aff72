#include <ttkin/linalg/sylvester.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// Solves with a random right-hand side, and returns the residual in the Kronecker form of the equation, in
/// rounding units of |A| |x|.
template <class T>
double sylvester_residual(const MatrixXd& g, const Tridiagonal<T>& l, const MatrixXd& h, Random& random) {
  const Matrix<T> r = random.matrix<T>(l.size(), g.rows() * h.rows());
  const MatrixXd x = wide(solve_tensor_sylvester<T>(g.cast<T>(), l, h.cast<T>(), r)).reshaped();
  const MatrixXd a = kronecker_sum(dense_of(l), wide(g.cast<T>()), wide(h.cast<T>()));
  const double size = a.cwiseAbs().rowwise().sum().maxCoeff();
  return (product(a, x) - wide(r).reshaped()).norm() / (kEpsilon<T> * size * x.norm());
}

template <class T>
Tridiagonal<T> constant_bands(Index n, T lower, T diagonal, T upper) {
  return {Vector<T>::Constant(n - 1, lower), Vector<T>::Constant(n, diagonal),
          Vector<T>::Constant(n - 1, upper)};
}

/// Small matrices that each trouble some way of solving. No two have eigenvalues that sum to below −1.
std::vector<MatrixXd> awkward_matrices(double epsilon) {
  const MatrixXd jordan{{1, 1, 0}, {0, 1, 1}, {0, 0, 1}};
  const MatrixXd pair{{0.5, -2}, {1, 0.25}};
  return {MatrixXd{{0.0}},
          pair,
          MatrixXd{{0, -1}, {1, 0}},
          jordan.transpose(),
          Random(9).turned(jordan),
          MatrixXd{{1, epsilon}, {-epsilon, 1}},
          MatrixXd{{1, 1}, {-2 * epsilon, 1}},
          MatrixXd{{1, -2 * epsilon}, {1, 1}},
          MatrixXd{{1, -epsilon * epsilon}, {1, 1}},
          MatrixXd{{1, 1}, {-1e-3, 1}},
          MatrixXd{{0, 0, 0.5}, {0.5, 0, 0}, {0, 0.5, 0}},
          Random(10).turned(kronecker(identity(2), pair) + kronecker(jordan.block(0, 1, 2, 2), identity(2)))};
}

}  // namespace

TEMPLATE_TEST_CASE("A tridiagonal matrix multiplies as its dense form does", "[sylvester]", double, float) {
  Random random(11);
  const Index n = GENERATE(1, 2, 7);
  const auto a = random.tridiagonal<TestType>(n);
  const auto x = random.matrix<TestType>(n, 3);
  CHECK(relative_error(wide(a.dense()), dense_of(a)) == 0);
  CHECK(relative_error(dense_of(a.transposed()), dense_of(a).transpose()) == 0);
  CHECK(relative_error(wide(a * x), product(dense_of(a), wide(x))) < 4 * kEpsilon<TestType>);
}

TEMPLATE_TEST_CASE("The solvers match dense Kronecker solves", "[sylvester]", double, float) {
  using T = TestType;
  Random random(12);
  for (int trial = 0; trial < 40; ++trial) {
    const Index n = 1 + trial % 11;
    const Index r1 = random.between(1, 5);
    const Index r2 = random.between(1, 4);
    CAPTURE(trial, n, r1, r2);
    const Tridiagonal<T> l = random.tridiagonal<T>(n, 6);
    const Matrix<T> g = random.matrix<T>(r1, r1);
    const Matrix<T> h = random.matrix<T>(r2, r2);
    const MatrixXd none = MatrixXd::Zero(1, 1);
    const auto check = [](const Matrix<T>& x, const MatrixXd& a, const Matrix<T>& r) {
      const MatrixXd wanted = dense_solve(a, wide(r).reshaped()).reshaped(r.rows(), r.cols());
      CHECK(relative_error(wide(x), wanted) < 50 * kEpsilon<T>);
    };
    Matrix<T> r = random.matrix<T>(n, r1 * r2);
    check(solve_tensor_sylvester(g, l, h, r), kronecker_sum(dense_of(l), wide(g), wide(h)), r);
    r = random.matrix<T>(n, r2);
    check(solve_sylvester(l, h, r), kronecker_sum(dense_of(l), wide(h).transpose(), none), r);
    check(solve_tridiagonal(l, r), kronecker(identity(r2), dense_of(l)), r);
    r = random.matrix<T>(r1, n);
    check(solve_sylvester(g, l, r), kronecker_sum(wide(g), dense_of(l).transpose(), none), r);
  }
}

TEMPLATE_TEST_CASE("Complex pairs and defective matrices are solved on either side", "[sylvester]", double,
                   float) {
  Random random(13);
  const std::vector<MatrixXd> matrices = awkward_matrices(kEpsilon<TestType>);
  for (const Index n : {1, 2, 7}) {
    for (std::size_t i = 0; i < matrices.size(); ++i) {
      for (std::size_t j = 0; j < matrices.size(); ++j) {
        CAPTURE(n, i, j);
        CHECK(sylvester_residual(matrices[i], random.tridiagonal<TestType>(n, 4), matrices[j], random) < 30);
      }
    }
  }
}

TEMPLATE_TEST_CASE("Indefinite equations are solved with a small residual", "[sylvester]", double, float) {
  Random random(14);
  int solved = 0;
  for (int trial = 0; trial < 300; ++trial) {
    CAPTURE(trial);
    const MatrixXd g = random.matrix(1 + trial % 3, 1 + trial % 3);
    const MatrixXd h = random.matrix(1 + trial % 4, 1 + trial % 4);
    const auto l = random.tridiagonal<TestType>(random.between(1, 12));
    double residual = 0;
    if (message_of<NumericalError>([&] { residual = sylvester_residual(g, l, h, random); }).empty()) ++solved;
    CHECK(residual < 100);
  }
  CHECK(solved >= 290);  // a few are singular to single precision
}

TEMPLATE_TEST_CASE("Zero and tiny leading pivots do no harm", "[sylvester]", double, float) {
  using T = TestType;
  const Index n = GENERATE(2, 4, 10);
  const T pivot = GENERATE(T(0), T(1e-30), T(kEpsilon<T>), T(1e-4), T(0.04));
  CAPTURE(n, pivot);
  Random random(15);
  const Tridiagonal<T> l = constant_bands<T>(n, 1, pivot, T(0.75));
  const MatrixXd none = MatrixXd::Zero(1, 1);
  const MatrixXd slow_turn{{0, 1e-6}, {-1e-6, 0}};
  CHECK(sylvester_residual(none, l, none, random) < 30);
  CHECK(sylvester_residual(MatrixXd{{1, 1}, {0, 5}}, l, MatrixXd{{-1.0}}, random) < 30);
  CHECK(sylvester_residual(slow_turn, l, none, random) < 30);
  CHECK(sylvester_residual(MatrixXd{{0, 1}, {-1, 0}}, l, MatrixXd{{0, -2}, {0.5, 0}}, random) < 30);
}

TEMPLATE_TEST_CASE("The scale of an equation does not matter", "[sylvester]", double, float) {
  using T = TestType;
  const T huge = std::numeric_limits<T>::max() / 64;
  const T tiny = std::numeric_limits<T>::min() * 1024;
  Random random(16);
  const Tridiagonal<T> l = random.tridiagonal<T>(9, 5);
  const Matrix<T> g = random.matrix<T>(3, 3);
  const Matrix<T> h{{0, 1}, {-1, 0}};
  const Matrix<T> r = random.matrix<T>(9, 6);
  const auto solve = [&](T a, T b) {
    return wide(solve_tensor_sylvester<T>(a * g, {a * l.lower, a * l.diagonal, a * l.upper}, a * h, b * r));
  };
  for (const auto& [a, b] : {std::pair{huge, huge}, {tiny, tiny}, {1, huge}, {1, tiny}, {tiny, 1}}) {
    CAPTURE(a, b);
    CHECK(relative_error(solve(a, b) * (double{a} / b), solve(1, 1)) < 50 * kEpsilon<T>);
  }
  CHECK(solve(1, 0).isZero(0));
  CHECK_BREAKS_DOWN("overflows", solve(tiny, huge));
}

TEMPLATE_TEST_CASE("A singular equation throws whatever its right-hand side", "[sylvester]", double, float) {
  using T = TestType;
  Random random(17);
  const auto check = [&](const char* kind, const MatrixXd& g, const Tridiagonal<T>& l, const MatrixXd& h) {
    CAPTURE(kind, l.size());
    const MatrixXd any = random.matrix(l.size() * g.rows() * h.rows(), 1);
    for (const MatrixXd& r : {any, MatrixXd(0 * any), product(kronecker_sum(dense_of(l), g, h), any)}) {
      const Matrix<T> shaped = r.reshaped(l.size(), g.rows() * h.rows()).template cast<T>();
      CHECK_BREAKS_DOWN("singular", solve_tensor_sylvester<T>(g.cast<T>(), l, h.cast<T>(), shaped));
    }
  };
  const MatrixXd none = MatrixXd::Zero(1, 1);
  const MatrixXd turn{{0, 1}, {-1, 0}};
  const MatrixXd spread = Eigen::Vector3d(1, 2, 3).asDiagonal();
  check("a complex pair of L", turn, constant_bands<T>(2, 1, 0, -1), none);
  for (const Index n : {1, 2, 3, 8, 33, 200}) {
    const double lowest = 2 - 2 * std::cos(kPi / static_cast<double>(n + 1));
    check("zero", none, Tridiagonal<T>::zero(n), none);
    check("columns that sum to zero", none, random.rates<T>(n), none);
    check("a rounded eigenvalue", MatrixXd{{-lowest}}, constant_bands<T>(n, -1, 2, -1), none);
    if (n > 33) continue;
    check("two complex pairs", turn, random.rates<T>(n), MatrixXd{{0, 2}, {-0.5, 0}});
    check("hidden eigenvalues", random.turned(spread), random.rates<T>(n), random.turned(-spread));
    check("a defective matrix", random.turned(MatrixXd{{0, 1}, {0, 0}}), random.rates<T>(n), none);
  }
}

TEMPLATE_TEST_CASE("A stiff but well-posed equation is solved", "[sylvester]", double, float) {
  using T = TestType;
  Random random(18);
  SECTION("an implicit diffusion step") {
    const Index n = GENERATE(8, 64, 4096);
    const T tau = static_cast<T>(1e-3 / kEpsilon<T>);
    CAPTURE(n);
    Tridiagonal<T> l = constant_bands<T>(n, -tau, 1 + 2 * tau, -tau);
    l.diagonal[0] = l.diagonal[n - 1] = 1 + tau;
    const Matrix<T> ones = Matrix<T>::Ones(n, 2);
    const Matrix<T> x = solve_sylvester(l, Matrix<T>{{1, 1}, {-1, 3}}, ones);
    CHECK(relative_error(wide(x), MatrixXd{{5. / 9, 1. / 9}}.replicate(n, 1)) < 1e-2);
  }
  SECTION("rows of very different sizes") {
    Tridiagonal<T> l = random.tridiagonal<T>(12, 4);
    const Matrix<T> x = random.matrix<T>(12, 1);
    for (Index k = 0; k < 12; ++k) l.diagonal[k] *= static_cast<T>(std::pow(30.0, static_cast<double>(k)));
    CHECK(relative_error(wide(solve_tridiagonal(l, l * x)), wide(x)) < 20 * kEpsilon<T>);
  }
  SECTION("a small matrix with eigenvalues far apart") {
    const MatrixXd g{{1, 1}, {0, 1e-3 / kEpsilon<T>}};
    CHECK(sylvester_residual(g, random.tridiagonal<T>(9, 4), MatrixXd{{0, 1}, {-1, 0}}, random) < 30);
  }
}

TEST_CASE("The solvers refuse mismatched shapes and NaN", "[sylvester]") {
  Tridiagonal<double> l = Random(19).tridiagonal(4, 4);
  const MatrixXd b = identity(2);
  const MatrixXd r = MatrixXd::Ones(4, 2);
  CHECK_REFUSED("square", solve_sylvester(l, MatrixXd::Ones(2, 3), r));
  CHECK_REFUSED("square", solve_sylvester(l, MatrixXd(0, 0), MatrixXd(4, 0)));
  CHECK_REFUSED("right-hand side", solve_sylvester(l, identity(3), r));
  CHECK_REFUSED("tridiagonal", solve_sylvester(b, l, r));
  CHECK_REFUSED("tridiagonal", solve_tridiagonal(l, b));
  CHECK_REFUSED("tridiagonal", solve_tridiagonal(Tridiagonal<double>{}, MatrixXd(0, 1)));
  CHECK_REFUSED("tridiagonal", solve_tridiagonal(Tridiagonal<double>{l.diagonal, l.diagonal, l.upper}, r));
  CHECK_REFUSED("size 0", Tridiagonal<double>::zero(0));
  CHECK_REFUSED("NaN", solve_sylvester(l, kNan * b, r));
  CHECK_REFUSED("NaN", solve_sylvester(l, b, kInfinity * r));
  l.upper[2] = kNan;
  CHECK_REFUSED("NaN", solve_sylvester(l, b, r));
}
