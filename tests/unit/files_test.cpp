#include <ttkin/io/checkpoint.hpp>
#include <ttkin/io/snapshots.hpp>

#include <fstream>
#include <sstream>

#include "support/plasmas.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// A file in the temporary folder, which is deleted with this.
struct ScratchFile {
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / detail::text("ttkin-test-", ::getpid(), ".nc");

  ScratchFile() = default;
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() {
    std::error_code absent;
    std::filesystem::remove(path, absent);
  }
};

std::vector<double> snapshot_times(const std::filesystem::path& path) {
  const detail::NetcdfFile file(path, detail::NetcdfFile::Mode::read);
  std::vector<double> times(file.shape("time").at(0));
  file.read("time", 0, times.size(), 1, times.data());
  return times;
}

std::string bytes_of(std::ifstream& file) {
  std::ostringstream bytes;
  bytes << file.seekg(0).rdbuf();
  return bytes.str();
}

}  // namespace

TEMPLATE_TEST_CASE("A checkpoint gives back the run and its warnings", "[files]", double, float) {
  using Run = Simulation<TestType>;
  const ScratchFile file;
  const SimulationOptions options = options_for(Scheme::split, {3, 2}, 0, 0.01);
  auto first = run_to<Run>(0.025, small_box(1), tiny_velocities(), options);
  io::write_checkpoint(file.path, first);

  Run second(small_box(1), tiny_velocities(), options);
  io::Checkpoint(file.path).restore(second);
  REQUIRE_FALSE(first.warnings().empty());
  REQUIRE(second.warnings().size() == first.warnings().size());
  CHECK(second.warnings()[0].message == first.warnings()[0].message);
  CHECK(second.time() == 0.025);
  for (Run* run : {&first, &second}) run->advance_to(0.05);
  CHECK(all_values(first) == all_values(second));
}

TEST_CASE("Names that would spoil a checkpoint are refused, and the last one stays", "[files]") {
  const ScratchFile file;
  auto run = run_to(0.01, small_box(1), tiny_velocities(), options_for(Scheme::split, {2, 2}, 1, 0.01));
  io::write_checkpoint(file.path, run, {{{"author", "a test"}}, {{"log", "text"}}});
  run.step();
  const auto check_attribute = [&](const std::string& name, const std::string& cause) {
    CHECK_REFUSED(cause, io::write_checkpoint(file.path, run, {{{name, "mine"}}, {}}));
    CHECK_REFUSED(cause, io::SnapshotWriter(file.path, run, {{{name, "mine"}}}));
  };
  for (const std::string name : {"format_version", "title", "warning_rank_cap"})
    check_attribute(name, "the attribute " + name + " is the file's own");
  for (const std::string name : {"a/b", ""}) {
    const std::string cause = "is named \"" + name + "\"; give 1 to 200 letters";
    check_attribute(name, cause);
    CHECK_REFUSED(cause, io::write_checkpoint(file.path, run, {{}, {{name, "text"}}}));
  }
  const io::Checkpoint stored(file.path);
  CHECK(stored.time() == 0.01);
  CHECK(stored.note("log") == "text");
  CHECK(stored.attribute("author") == io::Attribute("a test"));
}

TEST_CASE("Resumed snapshots keep all up to the present, from the same grids only", "[files]") {
  const ScratchFile file;
  const SimulationOptions options = options_for(Scheme::split, {2, 2}, 1, 1. / 64);
  auto run = run_to(0, small_box(1), tiny_velocities(), options);
  io::SnapshotOptions resumed;
  resumed.resume = true;
  for (int start = 0; start < 3; ++start) {
    io::SnapshotWriter snapshots(file.path, run, resumed);
    snapshots.append(run);
    run.step();
    snapshots.append(run);
  }
  const std::vector<double> wanted{0, 1. / 64, 2. / 64, 3. / 64};
  CHECK(snapshot_times(file.path) == wanted);

  const auto other = run_to(0, SpaceGrid::periodic(6.28319, 12), tiny_velocities(), options);
  CHECK_REFUSED("x_bounds = 0,6.283185307", io::SnapshotWriter(file.path, other, resumed));
  CHECK(snapshot_times(file.path) == wanted);
}

TEST_CASE("Snapshots do not change under a reader that takes no lock", "[files]") {
  const ScratchFile file;
  auto run = run_to(0, small_box(1), tiny_velocities(), options_for(Scheme::split, {2, 2}, 1, 1. / 64));
  io::SnapshotWriter snapshots(file.path, run);
  std::vector<double> wanted{0};
  // Each reader stays for three snapshots, so that both twins have their turn.
  for (int visit = 0; visit < 2; ++visit) {
    std::ifstream reader(file.path, std::ios::binary);
    const std::string before = bytes_of(reader);
    REQUIRE(before.size() == std::filesystem::file_size(file.path));
    for (int i = 0; i < 3; ++i) {
      run.step();
      snapshots.append(run);
      wanted.push_back(run.time());
    }
    CHECK((bytes_of(reader) == before));
  }
  CHECK(snapshot_times(file.path) == wanted);
}

TEST_CASE("Whatever fails keeps the state before a shortened step", "[files]") {
  const ScratchFile file;
  SimulationOptions options = options_for(Scheme::split, {3, 2}, 1, 0.01);
  options.eta_factor = [](const LocalState& here) { return here.time > 0.026 ? -1 : 1; };
  auto run = run_to(0.025, small_box(1), tiny_velocities(), options);
  SECTION("a start") {
    CHECK_REFUSED("density", run.set_maxwellian([](double x) { return Primitives{3 - x}; }));
  }
  SECTION("a step") { CHECK_REFUSED("eta_factor", run.step()); }
  io::write_checkpoint(file.path, run);
  io::Checkpoint(file.path).restore(run, io::Resume::before_shortened_step);
  CHECK(run.steps() == 2);
  CHECK(all_values(run) == all_values(run_to(0.02, small_box(1), tiny_velocities(), options)));
}

TEST_CASE("A run with default options goes on with the scheme that it began with", "[files]") {
  const ScratchFile file;
  const auto make = [](Scheme scheme) {
    PlasmaOptions options = plasma_options(scheme, 0, {{"e", "e"}});
    options.field = Field::poisson;
    return Plasma<>(small_box(1), {species("e", 1, -1, 3, 20)}, options);
  };
  auto first = make(GENERATE(Scheme::ars2, Scheme::rk4));
  first.set_maxwellian([](std::size_t, const Vector3& x) { return wavy_gas(x); });
  first.step();
  io::write_checkpoint(file.path, first);
  for (int restart = 0; restart < 2; ++restart) {
    auto next = make(PlasmaOptions().scheme);
    io::Checkpoint(file.path).restore(next);
    for (auto* plasma : {&first, &next}) plasma->step();
    CHECK(all_values(first, 0) == all_values(next, 0));
    io::write_checkpoint(file.path, next);
  }
}

TEST_CASE("A Plasma goes on from its checkpoint, and from a Simulation's", "[files]") {
  const ScratchFile file;
  const SpaceGrid space(SpaceAxis{0, 6, 6, Boundary::absorbing(), Boundary::diffuse(1)});
  const auto make = [&](const std::vector<Species>& all) {
    return Plasma<>(space, all, plasma_options(Scheme::ars2, 0.02));
  };
  const std::vector two{species("a", 1, 0, 3, 20), species("b+", 3, 0, 2, 18)};
  auto first = make(two);
  first.set_maxwellian([](std::size_t, const Vector3& x) { return wavy_gas(x); });
  first.advance_to(0.05);
  io::write_checkpoint(file.path, first);
  auto second = make(two);
  io::Checkpoint(file.path).restore(second);
  for (auto* plasma : {&first, &second}) plasma->advance_to(0.1);
  CHECK(all_values(first, 1) == all_values(second, 1));
  CHECK(first.passed_through(1, 0, Side::lower).energy == second.passed_through(1, 0, Side::lower).energy);

  auto one = make({two[0]});
  CHECK_REFUSED("species = a,b+", io::Checkpoint(file.path).restore(one));
  SimulationOptions options = method(Scheme::ars2, Transport::weno5, 3, 0);
  options.dt = 0.02;
  auto alone = run_to(0.04, space, two[0].velocity, options);
  CHECK_REFUSED("open it with a Plasma", io::Checkpoint(file.path).restore(alone));
  io::write_checkpoint(file.path, alone);
  CHECK_REFUSED("has one species", io::Checkpoint(file.path).restore(second));
  io::Checkpoint(file.path).restore(one);
  one.advance_to(0.1);
  alone.advance_to(0.1);
  CHECK(all_values(one, 0) == all_values(alone));
}

TEST_CASE("A run starts from a checkpoint of another class, scalar and grids", "[files]") {
  const ScratchFile file;
  const auto wave = [](double x) { return Primitives{1 + 0.2 * std::sin(x), {0.3, -0.1, 0}, 1}; };
  const auto options = options_for(Scheme::split2, {3, 3}, 1, 0.01);
  Simulation<float> coarse(SpaceGrid::periodic(2 * kPi, 16), VelocityGrid::cube(6, 24), options);
  coarse.set_maxwellian(wave);
  coarse.advance_to(0.05);
  io::write_checkpoint(file.path, coarse);

  const Species finer{"gas", VelocityGrid({-7, 8, 40}, {-7, 7, 36}, {-6, 6, 32}), 1, 0, {4, 2}};
  Plasma<double> fine(SpaceGrid::periodic(2 * kPi, 48), {finer}, plasma_options(Scheme::ars2, 0.01, {}));
  io::Checkpoint(file.path).start(fine);
  CHECK(fine.time() == 0.05);
  CHECK(fine.steps() == 0);
  CHECK_THAT(fine.totals(0).density, WithinRel(coarse.totals().density, 1e-6));
  CHECK_THAT(fine.totals(0).energy, WithinRel(coarse.totals().energy, 1e-6));
  const std::vector<Primitives> before = coarse.primitives();
  const std::vector<Primitives> after = fine.primitives(0);
  for (Index j = 0; j < 16; ++j) CHECK_THAT(after[3 * j + 1].density, WithinRel(before[j].density, 1e-6));

  Simulation<double> narrow(SpaceGrid::periodic(2 * kPi, 16), VelocityGrid::cube(2, 24), options);
  narrow.set_maxwellian(wave);
  const double mass = narrow.totals().density;
  CHECK_THROWS_AS(io::Checkpoint(file.path).start(narrow), InvalidInput);
  CHECK(narrow.time() == 0);
  CHECK(narrow.totals().density == mass);
}

TEST_CASE("A checkpoint that is written in several batches is whole", "[files]") {
  const ScratchFile file;
  const auto start = [] {
    return Simulation<double>(SpaceGrid::periodic(2 * kPi, 1500), VelocityGrid::cube(6, 64),
                              options_for(Scheme::split, {3, 3}, 1, 1e-4));
  };
  REQUIRE(1500 * 64 * 15 > detail::kBatchValues);
  Simulation<double> first = start();
  first.set_maxwellian([](double x) { return Primitives{2 + std::sin(x), {0.3 * std::cos(x), 0, 0}, 1}; });
  io::write_checkpoint(file.path, first);
  Simulation<double> second = start();
  io::Checkpoint(file.path).restore(second);
  const auto differs = [&](Index cell) {
    return first.distribution(cell)(20, 30, 40) != second.distribution(cell)(20, 30, 40);
  };
  CHECK(std::none_of(first.local_cells().begin(), first.local_cells().end(), differs));
}
