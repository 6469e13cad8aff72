// The public Sylvester solvers, with their checks and allocations, beside LAPACK on the same equations.

#include "cases.hpp"
#include "lapack.hpp"

namespace bench {
namespace {

using Eigen::MatrixXd;

/// L is I − τJ for the Fokker–Planck operator; the small matrices have complex pairs.
struct Equation {
  static constexpr int n = 512;
  static constexpr int r = 5;
  ttkin::Tridiagonal<double> l = ttkin::fokker_planck(ttkin::VelocityGrid::cube(8, n), {})[0];
  MatrixXd g = MatrixXd::Random(r, r) + 2 * MatrixXd::Identity(r, r);
  MatrixXd h = MatrixXd::Random(r, r) + 2 * MatrixXd::Identity(r, r);
  MatrixXd matrix_rhs = MatrixXd::Random(n, r);
  MatrixXd tensor_rhs = MatrixXd::Random(n, Index{r} * r);

  Equation() { l = {-0.01 * l.lower, 1 - 0.01 * l.diagonal.array(), -0.01 * l.upper}; }

  MatrixXd solve_matrix() const { return ttkin::solve_sylvester(l, h, matrix_rhs); }
  MatrixXd solve_tensor() const { return ttkin::solve_tensor_sylvester(g, l, h, tensor_rhs); }
};

const Equation& equation() {
  static const Equation shared;
  return shared;
}

void require_agreement(benchmark::State& state, const MatrixXd& lapack, const MatrixXd& ttkin) {
  if (!((lapack - ttkin).norm() < 1e-10 * ttkin.norm())) state.SkipWithError("LAPACK and ttkin disagree");
}

/// Overwrites a with its Schur form, and returns the vectors.
MatrixXd lapack_schur(MatrixXd& a) {
  const int n = static_cast<int>(a.rows());
  const int work_size = 128 * n;
  MatrixXd u(n, n);
  MatrixXd eigenvalues(n, 2);
  std::vector<double> work(work_size);
  int selected = 0;
  int info = 0;
  dgees_("V", "N", nullptr, &n, a.data(), &n, &selected, &eigenvalues(0, 0), &eigenvalues(0, 1), u.data(), &n,
         work.data(), &work_size, nullptr, &info);
  return u;
}

void matrix_sylvester_ttkin(benchmark::State& state) {
  for ([[maybe_unused]] auto _ : state) benchmark::DoNotOptimize(equation().solve_matrix());
}

void tensor_sylvester_ttkin(benchmark::State& state) {
  for ([[maybe_unused]] auto _ : state) benchmark::DoNotOptimize(equation().solve_tensor());
}

/// (L + shift) x = b in place. LAPACK overwrites the bands, so they are copied.
template <class Scalar, class Routine>
void lapack_shifted_solve(const Routine& gtsv, const ttkin::Tridiagonal<double>& l, Scalar shift, Scalar* b) {
  static Eigen::Matrix<Scalar, Equation::n, 3> bands;
  bands.col(0).head(Equation::n - 1) = l.lower.cast<Scalar>();
  bands.col(1) = l.diagonal.cast<Scalar>().array() + shift;
  bands.col(2).head(Equation::n - 1) = l.upper.cast<Scalar>();
  const int one = 1;
  int info = 0;
  gtsv(&Equation::n, &one, &bands(0, 0), &bands(0, 1), &bands(0, 2), b, &Equation::n, &info);
}

/// L X + X B = R by the real Schur form of B, with one tridiagonal solve for each eigenvalue or complex pair.
MatrixXd lapack_sylvester(const ttkin::Tridiagonal<double>& l, MatrixXd b, const MatrixXd& rhs) {
  const MatrixXd u = lapack_schur(b);
  MatrixXd x = rhs * u;
  Eigen::VectorXcd pair(Equation::n);
  for (Index j = 0, width = 0; j < b.cols(); j += width) {
    width = j + 1 < b.cols() && b(j + 1, j) != 0 ? 2 : 1;
    for (Index k = j; k < j + width; ++k) x.col(k).noalias() -= x.leftCols(j) * b.col(k).head(j);
    if (width == 1) {
      lapack_shifted_solve(dgtsv_, l, b(j, j), &x(0, j));
      continue;
    }
    const double scale = std::sqrt(-b(j + 1, j) / b(j, j + 1));
    pair.real() = x.col(j);
    pair.imag() = scale * x.col(j + 1);
    lapack_shifted_solve(zgtsv_, l, std::complex(b(j, j), scale * b(j, j + 1)), pair.data());
    x.col(j) = pair.real();
    x.col(j + 1) = pair.imag() / scale;
  }
  return x * u.transpose();
}

void matrix_sylvester_lapack(benchmark::State& state) {
  openblas_set_num_threads(1);
  const Equation& e = equation();
  MatrixXd x;
  for ([[maybe_unused]] auto _ : state) x = lapack_sylvester(e.l, e.h, e.matrix_rhs);
  require_agreement(state, x, e.solve_matrix());
}

/// The same, with the Kronecker sum of G and H as B.
void tensor_sylvester_lapack(benchmark::State& state) {
  openblas_set_num_threads(1);
  const Equation& e = equation();
  const Index r = Equation::r;
  MatrixXd sum = MatrixXd::Zero(r * r, r * r);
  for (Index b = 0; b < r; ++b) {
    sum.block(r * b, r * b, r, r) += e.g.transpose();
    for (Index c = 0; c < r; ++c) sum.block(r * c, r * b, r, r).diagonal().array() += e.h(b, c);
  }
  MatrixXd x;
  for ([[maybe_unused]] auto _ : state) x = lapack_sylvester(e.l, sum, e.tensor_rhs);
  require_agreement(state, x, e.solve_tensor());
}

BENCHMARK(matrix_sylvester_ttkin);
BENCHMARK(matrix_sylvester_lapack);
BENCHMARK(tensor_sylvester_ttkin);
BENCHMARK(tensor_sylvester_lapack);

}  // namespace
}  // namespace bench
