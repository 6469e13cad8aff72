#include <ttkin/linalg/real_schur.hpp>
#include <ttkin/linalg/thin_qr.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// Each column must be met relative to its own size.
template <class T>
void check_factors(const MatrixXd& x, const MatrixXd& q, const MatrixXd& r) {
  REQUIRE(q.cols() == std::min(x.rows(), x.cols()));
  CHECK(orthonormality_error(q) < 20 * kEpsilon<T>);
  CHECK(r.isUpperTriangular(0));
  double worst = 0;
  for (Index j = 0; j < x.cols(); ++j)
    worst = std::max(worst, relative_error(product(q, r.col(j)), x.col(j)));
  CHECK(worst < 30 * kEpsilon<T>);
}

/// Factorises m from both sides, with its rows cut into `segments` fibres.
template <class T>
void check_qr(const MatrixXd& m, Index segments) {
  const Index size = m.rows() / segments;
  Core<T> right(segments, size, m.cols());
  Core<T> left(m.cols(), size, segments);
  for (Index j = 0; j < m.cols(); ++j) {
    for (Index i = 0; i < m.rows(); ++i) {
      right(i % segments, i / segments, j) = left(j, i % size, i / size) = static_cast<T>(m(i, j));
    }
  }
  const MatrixXd x = tall(right);
  detail::ThinQr<T> qr;
  qr.factor_right(right);
  check_factors<T>(x, tall(right), wide(qr.r().matrix()));
  qr.factor_left(left);
  check_factors<T>(x, flat(left).transpose(), wide(qr.r().matrix()));
}

MatrixXd dense_view(detail::SmallView<double> view) {
  return MatrixXd::NullaryExpr(view.rows, view.cols, [view](Index i, Index j) { return view(i, j); });
}
MatrixXd dense_view(detail::SmallView<float> view) {
  return MatrixXd::NullaryExpr(view.rows, view.cols, [view](Index i, Index j) { return double{view(i, j)}; });
}

/// Zero below the subdiagonal, and each block is [a b; c a] with bc < 0.
bool is_standard_schur_form(const MatrixXd& w) {
  const Index n = w.rows();
  if (n > 1 && !w.bottomLeftCorner(n - 1, n - 1).isUpperTriangular(0)) return false;
  for (Index i = 0; i + 1 < n; ++i) {
    if (w(i + 1, i) == 0) continue;
    if (w(i, i) != w(i + 1, i + 1) || w(i, i + 1) == 0 || (w(i, i + 1) > 0) == (w(i + 1, i) > 0))
      return false;
    if (i + 2 < n && w(i + 2, i + 1) != 0) return false;
  }
  return true;
}

template <class T>
void check_schur(detail::RealSchur<T>& schur, const char* kind, const MatrixXd& matrix) {
  CAPTURE(kind, matrix.rows());
  const Matrix<T>& a = matrix.cast<T>();
  schur.compute(detail::view_of(a));
  const MatrixXd u = dense_view(schur.u());
  const MatrixXd w = dense_view(schur.w());
  const double tolerance = (30 + 5 * static_cast<double>(a.rows())) * kEpsilon<T>;
  CHECK(orthonormality_error(u) < tolerance);
  CHECK(relative_error(product(u, product(w, u.transpose())), wide(a)) < tolerance);
  CHECK(is_standard_schur_form(w));
}

}  // namespace

TEMPLATE_TEST_CASE("Thin QR factorises any shape", "[qr]", double, float) {
  Random random(5);
  for (int trial = 0; trial < 80; ++trial) {
    const Index segments = random.between(1, 4);
    const Index rows = segments * random.between(1, trial % 2 == 0 ? 3 : 40);
    const Index cols = random.between(1, 14);
    CAPTURE(trial, segments, rows, cols);
    check_qr<TestType>(random.matrix(rows, cols), segments);
  }
}

TEMPLATE_TEST_CASE("Thin QR stays orthonormal on degenerate columns", "[qr]", double, float) {
  using T = TestType;
  const Index segments = GENERATE(1, 3);
  Random random(6);
  MatrixXd m = random.matrix(21, 6);
  const double huge = std::numeric_limits<T>::max() / 1e3;
  const double tiny = std::numeric_limits<T>::min() / kEpsilon<T> * 1e3;

  SECTION("all zero") { m.setZero(); }
  SECTION("zero columns first, between and last") { m.col(0) = m.col(3) = m.col(5) = VectorXd::Zero(21); }
  SECTION("equal columns") { m.setOnes(); }
  SECTION("rank two") { m = product(m.leftCols(2), random.matrix(2, 6)); }
  SECTION("already triangular") { m = MatrixXd(m.triangularView<Eigen::Upper>()); }
  SECTION("all tiny") { m *= tiny; }
  SECTION("all huge") { m *= huge; }
  SECTION("tiny and huge columns side by side") {
    for (const int j : {0, 4}) m.col(j) *= tiny;
    for (const int j : {1, 3}) m.col(j) *= huge;
  }
  SECTION("a large column before a huge one") {
    m.col(0) *= std::pow(huge, 0.2);
    m.col(1) *= huge;
  }
  SECTION("a small column before a tiny one") {
    m.col(0) *= std::pow(tiny, 0.25);
    m.col(1) *= tiny;
  }
  check_qr<T>(m, segments);
}

TEMPLATE_TEST_CASE("Thin QR keeps empty tails empty, also in its spare columns", "[qr]", double, float) {
  using T = TestType;
  Random random(24);
  for (const Index first : {20, 37, 58}) {
    Core<T> x(1, 96, 5);
    x.matrix().middleRows(first, 16) = product(random.matrix(16, 2), random.matrix(2, 5)).cast<T>();
    detail::ThinQr<T>().factor_right(x);
    CHECK(tall(x).topRows(first - 8).isZero(0));
    CHECK(tall(x).bottomRows(96 - first - 24).isZero(0));
  }
}

TEMPLATE_TEST_CASE("The real Schur form is found for hard matrices", "[schur]", double, float) {
  using T = TestType;
  Random random(7);
  detail::RealSchur<T> schur;  // shared, so that it meets rising and falling sizes
  for (const Index n : {4, 1, 2, 3, 30, 5, 6, 8, 17, 9, 12}) {
    const MatrixXd general = random.matrix(n, n);
    check_schur(schur, "general", general);
    check_schur(schur, "symmetric", general + general.transpose());
    check_schur(schur, "skew", general - general.transpose());
    check_schur(schur, "zero", MatrixXd::Zero(n, n));
    check_schur(schur, "rank one", MatrixXd::Ones(n, n));
    check_schur(schur, "huge", general * (std::numeric_limits<T>::max() / 1e3));
    check_schur(schur, "tiny", general * (std::numeric_limits<T>::min() / kEpsilon<T>));
    check_schur(schur, "identity up to rounding", random.turned(identity(n)));

    MatrixXd shift = MatrixXd::Zero(n, n);
    for (Index i = 1; i < n; ++i) shift(i, i - 1) = 1;
    check_schur(schur, "nilpotent", shift);
    check_schur(schur, "Jordan block", 2 * identity(n) + shift);
    check_schur(schur, "turned Jordan block", random.turned(2 * identity(n) + shift));
    check_schur(schur, "skew tridiagonal", shift - shift.transpose());
    shift(0, n - 1) = 1;
    check_schur(schur, "cycle", shift);
    for (Index i = 1; i < n; ++i) shift.col(i).swap(shift.col(random.between(0, i)));
    check_schur(schur, "permutation", shift);

    const MatrixXd rotation{{1, -2}, {2, 1}};
    const Index pairs = (n + 1) / 2;
    check_schur(schur, "repeated complex pairs", random.turned(kronecker(identity(pairs), rotation)));
    check_schur(schur, "repeated real pairs", random.turned(kronecker(identity(pairs), rotation.cwiseAbs())));
  }
}

TEMPLATE_TEST_CASE("The real Schur form is found for small integer matrices", "[schur]", double, float) {
  Random random(8);
  detail::RealSchur<TestType> schur;
  for (int trial = 0; trial < 1500; ++trial) {
    const Index n = 2 + trial % 5;
    const MatrixXd m = random.matrix(n, n).array().round();
    CAPTURE(trial);
    check_schur(schur, "integers", m);
    check_schur(schur, "nearly integers", m + std::pow(0.1, trial % 17) * random.matrix(n, n));
  }
}

TEST_CASE("A Schur form of NaN is an error", "[schur]") {
  MatrixXd m = identity(3);
  m(2, 0) = kNan;
  CHECK_BREAKS_DOWN("not finite", detail::RealSchur<double>().compute(detail::view_of(m)));
}
