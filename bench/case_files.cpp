// A case file of the driver simulate, in turns with the same problem in C++. An iteration is one step of
// each.

#include "cases.hpp"
#include "driver/running/plasma/plasma_setup.hpp"

namespace bench {
namespace {

/// Every kind of formula that is called in the time loop, on the small ranks and grids where it weighs most.
constexpr const char* kDrivenPlasma = R"toml(
[constants]
omega = 0.7
[space.x]
max = 16
cells = 32
lower = { kind = "absorbing", potential = "0.2*sin(omega*t)" }
upper = { kind = "diffuse", temperature = "1 + 0.1*sin(omega*t)" }
[field]
solver = "poisson"
external-E = ["0.01*sin(x - omega*t)", 0, 0]
[[species]]
name = "e"
charge = -1
grid = { max = 7, points = 32 }
source = [{ density = "0.05*exp(-(x - 8)^2)*(1 + cos(omega*t))" }]
[[species]]
name = "i"
mass = 4
charge = 1
grid = { max = 3.5, points = 32 }
maxwellian = [{ density = 1 }]
[[collisions]]
between = ["e", "i"]
operator = "dougherty"
frequency = "0.5 * n / T^1.5"
)toml";

/// With the time standing still at 1 unless `is_driven`.
driver::PlasmaSetup from_case_file(bool is_driven) {
  std::string text = kDrivenPlasma;
  for (std::size_t at = 0; !is_driven && (at = text.find("omega*t")) != std::string::npos;)
    text.erase(at + 5, 2);
  driver::Settings settings({{"t-end", "1"},
                             {"scheme", "rk4"},
                             {"transport", "hybrid"},
                             {"flux", "chang-cooper"},
                             {"rank", "3"},
                             {"threads", "1"},
                             {"dt"},
                             {"cfl"}});
  return driver::plasma_setup(driver::read_plasma_case(text, "case.toml", {}), settings);
}

driver::PlasmaSetup written_by_hand(bool is_driven) {
  using ttkin::Vector3;
  const auto phase = [is_driven](double t) { return 0.7 * (is_driven ? t : 1); };
  const auto electrode = ttkin::Boundary::absorbing().at_potential(
      [=](const Vector3&, double t) { return 0.2 * std::sin(phase(t)); });
  const auto heater = ttkin::Boundary::diffuse(1).varying([=](const Vector3&, double t) {
    return ttkin::Primitives{1, {0, 0, 0}, 1 + 0.1 * std::sin(phase(t))};
  });
  driver::PlasmaSetup setup{ttkin::SpaceGrid(ttkin::SpaceAxis{0, 16, 32, electrode, heater}),
                            {{"e", ttkin::VelocityGrid::cube(7, 32), 1, -1, {3, 3}},
                             {"i", ttkin::VelocityGrid::cube(3.5, 32), 4, 1, {3, 3}}},
                            {{{"e", "i"}}, ttkin::Field::poisson}};
  setup.species[0].sources = {[=](const Vector3& x, double t) {
    return ttkin::Gaussian::of(
        {0.05 * std::exp(-(x[0] - 8) * (x[0] - 8)) * (1 + std::cos(phase(t))), {0, 0, 0}, 1});
  }};
  setup.options.collisions[0].frequency_factor = [](const ttkin::LocalState& here) {
    return 0.5 * here.gas.density / (here.gas.temperature * std::sqrt(here.gas.temperature));
  };
  setup.options.external_electric_field = [=](const Vector3& x, double t) {
    return Vector3(0.01 * std::sin(x[0] - phase(t)), 0, 0);
  };
  setup.options.threads = 1;
  return setup;
}

void case_file(benchmark::State& state, bool is_driven) {
  const auto start = [](const driver::PlasmaSetup& setup) {
    ttkin::Plasma<double> run(setup.space, setup.species, setup.options);
    run.set_maxwellian([](std::size_t, const ttkin::Vector3&) { return ttkin::Primitives{}; });
    return run;
  };
  std::array runs{start(written_by_hand(is_driven)), start(from_case_file(is_driven))};
  take_turns(state, runs[0], runs[1]);
  if (!(std::abs(runs[1].electric_energy() / runs[0].electric_energy() - 1) < 1e-3))
    state.SkipWithError("the case file and the program solve different problems");
}

BENCHMARK_CAPTURE(case_file, steady, false)->Iterations(1500)->Repetitions(1);
BENCHMARK_CAPTURE(case_file, driven, true)->Iterations(1500)->Repetitions(1);

}  // namespace
}  // namespace bench
