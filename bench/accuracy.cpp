// Whole runs of the paper's second example to t = 0.1, with their errors. An iteration is one run.

#include <ttkin/solver/full_tensor.hpp>

#include "cases.hpp"
#include "heap.hpp"

namespace bench {
namespace {

using Profile = std::vector<ttkin::Primitives>;

/// The largest in n, u₁ or T.
double difference(const Profile& a, const Profile& b) {
  double largest = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    largest = std::max({largest, std::abs(a[j].density - b[j].density),
                        std::abs(a[j].velocity[0] - b[j].velocity[0]),
                        std::abs(a[j].temperature - b[j].temperature)});
  }
  return largest;
}

template <class Solver = Simulation>
Profile run_to_end(const Case& c, double* bytes = nullptr) {
  const double before = heap_bytes();
  auto solver = c.start<Solver>();
  solver.advance_to(0.1);
  if (bytes != nullptr) *bytes = heap_bytes() - before;
  return solver.primitives();
}

template <class Solver>
Profile time_run(benchmark::State& state, const Case& c) {
  Profile profile;
  double bytes = 0;
  for ([[maybe_unused]] auto _ : state) profile = run_to_end<Solver>(c, &bytes);
  state.counters["bytes"] = bytes;
  return profile;
}

void example_low_rank(benchmark::State& state) { time_run<Simulation>(state, inhomogeneous()); }

void example_full_tensor(benchmark::State& state) {
  time_run<ttkin::FullTensorSimulation<double>>(state, inhomogeneous());
}

/// All with restored moments, so that all tend to one limit.
Case with_steps(ttkin::Scheme scheme, Index steps) {
  Case c = inhomogeneous();
  c.nx = 32;
  c.nv = 48;
  c.options.rank = {7, 7};
  c.options.scheme = scheme;
  c.options.conservative = true;
  c.options.dt = 0.1 / static_cast<double>(steps);
  return c;
}

void error(benchmark::State& state, ttkin::Scheme scheme) {
  static const Profile limit = run_to_end(with_steps(ttkin::Scheme::ars3, 1280));
  state.counters["error"] =
      difference(limit, time_run<Simulation>(state, with_steps(scheme, state.range(0))));
}

BENCHMARK(example_low_rank);
BENCHMARK(example_full_tensor)->Iterations(1)->Repetitions(1);
BENCHMARK_CAPTURE(error, imex, ttkin::Scheme::imex)->Arg(40)->Arg(80)->Arg(160)->Arg(320);
BENCHMARK_CAPTURE(error, split, ttkin::Scheme::split)->Arg(40)->Arg(80)->Arg(160)->Arg(320);
BENCHMARK_CAPTURE(error, split2, ttkin::Scheme::split2)->Arg(40)->Arg(80)->Arg(160);
BENCHMARK_CAPTURE(error, ars2, ttkin::Scheme::ars2)->Arg(40)->Arg(80)->Arg(160);
BENCHMARK_CAPTURE(error, ars3, ttkin::Scheme::ars3)->Arg(40)->Arg(80)->Arg(160);

}  // namespace
}  // namespace bench
