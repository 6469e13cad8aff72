// An executable of its own, because it counts every allocation of the process. Eigen calls malloc directly
// and operator new ends there too, so it is the C functions that are counted.

#include <ttkin/integrators/stepper.hpp>

#include <atomic>
#include <cerrno>
#include <cstdlib>

#include "support/coulomb.hpp"
#include "support/random.hpp"

#if defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define TTKIN_SANITIZER_ALLOCATES
#endif
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define TTKIN_SANITIZER_ALLOCATES
#endif

#if defined(TTKIN_SANITIZER_ALLOCATES) || defined(__GLIBC__)

using namespace ttkin;
using namespace support;

namespace {

std::atomic<long> allocations{0};

template <class Action>
long allocations_in(const Action& action) {
  const long before = allocations;
  action();
  return allocations - before;
}

/// The first of two processes, whose twin has the same cells. MPI's own allocations are not the library's.
class Twins final : public detail::Communicator {
 public:
  int size() const override { return 2; }
  SpaceGrid::Coordinates blocks(const SpaceGrid& /*space*/) const override { return {2, 1, 1}; }
  void gather_on_all(const double* mine, const int* counts, const int* starts, double* all) override {
    for (int process = 0; process < 2; ++process) std::copy_n(mine, counts[process], all + starts[process]);
  }
  void begin_exchange(const std::vector<detail::Parcel>& outgoing,
                      std::vector<detail::Parcel>& incoming) override {
    incoming = outgoing;
  }
};

}  // namespace

// These names are the C library's.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
#ifdef TTKIN_SANITIZER_ALLOCATES
void __sanitizer_malloc_hook(const volatile void* /*block*/, std::size_t /*size*/) { ++allocations; }
#else
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return ++allocations, __libc_calloc(count, size);
}
void* realloc(void* block, std::size_t size) noexcept { return ++allocations, __libc_realloc(block, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++allocations, __libc_memalign(alignment, size);
}
int posix_memalign(void** block, std::size_t alignment, std::size_t size) noexcept {
  *block = aligned_alloc(alignment, size);
  return *block == nullptr ? ENOMEM : 0;
}
#endif
}
// NOLINTEND(bugprone-reserved-identifier)

TEST_CASE("The counter sees Eigen's, the standard library's and aligned allocations", "[allocation]") {
  static VectorXd vector;
  static std::vector<double> list;
  static Core<double> core;
  CHECK(allocations_in([] { vector.setOnes(100); }) == 1);
  CHECK(allocations_in([] { list.resize(100); }) == 1);
  CHECK(allocations_in([] { core = Core<double>(2, 3, 4); }) == 1);
}

TEST_CASE("A stepper allocates nothing after its first steps", "[allocation]") {
  Stepper<double> stepper({GENERATE(Implicit::projected, Implicit::backward_euler, Implicit::sdirk2)});
  const VelocityGrid grid = sound_velocities();
  TensorTrain<double> f = padded(maxwellian(grid, {}), {5, 3});
  const TensorTrain<double> source = maxwellian(grid, {0.1, {1, -1, 0.5}, 0.7});
  const VectorXd weights = grid.axis(1).points() / 100;
  AxisOperators<double> j;
  TermSum<double> sum;
  MomentRestorer<double> restorer(grid);
  const auto ten_steps = [&] {
    for (int i = 0; i < 10; ++i) {
      set_fokker_planck(grid, {1, {0.02 * i, 0, 0}, 1}, Flux::central, j);
      sum.clear();
      sum.add(f);
      sum.add_along(source, 1, weights);
      sum.add_along(source, 2, j[2], 0.01);
      add_force(sum, f, grid, {0.01, 0, -0.01});
      stepper.step(f, sum, j, 0.1, f);
      stepper.relax(f, j, 0.1);
      restorer.restore(f, Moments::of({}));
    }
  };
  CHECK(allocations_in(ten_steps) > 0);
  CHECK(allocations_in(ten_steps) == 0);
}

TEST_CASE("A simulation at fixed rank allocates nothing after its first steps", "[allocation]") {
  SimulationOptions options = options_for(
      GENERATE(Scheme::imex, Scheme::split, Scheme::split2, Scheme::ars2, Scheme::rk4), {5, 3}, 1, 0);
  options.threads = GENERATE(1, 2);
  options.cfl = 0.05;
  options.conservative = true;
  SpaceGrid space = small_box(1);
  Processes processes;
  SECTION("on two processes, with Poisson's equation") {
    options.field = Field::poisson;
    processes = detail::ProcessesAccess::of(std::make_shared<Twins>());
  }
  SECTION("plain") { options.conservative = false; }
  SECTION("with Ampere's law") { options.field = Field::ampere; }
  SECTION("with Poisson's equation and a force, in 3D") {
    options.field = Field::poisson;
    options.force = wavy_force;
    space = SpaceGrid({0, 2 * kPi, 7}, {0, 2 * kPi, 2}, {0, 2 * kPi, 3});
  }
  SECTION("with every boundary, and the limiter") {
    options.transport = Transport::limited;
    space = SpaceGrid({0, 6, 5, Boundary::inflow({}), Boundary::outflow()},
                      {0, 6, 4, Boundary::specular(), Boundary::diffuse(1)});
  }
  SECTION("with collisions in some cells only") {
    options.transport = Transport::limited;
    options.eta_factor = [](const LocalState& here) { return here.position[0] > 3 ? 1 : 0; };
    space = SpaceGrid(SpaceAxis{0, 6, 8, Boundary::diffuse(1), Boundary::specular()});
  }
  if (options.scheme >= Scheme::ars2) options.transport = Transport::hybrid;
  CAPTURE(to_string(options.scheme), options.threads);
  Simulation<> run(space, sound_velocities(), options, processes);
  run.set_maxwellian(wavy_gas);
  const auto steps = [&](int count) {
    return allocations_in([&] {
      for (int i = 0; i < count; ++i) run.step();
    });
  };
  CHECK(steps(4) > 0);
  // Threads take cells as they come free, so one may meet its first cell of some kind late.
  long steady = steps(12);
  for (int retry = 0; retry < 20 && steady > 0 && options.threads > 1; ++retry) steady = steps(12);
  CHECK(steady == 0);
  for (const Warning& warning : run.warnings()) FAIL_CHECK("a warning allocates: " << warning.message);
}

TEST_CASE("A plasma allocates nothing after its first steps, with any field", "[allocation]") {
  PlasmaOptions options = with_field(GENERATE(Field::quasineutral, Field::poisson, Field::maxwell), 1);
  options.light_speed = 8;
  const bool has_boltzmann = GENERATE(false, true) && options.field != Field::maxwell;
  const Boundary side = options.field == Field::quasineutral ? Boundary::sheath()
                        : options.field == Field::poisson    ? Boundary::absorbing().floating()
                                                             : Boundary::specular();
  std::vector<SpaceAxis> axes{{0, 2, 8, side, side}};
  axes.resize(GENERATE(1, 2), {0, 1, 4});
  options.collisions = {{"i", "gas", CollisionOperator::dougherty, 1}};
  Plasma<> plasma(SpaceGrid(axes),
                  {has_boltzmann ? boltzmann_electrons() : species("e", 1, -1, 3, 16, 6),
                   species("i", 4, 1, 3, 16, 6), uniform(SpeciesModel::fixed, "gas", 4, 0)},
                  options);
  plasma.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  CAPTURE(to_string(options.field), has_boltzmann, axes.size());
  for (int i = 0; i < 4; ++i) plasma.step();
  const std::size_t warnings = plasma.warnings().size();
  CHECK(allocations_in([&] {
          for (int i = 0; i < 8; ++i) plasma.step();
        }) == 0);
  CHECK(plasma.warnings().size() == warnings);
}

TEST_CASE("Openings, open sides and the check for a steady state allocate nothing", "[allocation]") {
  PlasmaOptions options = with_field(Field::maxwell, 1);
  options.light_speed = 8;
  const auto wave = [](const Vector3&, double time) { return Vector3(0, 1e-3 * std::sin(time), 0); };
  const SpaceGrid space({SpaceAxis{0, 2, 8, Boundary::pressure(1, 1).open_to_light(wave),
                                   Boundary::diffuse(1).accommodating(0.5).open_to_light()}});
  Plasma<> plasma(space, {species("gas", 1, 0, 3, 16, 6)}, options);
  plasma.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  const auto twenty_steps = [&] {
    for (int i = 0; i < 20; ++i) {
      plasma.step();
      plasma.check_steady(1e-3);
    }
  };
  twenty_steps();
  CHECK(allocations_in(twenty_steps) == 0);
}

TEST_CASE("Coulomb collisions allocate nothing after their first steps", "[allocation]") {
  PlasmaOptions options = three_pairs(0.02, GENERATE(0.1, 100.0));
  options.coulomb.method = GENERATE(CoulombMethod::automatic, CoulombMethod::grid);
  const Index points = options.coulomb.method == CoulombMethod::grid ? 14 : 24;
  options.collisions.push_back(coulomb("i", "dust"));
  options.collisions.push_back({"e", "dust", CollisionOperator::dougherty, 1});
  Plasma<> plasma(SpaceGrid::periodic(2 * kPi, 3),
                  {species("e", 1, 0, 3, points, 6.5), species("i", 4, 0, 3, points, 6.5),
                   uniform(SpeciesModel::fixed, "dust", 40, 0)},
                  options);
  plasma.set_maxwellian([](std::size_t, const Vector3& x) {
    return Primitives{1, {0, 0.2 * std::sin(x[0]), 0}};
  });
  CAPTURE(points, options.collisions[0].frequency);
  const auto steps = [&](int count) {
    return allocations_in([&] {
      for (int i = 0; i < count; ++i) plasma.step(100);
    });
  };
  CHECK(steps(4) > 0);
  // A workspace grows when the gas first needs a higher degree, or its coefficients a higher rank.
  long steady = steps(4);
  for (int retry = 0; retry < 20 && steady > 0; ++retry) steady = steps(4);
  CHECK(steady == 0);
}

TEST_CASE("Watching the rank allocates nothing after its first look", "[allocation]") {
  auto run = run_to(0.04, small_box(1), sound_velocities(), options_for(Scheme::split2, {5, 3}, 1, 0.01));
  CHECK(allocations_in([&] { run.advance_to(0.9); }) == 0);
}

#else

TEST_CASE("Allocations are counted only with glibc or a sanitizer", "[allocation]") { WARN("skipped"); }

#endif
