// The kernels on one middle core, for arguments (N, r), beside this core's dgemm.

#include <Eigen/Eigenvalues>

#include "cases.hpp"
#include "lapack.hpp"

namespace bench {
namespace {

using namespace ttkin::detail;

struct Operands {
  Fibres<double> x, y, out;
  Eigen::MatrixXd small;

  Operands(benchmark::State& state, double contractions)
      : x(state.range(1), state.range(0), state.range(1)),
        y(x),
        small(Eigen::MatrixXd::Random(x.left(), x.left())) {
    x.matrix().setRandom();
    y.matrix().setRandom();
    state.counters["flops"] = contractions * contraction_flops(x.size(), {x.left(), x.right()});
  }
};

void dgemm(benchmark::State& state) {
  openblas_set_num_threads(1);
  const int n = 768;
  const double one = 1;
  const double zero = 0;
  const Eigen::MatrixXd a = Eigen::MatrixXd::Random(n, n);
  Eigen::MatrixXd c(n, n);
  for ([[maybe_unused]] auto _ : state)
    dgemm_("N", "N", &n, &n, &n, &one, a.data(), &n, a.data(), &n, &zero, c.data(), &n);
  state.counters["flops"] = 2.0 * n * n * n;
}

void kernel_combine(benchmark::State& state) {
  Operands o(state, 1);
  for ([[maybe_unused]] auto _ : state) {
    multiply_right(o.x, view_of(o.small).transposed(), o.out);
    benchmark::ClobberMemory();
  }
}

void kernel_gram(benchmark::State& state) {
  Operands o(state, 1);
  SmallMatrix<double> products;
  for ([[maybe_unused]] auto _ : state) {
    gram_right(o.x, o.y, products);
    benchmark::ClobberMemory();
  }
}

void kernel_fused(benchmark::State& state) {
  const Operands o(state, 2);
  FusedKernels<double> kernels;
  SmallMatrix<double> products;
  for ([[maybe_unused]] auto _ : state) {
    kernels.overlap(by_right(o.y), by_right(o.x), view_of(o.small).transposed(), nullptr, products);
    benchmark::ClobberMemory();
  }
}

/// Each Q is the next input.
void kernel_qr(benchmark::State& state) {
  Operands o(state, 2);
  ThinQr<double> qr;
  for ([[maybe_unused]] auto _ : state) {
    qr.factor_right(o.x);
  }
}

void kernel_sizes(benchmark::internal::Benchmark* b) {
  b->Args({64, 5})->Args({128, 5})->Args({128, 8})->Args({128, 16});
}

/// Over many matrices, so that branches cannot be learnt.
template <class Compute>
void time_schur(benchmark::State& state, const Compute& compute) {
  std::vector<Eigen::MatrixXd> matrices(256);
  for (Eigen::MatrixXd& m : matrices) m.setRandom(state.range(0), state.range(0));
  std::size_t next = 0;
  for ([[maybe_unused]] auto _ : state) compute(matrices[next++ % matrices.size()]);
}

void schur_ttkin(benchmark::State& state) {
  RealSchur<double> schur;
  time_schur(state, [&](const Eigen::MatrixXd& m) { schur.compute(view_of(m)); });
}

void schur_eigen(benchmark::State& state) {
  Eigen::RealSchur<Eigen::MatrixXd> schur(state.range(0));
  time_schur(state, [&](const Eigen::MatrixXd& m) { schur.compute(m); });
}

void poisson(benchmark::State& state) {
  const auto space = ttkin::SpaceGrid::periodic(1, state.range(0), 3);
  ttkin::PoissonSolver solver(space);
  const std::vector<double> density(space.cell_count(), 1);
  std::vector<ttkin::Vector3> field;
  for ([[maybe_unused]] auto _ : state) solver.solve(density, field);
  state.counters["cells"] = static_cast<double>(space.cell_count());
}

BENCHMARK(dgemm);
BENCHMARK(kernel_combine)->Apply(kernel_sizes);
BENCHMARK(kernel_gram)->Apply(kernel_sizes);
BENCHMARK(kernel_fused)->Apply(kernel_sizes);
BENCHMARK(kernel_qr)->Apply(kernel_sizes);
BENCHMARK(schur_ttkin)->Arg(5)->Arg(8);
BENCHMARK(schur_eigen)->Arg(5)->Arg(8);
BENCHMARK(poisson)->Arg(32);

}  // namespace
}  // namespace bench
