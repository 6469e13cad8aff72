// Whole steps of a Simulation. An iteration is one step of all cells.

#include "cases.hpp"
#include "heap.hpp"

namespace bench {
namespace {

using ttkin::Scheme;

void time_steps(benchmark::State& state, const Case& c, int warm_up) {
  const double before = heap_bytes();
  Simulation simulation = c.start();
  for (int i = 0; i < warm_up; ++i) simulation.step();
  state.counters["bytes"] = heap_bytes() - before;
  for ([[maybe_unused]] auto _ : state) simulation.step();
  // Contractions of a middle core in 1D: four for each of the four neighbours, three for the cell's own term,
  // two for each of two QRs and half of one between them; and in imex, four for the projected operators and
  // one in the solve.
  const double contractions = c.options.scheme == Scheme::imex    ? 28.5
                              : c.options.scheme == Scheme::split ? 23.5
                                                                  : 0;
  const auto cells = static_cast<double>(simulation.space().cell_count());
  state.counters["cells"] = cells;
  state.counters["flops"] = cells * contractions * contraction_flops(c.nv, c.options.rank);
}

void add(const std::string& name, const Case& c, int warm_up = 2) {
  benchmark::RegisterBenchmark(name.c_str(), time_steps, c, warm_up)->UseRealTime();
}

void add_schemes(const std::string& name, const Case& base) {
  for (const Scheme scheme : {Scheme::imex, Scheme::split, Scheme::split2}) {
    add("step/" + name + "/" + ttkin::to_string(scheme),
        changed(base, [=](Case& c) { c.options.scheme = scheme; }));
  }
}

/// Named shape/N/r1/r2/KIND, on 16 cells.
void add_shape(Index n, ttkin::Ranks rank, bool cold = false) {
  Case c = inhomogeneous(cold ? 0.02 : 1);
  c.nx = 16;
  c.nv = n;
  c.options.rank = rank;
  c.options.flux = ttkin::Flux::chang_cooper;
  add(ttkin::detail::text("shape/", n, "/", rank.r1, "/", rank.r2, cold ? "/cold" : "/warm"), c);
}

void add_shapes() {
  for (Index r = 1; r <= 24; ++r) add_shape(128, {r, r});
  for (const ttkin::Ranks rank : {ttkin::Ranks{1, 8}, {8, 1}, {3, 7}, {7, 3}, {4, 16}, {16, 4}, {9, 24}})
    add_shape(128, rank);
  for (const Index n : {33, 50, 63, 97, 121, 129, 250}) add_shape(n, {5, 5});
  for (const Index n : {24, 48}) {
    for (const Index r : {1, 2, 3}) add_shape(n, {r, r});
  }
  for (const Index r : {1, 5, 8}) add_shape(128, {r, r}, true);
}

/// Counts as `share` what a step costs beyond one on the paper's grid. They take turns, and the small run
/// first gets its cells back into the cache.
void time_growth(benchmark::State& state, Index nx, Index nv) {
  const Case large = changed(landau(), [=](Case& c) { c.nx = nx, c.nv = nv, c.options.dt /= 10; });
  Simulation small = changed(large, [](Case& c) { c.nx = c.nv = 128; }).start();
  const double before = heap_bytes();
  Simulation run = large.start();
  for (int i = 0; i < 2; ++i) run.step();
  state.counters["bytes"] = heap_bytes() - before;
  std::array<double, 2> spent{};
  for ([[maybe_unused]] auto _ : state) {
    for (int i = 0; i < 2; ++i) small.step();
    for (int i = 0; i < 8; ++i) spent[0] += seconds_of_step(small) / 8;
    const double seconds = seconds_of_step(run);
    state.SetIterationTime(seconds);
    spent[1] += seconds;
  }
  state.counters["share"] = spent[1] / spent[0] - 1;
}

void add_scaling() {
  const auto add_growth = [](const std::string& name, Index nx, Index nv) {
    benchmark::RegisterBenchmark(name.c_str(), time_growth, nx, nv)
        ->UseManualTime()
        ->Iterations(25)
        ->Repetitions(1);
  };
  for (const Index n : {128, 256, 512, 1280, 4096}) add_growth("scaling/nv/" + std::to_string(n), 128, n);
  for (const Index n : {256, 512, 1280}) add_growth("scaling/nx/" + std::to_string(n), n, 128);
  add_growth("scaling/both/1280", 1280, 1280);
  for (const auto& [dimensions, n] : {std::pair{1, 64}, {2, 32}, {3, 8}, {3, 16}, {3, 32}}) {
    add(ttkin::detail::text("space/", dimensions, "/", n), plasma_box(dimensions, n), 1);
  }
}

void time_start(benchmark::State& state, const Case& c) {
  for ([[maybe_unused]] auto _ : state) benchmark::DoNotOptimize(c.start().time());
}

[[maybe_unused]] const bool steps_added = [] {
  benchmark::RegisterBenchmark("start/inhomogeneous", time_start, inhomogeneous());
  benchmark::RegisterBenchmark("start/landau", time_start, landau());
  add_schemes("inhomogeneous", inhomogeneous());
  add_schemes("landau", landau());
  add_schemes("two_stream", two_stream());
  add_shapes();
  add_scaling();
  return true;
}();

}  // namespace
}  // namespace bench
