#include <ttkin/linalg/combine.hpp>
#include <ttkin/linalg/conservative_thomas.hpp>
#include <ttkin/linalg/gram.hpp>
#include <ttkin/linalg/pointwise.hpp>
#include <ttkin/linalg/triangular.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// The kernels run over the padding, so each must leave it zero.
template <class T>
bool padding_is_zero(const Core<T>& core) {
  for (Index i = 0; i < core.count(); ++i) {
    const T* x = fibre(core, i);
    if (x[-2] != 0 || x[-1] != 0) return false;
    if (std::any_of(x + core.size(), x + length(core) + 2, [](T value) { return value != 0; })) return false;
  }
  return true;
}

}  // namespace

TEMPLATE_TEST_CASE("Products with a small matrix match dense products", "[kernels]", double, float) {
  using T = TestType;
  using detail::Update;
  Random random(1);
  for (int trial = 0; trial < 120; ++trial) {
    const Core<T> x = random.core<T>(1 + trial % 4, random.between(1, 90), 1 + trial % 13);
    const Index outputs = 1 + trial % 15;
    const auto update = static_cast<Update>(random.between(0, 1));
    const double kept = update == Update::assign ? 0 : 1;
    CAPTURE(trial, x.left(), x.size(), x.right(), outputs, kept);

    const Matrix<T> right = random.matrix<T>(x.right(), outputs);
    Core<T> y = random.core<T>(x.left(), x.size(), outputs);
    MatrixXd wanted = kept * tall(y) + product(tall(x), wide(right));
    detail::multiply_right<T>(x, detail::view_of(right), y, update);
    CHECK(relative_error(tall(y), wanted) < 10 * kEpsilon<T>);
    CHECK(padding_is_zero(y));

    const Matrix<T> left = random.matrix<T>(x.left(), outputs);
    y = random.core<T>(outputs, x.size(), x.right());
    wanted = kept * flat(y) + product(wide(left).transpose(), flat(x));
    detail::multiply_left<T>(detail::view_of(left).transposed(), x, y, update);
    CHECK(relative_error(flat(y), wanted) < 10 * kEpsilon<T>);
    CHECK(padding_is_zero(y));
  }
}

TEMPLATE_TEST_CASE("Triangular products in place match dense products", "[kernels]", double, float) {
  using T = TestType;
  Random random(25);
  for (Index n = 1; n <= 20; ++n) {
    const Core<T> x = random.core<T>(1 + n % 3, random.between(1, 50), n);
    const Matrix<T> m = random.matrix<T>(n, n);
    const Index kept = random.between(1, n);
    CAPTURE(n, kept);
    Core<T> y = x;
    detail::multiply_upper(by_right(y), detail::view_of(m));
    const MatrixXd upper = MatrixXd(wide(m)).triangularView<Eigen::Upper>();
    CHECK(relative_error(tall(y), product(tall(x), upper)) < 10 * kEpsilon<T>);

    y = x;
    const Matrix<T> trapezoid = m.template triangularView<Eigen::Lower>();
    detail::multiply_lower(by_right(y), detail::view_of(trapezoid).block(0, 0, n, kept));
    detail::keep_leading(y, y.left(), kept);
    const MatrixXd lower = MatrixXd(wide(m)).leftCols(kept).triangularView<Eigen::Lower>();
    CHECK(relative_error(tall(y), product(tall(x), lower)) < 10 * kEpsilon<T>);
    CHECK(padding_is_zero(y));
  }
}

TEMPLATE_TEST_CASE("Gram matrices match dense products", "[kernels]", double, float) {
  using T = TestType;
  Random random(2);
  detail::SmallMatrix<T> gram;
  for (Index rows = 1; rows <= 12; ++rows) {
    for (Index cols = 1; cols <= 12; ++cols) {
      const Index size = random.between(1, 50);
      const Index shared = random.between(1, 4);
      CAPTURE(rows, cols, size, shared);
      const auto check = [&](const MatrixXd& x, const MatrixXd& y) {
        REQUIRE((gram.rows() == rows && gram.cols() == cols));
        CHECK((wide(gram.matrix()) - product(x.transpose(), y)).norm() <
              4 * kEpsilon<T> * x.norm() * y.norm());
      };
      Core<T> x = random.core<T>(shared, size, rows);
      Core<T> y = random.core<T>(shared, size, cols);
      detail::gram_right<T>(x, y, gram);
      check(tall(x), tall(y));
      x = random.core<T>(rows, size, shared);
      y = random.core<T>(cols, size, shared);
      detail::gram_left<T>(x, y, gram);
      check(flat(x).transpose(), flat(y).transpose());
    }
  }
}

TEMPLATE_TEST_CASE("Operators along the fibres match their matrices", "[kernels]", double, float) {
  using T = TestType;
  const Index n = GENERATE(1, 2, 3, 8, 15, 16, 17, 37);
  CAPTURE(n);
  Random random(3);
  const Core<T> x = random.core<T>(2, n, 3);
  Core<T> y;
  const auto check = [&](const MatrixXd& matrix) {
    CHECK(relative_error(wide(y.matrix()), product(matrix, wide(x.matrix()))) < 10 * kEpsilon<T>);
    CHECK(padding_is_zero(y));
  };

  const Core<T> weights = random.core<T>(1, n, 1);
  detail::weigh_fibres<T>(fibre(weights, 0), x, y);
  MatrixXd matrix = VectorXd(tall(weights)).asDiagonal();
  check(matrix);

  detail::scale_fibres<T>(3, x, y, detail::Update::add);
  check(matrix += 3 * identity(n));

  const Tridiagonal<T> a = random.tridiagonal<T>(n);
  detail::Bands<T> bands;
  bands.assign(a, -2);
  bands.apply(x, y);
  check(matrix = -2 * dense_of(a));

  detail::convolve_fibres(std::array<T, 5>{1, 2, 3, 4, 5}, x, y, detail::Update::add);
  for (Index k = 0; k < n; ++k) {
    for (Index m = std::max<Index>(k - 2, 0); m < std::min(k + 3, n); ++m) matrix(k, m) += double(m - k + 3);
  }
  check(matrix);
}

TEMPLATE_TEST_CASE("One entry that is not finite is found anywhere", "[kernels]", double, float) {
  Core<TestType> x(2, 19, 2);
  x.matrix().setConstant(std::numeric_limits<TestType>::max());
  CHECK(detail::all_finite<TestType>(x));
  for (Index at = 0; at < 4 * 19; ++at) {
    Core<TestType> spoilt = x;
    spoilt.matrix()(at % 19, at / 19) = static_cast<TestType>(at % 2 == 0 ? kNan : -kInfinity);
    CHECK_FALSE(detail::all_finite<TestType>(spoilt));
  }
}

TEMPLATE_TEST_CASE("The conservative solver keeps the mass at any stiffness", "[kernels]", double, float) {
  using T = TestType;
  const Index n = GENERATE(1, 2, 3, 4, 16, 21);
  const T tau = GENERATE(T(0.5), T(1e18));
  CAPTURE(n, tau);
  Random random(4);
  const Tridiagonal<T> j = random.rates<T>(n);
  Core<T> x = random.core<T>(3, n, 4);
  x.matrix().array() += 2;
  const MatrixXd before = wide(x.matrix());

  VectorXd equilibrium = VectorXd::Ones(n);
  for (Index k = 1; k < n; ++k) equilibrium[k] = equilibrium[k - 1] * j.lower[k - 1] / j.upper[k - 1];
  const MatrixXd wanted = tau < 1 ? dense_solve(identity(n) - tau * dense_of(j), before)
                                  : product(equilibrium / equilibrium.sum(), before.colwise().sum());
  std::array<detail::ConservativeThomas<T>, 2> solvers;  // of unequal sizes
  REQUIRE(detail::ConservativeThomas<T>::factor(solvers, {random.rates<T>(19), j}, tau));
  solvers[1].solve(x, x);
  CHECK(relative_error(wide(x.matrix()), wanted) < 20 * kEpsilon<T>);
  CHECK(padding_is_zero(x));
}

#if defined(__SSE2__) || defined(__aarch64__)
TEST_CASE("Subnormal numbers are flushed only while the guard lives", "[kernels]") {
  volatile double smallest = std::numeric_limits<double>::min();
  volatile double half = 1;
  {
    const detail::FlushSubnormals flush;
    half = smallest / 2;
  }
  CHECK(half == 0);
  half = smallest / 2;
  CHECK(half > 0);
}
#endif
