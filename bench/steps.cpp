// Whole steps of a Simulation. An iteration is one step of all cells.

#include <chrono>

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

template <class Change>
Case changed(Case c, const Change& change) {
  change(c);
  return c;
}

double seconds_of_step(ttkin::KineticRun<double>& run) {
  const auto start = std::chrono::steady_clock::now();
  run.step();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// What the second case costs beyond the first, for equal simulated time. Such differences can be smaller
/// than a shared machine's noise, so the two runs take turns step by step.
void time_in_turns(benchmark::State& state, const Case& first, const Case& second) {
  std::array runs{first.start(), second.start()};
  std::array<double, 2> spent{};
  for ([[maybe_unused]] auto _ : state) {
    for (int i = 0; i < 2; ++i) spent[i] += seconds_of_step(runs[i]);
  }
  state.counters["share"] = (spent[1] / runs[1].time()) / (spent[0] / runs[0].time()) - 1;
}

void add_turns(const std::string& name, const Case& first, const Case& second) {
  benchmark::RegisterBenchmark(name.c_str(), time_in_turns, first, second)->Iterations(100)->Repetitions(1);
}

/// The steps that watch the rank are the dearest. Their excess over the median step is the watch's cost.
void time_rank_watch(benchmark::State& state, const Case& c) {
  Simulation run = c.start();
  for (int i = 0; i < 3; ++i) run.step();
  std::vector<double> watching, plain;
  const ttkin::detail::Problem& problem = ttkin::detail::engine_of(run).problem();
  const ttkin::detail::RankWatch<double> watch(problem, problem.species[0]);
  for ([[maybe_unused]] auto _ : state) {
    auto& kind = watch.looks_at(run.steps()) ? watching : plain;
    kind.push_back(seconds_of_step(run));
  }
  const auto median = [](std::vector<double>& times) {
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
  };
  state.counters["share"] = (median(watching) / median(plain) - 1) * static_cast<double>(watching.size()) /
                            static_cast<double>(state.iterations());
}

/// At its default Courant number.
Case with_method(Case c, Scheme scheme, ttkin::Transport transport) {
  c.options.scheme = scheme;
  c.options.transport = transport;
  c.options.flux = ttkin::Flux::chang_cooper;
  c.options.dt = 0;
  return c;
}

void add_schemes(const std::string& name, const Case& base) {
  add("step/" + name + "/imex", base);
  add_turns("restoration/" + name, base, changed(base, [](Case& c) { c.options.conservative = true; }));
  for (const Scheme scheme : {Scheme::ars2, Scheme::ars3}) {
    add_turns("method/" + name + "/" + ttkin::to_string(scheme),
              with_method(base, Scheme::split2, ttkin::Transport::limited),
              with_method(base, scheme, ttkin::Transport::weno5));
  }
  for (const Index rank : {Index{1}, base.options.rank.r1}) {
    benchmark::RegisterBenchmark(ttkin::detail::text("rank_watch/", name, "/", rank).c_str(), time_rank_watch,
                                 changed(base,
                                         [=](Case& c) {
                                           c.options.rank = {rank, rank};
                                         }))
        ->Iterations(200)
        ->Repetitions(1);
  }
  for (const Scheme scheme : {Scheme::split, Scheme::split2}) {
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
  for (const Index r : {1, 5, 8}) add_shape(128, {r, r}, true);
}

void add_scaling() {
  for (const Index n : {128, 256, 512, 1280, 4096}) {
    add("scaling/nv/" + std::to_string(n), changed(landau(), [=](Case& c) { c.nv = n; }));
  }
  for (const Index n : {128, 256, 512, 1280}) {
    add("scaling/nx/" + std::to_string(n), changed(landau(), [=](Case& c) { c.nx = n, c.options.dt /= 10; }));
  }
  for (const auto& [dimensions, n] : {std::pair{1, 64}, {2, 32}, {3, 8}, {3, 16}, {3, 32}}) {
    Case c = landau();
    c.dimensions = dimensions;
    c.nx = n;
    c.nv = 64;
    c.options.field = ttkin::Field::poisson;
    add(ttkin::detail::text("space/", dimensions, "/", n), c, 1);
  }
}

/// With adaptive ranks, a narrow hot spot gives a few cells high ranks and leaves the rest at 1.
void add_threads() {
  Case uneven = inhomogeneous();
  uneven.nx = 256;
  uneven.options.dt /= 4;
  uneven.options.rank = {16, 16};
  uneven.options.rank_tolerance = 1e-8;
  uneven.initial = [](const ttkin::VelocityGrid& grid, const ttkin::Vector3& x) {
    const double bump = std::exp(-std::pow((x[0] - 0.25) / 0.03, 2));
    return ttkin::maxwellian(grid, {1, {0, 0.3 * bump, 0}, 0.7 + 0.3 * bump});
  };
  for (const int threads : {1, 2}) {
    const auto on_threads = [=](Case& c) { c.options.threads = threads; };
    add("threads/fixed/" + std::to_string(threads), changed(landau(), on_threads));
    // The ranks keep growing, so both must take the same steps.
    benchmark::RegisterBenchmark(("threads/adaptive/" + std::to_string(threads)).c_str(), time_steps,
                                 changed(uneven, on_threads), 10)
        ->UseRealTime()
        ->Iterations(10);
  }
}

/// The case's gas as one species of a Plasma.
ttkin::Plasma<double> as_plasma(const Case& c, ttkin::Field field, const ttkin::Vector3& magnetic) {
  const auto velocity = ttkin::VelocityGrid::cube(c.vmax, c.nv);
  ttkin::PlasmaOptions options{{{"e", "e", ttkin::CollisionOperator::dougherty, c.options.eta}}, field};
  options.dt = c.options.dt;
  options.threads = 1;
  options.light_speed = 10;
  if (field == ttkin::Field::maxwell) {
    options.starting_magnetic_field = [=](const ttkin::Vector3&) { return magnetic; };
  } else if (!magnetic.isZero(0)) {
    options.external_magnetic_field = [=](const ttkin::Vector3&, double) { return magnetic; };
  }
  ttkin::Plasma<double> run(ttkin::SpaceGrid::periodic(c.length, c.nx),
                            {{"e", velocity, 1, -1, c.options.rank}}, options);
  run.set_distribution([&](std::size_t, const ttkin::Vector3& x) { return c.initial(velocity, x); });
  return run;
}

/// A Plasma's step beyond that of a Simulation without a magnetic field, both with ars2 and weno5.
void time_plasma(benchmark::State& state, const Case& given, bool maxwell, const ttkin::Vector3& magnetic) {
  Case c = with_method(given, Scheme::ars2, ttkin::Transport::weno5);
  c.options.dt = given.options.dt;
  Simulation plain = c.start();
  ttkin::Plasma<double> other = as_plasma(c, maxwell ? ttkin::Field::maxwell : c.options.field, magnetic);
  std::array<double, 2> spent{};
  for ([[maybe_unused]] auto _ : state)
    spent = {spent[0] + seconds_of_step(plain), spent[1] + seconds_of_step(other)};
  state.counters["share"] = spent[1] / spent[0] - 1;
}

void add_plasmas(const std::string& name, const Case& c) {
  const auto add_one = [&](const char* what, bool maxwell, const ttkin::Vector3& magnetic) {
    benchmark::RegisterBenchmark(("plasma/" + name + "/" + what).c_str(), time_plasma, c, maxwell, magnetic)
        ->Iterations(30)
        ->Repetitions(1);
  };
  add_one("none", false, {0, 0, 0});
  add_one("aligned", false, {0, 0, 0.3});
  add_one("oblique", false, {0.1, -0.2, 0.3});
  add_one("maxwell", true, {0.1, -0.2, 0.3});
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
  add_plasmas("inhomogeneous", inhomogeneous());
  add_plasmas("landau", landau());
  add_plasmas("two_stream", two_stream());
  add_shapes();
  add_scaling();
  add_threads();
  return true;
}();

}  // namespace
}  // namespace bench
