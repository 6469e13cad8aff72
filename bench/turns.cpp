// What one option costs beside another. An iteration is one step of each of two runs.

#include <ttkin/solver/stepping/engine.hpp>

#include "cases.hpp"

namespace bench {
namespace {

using ttkin::Scheme;

void time_in_turns(benchmark::State& state, const Case& first, const Case& second) {
  std::array runs{first.start(), second.start()};
  take_turns(state, runs[0], runs[1]);
}

void add_turns(const std::string& name, const Case& first, const Case& second, int steps = 100) {
  benchmark::RegisterBenchmark(name.c_str(), time_in_turns, first, second)->Iterations(steps)->Repetitions(1);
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

void add_options(const std::string& name, const Case& base) {
  add_turns("restoration/" + name, base, changed(base, [](Case& c) { c.options.conservative = true; }));
  for (const Scheme scheme : {Scheme::rk4, Scheme::ars2, Scheme::ars3}) {
    add_turns("method/" + name + "/" + ttkin::to_string(scheme),
              with_method(base, Scheme::split2, ttkin::Transport::limited),
              with_method(base, scheme, ttkin::Transport::hybrid));
  }
  for (const Index rank : {Index{1}, base.options.rank.r1}) {
    const Case fixed = changed(base, [=](Case& c) { c.options.rank = {rank, rank}; });
    benchmark::RegisterBenchmark(ttkin::detail::text("rank_watch/", name, "/", rank).c_str(), time_rank_watch,
                                 fixed)
        ->Iterations(200)
        ->Repetitions(1);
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
  const auto on_two = [](Case& c) { c.options.threads = 2; };
  add_turns("threads/fixed", landau(), changed(landau(), on_two), 1500);
  add_turns("threads/adaptive", uneven, changed(uneven, on_two), 300);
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

/// A Plasma's step beyond that of a Simulation without a magnetic field, both with rk4 and hybrid.
void time_plasma(benchmark::State& state, const Case& given, bool maxwell, const ttkin::Vector3& magnetic) {
  Case c = with_method(given, Scheme::rk4, ttkin::Transport::hybrid);
  c.options.dt = given.options.dt;
  Simulation plain = c.start();
  ttkin::Plasma<double> other = as_plasma(c, maxwell ? ttkin::Field::maxwell : c.options.field, magnetic);
  take_turns(state, plain, other);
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

[[maybe_unused]] const bool turns_added = [] {
  for (const auto& [name, c] :
       {std::pair{"inhomogeneous", inhomogeneous()}, {"landau", landau()}, {"two_stream", two_stream()}}) {
    add_options(name, c);
    add_plasmas(name, c);
  }
  add_threads();
  return true;
}();

}  // namespace
}  // namespace bench
