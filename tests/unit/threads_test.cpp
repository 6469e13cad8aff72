// Also built alone, to run under ThreadSanitizer.

#include "support/runs.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("Threads take every index once, also if some never start", "[threads]") {
  const Index count = GENERATE(1, 2, 7, 100);
  detail::Runs runs(5);
  runs.divide(count);
  std::vector<int> taken(count);
  for (Index turn = 0, i = 0; (i = runs.take(turn % 7 == 0 ? 3 : 0)) >= 0; ++turn) ++taken.at(i);
  CHECK(taken == std::vector<int>(count, 1));
}

TEST_CASE("The number of threads changes no bit", "[threads]") {
  SimulationOptions options = options_for(
      GENERATE(Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars2, Scheme::rk4), {5, 4}, 2, 0);
  options.transport = options.scheme >= Scheme::ars2 ? Transport::hybrid : Transport::limited;
  SpaceGrid space = small_box(2);
  SECTION("at fixed rank, with a field and a force") {
    options.field = Field::poisson;
    options.force = wavy_force;
  }
  SECTION("at adaptive rank, between walls") {
    options.rank_tolerance = 1e-3;
    space = SpaceGrid({0, 6, 5, Boundary::specular(), Boundary::diffuse(1)}, space.axis(1));
  }
  const MatrixXd wanted = all_values(run_to(0.15, space, sound_velocities(), options));
  for (const int threads : {2, 3}) {
    options.threads = threads;
    CHECK(relative_error(all_values(run_to(0.15, space, sound_velocities(), options)), wanted) == 0);
  }
}

TEST_CASE("Steps that fail and are taken again do not depend on the threads", "[threads]") {
  SimulationOptions options = options_for(Scheme::split2, {3, 3}, 1, 0);
  options.eta_factor = [](const LocalState& here) {
    return here.position[0] > 2 && std::abs(here.time - 0.055) < 0.005 ? throw NumericalError("a trap") : 1;
  };
  const auto alone = run_to(0.2, small_box(1), sound_velocities(), options);
  REQUIRE(alone.step_counts().retaken > 0);
  options.threads = 3;
  const auto shared = run_to(0.2, small_box(1), sound_velocities(), options);
  CHECK(all_values(shared) == all_values(alone));
  CHECK(shared.effective_ranks() == alone.effective_ranks());
}
