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

/// Bartels–Stewart.
void matrix_sylvester_lapack(benchmark::State& state) {
  openblas_set_num_threads(1);
  const Equation& e = equation();
  const MatrixXd dense = e.l.dense();
  MatrixXd x;
  for ([[maybe_unused]] auto _ : state) {
    MatrixXd a = dense;
    MatrixXd b = e.h;
    const MatrixXd u = lapack_schur(a);
    const MatrixXd v = lapack_schur(b);
    x = u.transpose() * e.matrix_rhs * v;
    const int plus = 1;
    double scale = 1;
    int info = 0;
    dtrsyl_("N", "N", &plus, &Equation::n, &Equation::r, a.data(), &Equation::n, b.data(), &Equation::r,
            x.data(), &Equation::n, &scale, &info);
    x = u * x * v.transpose() / scale;
  }
  require_agreement(state, x, e.solve_matrix());
}

/// With the r² fibres interleaved, the half-bandwidth is r². Only dgbsv is timed.
void tensor_sylvester_lapack(benchmark::State& state) {
  openblas_set_num_threads(1);
  const Equation& e = equation();
  const int r = Equation::r;
  const int band = r * r;
  const int size = band * Equation::n;
  const int height = 3 * band + 1;
  MatrixXd bands = MatrixXd::Zero(height, size);
  const auto entry = [&](int i, int j) -> double& { return bands(2 * band + i - j, j); };
  for (int i = 0; i < size; ++i) {
    const int k = i / band;
    const int a = i % r;
    const int b = i % band / r;
    entry(i, i) += e.l.diagonal[k];
    if (k > 0) entry(i, i - band) = e.l.lower[k - 1];
    if (k + 1 < Equation::n) entry(i, i + band) = e.l.upper[k];
    for (int c = 0; c < r; ++c) {
      entry(i, i + c - a) += e.g(a, c);
      entry(i, i + r * (c - b)) += e.h(b, c);
    }
  }
  std::vector<int> pivots(size);
  MatrixXd factors;
  MatrixXd x;
  for ([[maybe_unused]] auto _ : state) {
    state.PauseTiming();
    factors = bands;
    x = e.tensor_rhs.transpose();
    state.ResumeTiming();
    const int one = 1;
    int info = 0;
    dgbsv_(&size, &band, &band, &one, factors.data(), &height, pivots.data(), x.data(), &size, &info);
  }
  require_agreement(state, x.transpose(), e.solve_tensor());
}

BENCHMARK(matrix_sylvester_ttkin);
BENCHMARK(matrix_sylvester_lapack);
BENCHMARK(tensor_sylvester_ttkin);
BENCHMARK(tensor_sylvester_lapack);

}  // namespace
}  // namespace bench
