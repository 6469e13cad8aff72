// The quasineutral field's share of a step, in two dimensions on a density that varies fourfold.

#include <benchmark/benchmark.h>

#include <chrono>
#include <ttkin/solver/stepping/engine.hpp>
#include <ttkin/ttkin.hpp>

namespace {

/// Steps and solves are taken in turns. A step of rk4 has four solves.
void quasineutral_share(benchmark::State& state) {
  using Clock = std::chrono::steady_clock;
  const auto species = [](const char* name, double mass, double charge) {
    return ttkin::Species{name, ttkin::VelocityGrid::cube(6.5 / std::sqrt(mass), 24), mass, charge, {24, 24},
                          1e-6};
  };
  ttkin::PlasmaOptions options;
  options.field = ttkin::Field::quasineutral;
  options.epsilon0 = 1e-12;
  options.threads = 1;
  ttkin::Plasma<double> plasma(ttkin::SpaceGrid::periodic(2 * EIGEN_PI, state.range(0), 2),
                               {species("e", 1, -1), species("i", 25, 1)}, options);
  plasma.set_maxwellian([](std::size_t, const ttkin::Vector3& x) {
    return ttkin::Primitives{(1 + 0.6 * std::cos(x[0])) * (1 + 0.01 * std::cos(x[0] + x[1]))};
  });
  const auto& engine = ttkin::detail::engine_of(plasma);
  std::chrono::duration<double> stepping{}, solving{};
  for ([[maybe_unused]] auto iteration : state) {
    const Clock::time_point begun = Clock::now();
    plasma.step();
    stepping += Clock::now() - begun;
    ttkin::detail::FieldState field = engine.state().level.field;
    const Clock::time_point copied = Clock::now();
    engine.field().end_stage(field, plasma.time(), true);
    solving += Clock::now() - copied;
  }
  state.counters["share"] = 4 * solving / stepping;
}

BENCHMARK(quasineutral_share)->Arg(16)->Arg(64)->Iterations(8)->Unit(benchmark::kMillisecond);

}  // namespace
