// A user's program, written against the second release, that uses what its docs/interface.md added to the
// first. It must keep compiling and keep its results, so change the library to fit it, never the other way
// round.
//
// With no argument it prints its results; given a file of them, it compares. It writes in the current folder.

#include <cmath>
#include <filesystem>
#include <string>
#include <type_traits>
#include <vector>

#include <ttkin/ttkin.hpp>
#ifdef WITH_IO
#include <ttkin/io/checkpoint.hpp>
#include <ttkin/io/snapshots.hpp>
#endif

#include "results.hpp"

using namespace ttkin;
using Train = TensorTrain<double>;

static_assert(std::is_same_v<Plasma<>, Plasma<double>> && std::is_base_of_v<KineticRun<double>, Plasma<>> &&
              std::is_base_of_v<KineticRun<double>, Simulation<>>);
static_assert(std::is_same_v<DiffusionTensor<double>, std::array<Train, 6>>);

namespace {

constexpr double kPi = 3.141592653589793;
constexpr double kStepped = 1e-6;
// Maxwell's equations may take their current by other differences, of the same accuracy.
constexpr double kMaxwell = 2e-3;

Results results;

template <class Work>
bool is_refused(const Work& work) {
  try {
    work();
  } catch (const InvalidInput& error) {
    return error.what()[0] != '\0';
  }
  return false;
}

template <class Enum>
void add_names(const std::string& type, std::initializer_list<Enum> values) {
  for (const Enum value : values)
    results.add("names." + type + "." + to_string(value), static_cast<int>(value));
}

Eigen::MatrixXd columns(const std::vector<Vector3>& vectors) {
  Eigen::MatrixXd table(3, vectors.size());
  for (Index cell = 0; cell < table.cols(); ++cell) table.col(cell) = vectors[cell];
  return table;
}

void add_moments(const std::string& name, const Moments& m) {
  results.add_within(kStepped, name, m.density, m.momentum, m.energy);
}

void add_state(const std::string& name, const Plasma<>& run, double tolerance = kStepped) {
  results.add_within(tolerance, name, run.time(), run.electric_energy(), columns(run.electric_field()));
  for (std::size_t s = 0; s < run.species().size(); ++s)
    results.add_within(tolerance, name + "." + run.species()[s].name, run.primitives(s));
}

std::vector<Species> two_species() {
  return {{"e", VelocityGrid::cube(6, 16), 1, -1, {2, 2}},
          {"i+", VelocityGrid::cube(3, 16), 4, 1, {2, 2}, 0}};
}

PlasmaOptions short_steps(Field field) {
  PlasmaOptions options;
  options.scheme = Scheme::ars2;
  options.field = field;
  options.dt = 0.02;
  options.threads = 1;
  return options;
}

Primitives ripple(std::size_t s, const Vector3& at) {
  const double phase = at[0] / 2 + static_cast<double>(s);
  return {1 + 0.1 * std::cos(phase), {0.1 * std::sin(phase), 0.05, 0}, 1 + 0.05 * std::sin(phase)};
}

void names_and_defaults() {
  using Kind = Warning::Kind;
  add_names("scheme", {Scheme::ars2, Scheme::ars3});
  add_names("field", {Field::maxwell});
  add_names("transport", {Transport::upwind5, Transport::weno5});
  add_names("boundary", {Boundary::Kind::absorbing});
  add_names("collisions", {CollisionOperator::dougherty, CollisionOperator::bgk, CollisionOperator::shakhov,
                           CollisionOperator::coulomb});
  add_names("warning", {Kind::time_scale, Kind::low_rank, Kind::rounding, Kind::unsuited_method,
                        Kind::field_divergence, Kind::speed_of_light});

  const Species s{"a", VelocityGrid::cube(1, 4)};
  results.add("defaults.species", s.name == "a", s.velocity.sizes()[0], s.mass, s.charge, s.rank.r1,
              s.rank.r2, s.rank_tolerance, !s.acceleration, s.sources.size(), !s.lower[0], !s.upper[2]);
  const Collisions c{"a", "b"};
  results.add("defaults.collisions", c.first == "a", c.second == "b", c.kind == CollisionOperator::dougherty,
              c.frequency, !c.frequency_factor, c.prandtl);
  const PlasmaOptions o;
  results.add("defaults.plasma", o.collisions.size(), o.field == Field::none, o.epsilon0, o.light_speed,
              !o.external_electric_field, !o.external_magnetic_field, !o.starting_electric_field,
              !o.starting_magnetic_field, o.scheme == SimulationOptions::recommended().scheme,
              o.transport == SimulationOptions::recommended().transport, o.flux == Flux::chang_cooper,
              o.conservative, o.dt, o.cfl, o.threads);
  const Gaussian plain;
  results.add("defaults.gaussian", plain.density, plain.velocity, plain.temperature,
              Gaussian::of({2, {1, 0, 0}, 3}).temperature);

  // Every field by position, since a struct may gain fields only at its end.
  const PlasmaOptions all{{c},
                          Field::maxwell,
                          2,
                          nullptr,
                          nullptr,
                          3,
                          nullptr,
                          nullptr,
                          Scheme::ars3,
                          Transport::upwind5,
                          Flux::central,
                          true,
                          0.1,
                          0.2,
                          4};
  results.add("options.by_position", all.epsilon0, all.light_speed, all.conservative, all.dt, all.cfl,
              all.threads);
  SimulationOptions options = SimulationOptions::recommended();
  const bool has_default_scheme = std::exchange(options.scheme, Scheme::ars2) == o.scheme;
  results.add("recommended", has_default_scheme, options.transport == o.transport,
              stable_courant_number(options), default_courant_number(options));
}

void one_point() {
  const VelocityGrid grid = VelocityGrid::cube(6, 14);
  const Train f =
      maxwellian(grid, {0.6, {0.8, 0.5, -0.6}, 0.9}) + maxwellian(grid, {0.4, {-0.9, -0.7, 0.3}, 1});
  RoundingReport report;
  const Train cut = rounded(f, RoundingOptions{1e-9, {1, 1}}, report);
  results.add("rounding_report", norm(cut), report.error, report.rank_capped);

  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(14);
  const auto entry = [&](double value) { return from_separable<double>({{value * ones, ones, ones}}); };
  AnisotropicDiffusion<> oblique(grid, {entry(1), entry(0.8), entry(0.6), entry(0.5), entry(-0.3), Train()},
                                 StepOptions());
  TermSum<double> sum;
  sum.add(f);
  Train next;
  oblique.step(f, sum, 0.05, next);
  oblique.relax(next, 0.05);
  results.add_within(kStepped, "anisotropic", norm(next), higher_moments(next, grid).pressure);

  const Matrix<double> block{{4, 1}, {-1, 3}};
  const BlockTridiagonal<double> a{
      {0.1 * block, 0.2 * block}, {block, 2 * block, block.transpose()}, {-0.3 * block, 0.1 * block}};
  const Matrix<double> r{{1, 2}, {3, 4}, {-5, 6}};
  results.add("block_tridiagonal", a.lower.size(), a.diagonal.size(), a.upper.size(),
              solve_block_tridiagonal(a, r));
}

void one_species() {
  for (const Scheme scheme : {Scheme::ars2, Scheme::ars3}) {
    for (const Transport transport : {Transport::upwind5, Transport::weno5}) {
      const SimulationOptions options{{2, 2}, 3, scheme, Field::ampere, transport};
      Simulation<> gas(SpaceGrid::periodic(4 * kPi, 6), VelocityGrid::cube(6, 16), options);
      gas.set_maxwellian([](const Vector3& at) { return ripple(0, at); });
      KineticRun<double>& run = gas;
      run.step();
      const StepCounts& n = run.step_counts();
      results.add_within(kStepped, "simulation." + to_string(scheme) + "." + to_string(transport), run.time(),
                         run.electric_energy(), gas.primitives(), n.by_plasma_frequency, n.by_force_change,
                         n.by_retaking, n.retaken, n.by_gyration, n.by_light);
    }
  }
}

/// Walls, a source, outside forces and collisions, in Poisson's field.
Plasma<> sheath(Index cells) {
  const Boundary hot = Boundary::diffuse(1).varying([](const Vector3&, double) {
    return Primitives{1, {0, 0.1, 0}, 1.2};
  });
  const SpaceAxis x{0, 3, cells, hot.at_potential(0.2),
                    Boundary::outflow().at_potential([](const Vector3& at, double) { return -at[0] / 10; })};

  std::vector<Species> species = two_species();
  species[0].sources.emplace_back([](const Vector3& at, double) {
    return Gaussian{0.2 + at[0] / 10, {0.1, 0, 0}, {1.2, 1, 0.9}};
  });
  species[1].acceleration = [](const LocalState& here) { return Vector3(0.1, here.position[0] / 20, 0); };
  species[1].lower[0] = Boundary::inflow({1.1, {0.2, 0, 0}, 1});
  species[1].upper[0] = Boundary::absorbing();

  PlasmaOptions options = short_steps(Field::poisson);
  options.epsilon0 = 2;
  options.external_electric_field = [](const Vector3&, double) { return Vector3(0, 0.1, 0); };
  options.external_magnetic_field = [](const Vector3&, double) { return Vector3(0, 0, 0.2); };
  options.collisions = {
      {"e", "i+", CollisionOperator::dougherty, 0.5, [](const LocalState& here) { return here.gas.density; }},
      {"e", "e", CollisionOperator::bgk, 2},
      {"i+", "i+", CollisionOperator::shakhov, 3, nullptr, 0.7}};
  return {SpaceGrid(x), species, options, Processes()};
}

void methods_of_a_plasma() {
  Plasma<> run = sheath(6);
  run.set_maxwellian(ripple);
  int calls = 0;
  run.advance_to(0.05, [&](const Plasma<>& now) { calls += now.has_reached(0.05) ? 10 : 1; });
  add_state("sheath", run);
  const std::size_t ions = run.number_of("i+");
  results.add("sheath.parts", calls, ions, run.steps(), run.options().epsilon0, run.threads(),
              run.local_cells().size(), run.effective_ranks(ions, 0.5).r1, run.effective_ranks(0).r2,
              is_refused([&] { run.number_of("nobody"); }));
  const SpaceAxis& x = run.space().axis(0);
  results.add("sheath.sides", x.lower.variation()(Vector3::Zero(), 0).temperature,
              x.upper.potential()(Vector3::Ones(), 0), !x.upper.variation());
  add_moments("sheath.totals", run.totals(ions));
  add_moments("sheath.lower", run.passed_through(ions, 0, Side::lower));
  add_moments("sheath.upper", run.passed_through(0, 0, Side::upper));
  add_moments("sheath.sources", run.added_by_sources(0));
  add_moments("sheath.cell", moments(run.distribution(ions, 2), run.species()[ions].velocity));
  const std::vector<double> potential = run.potential();
  results.add_within(
      kStepped, "sheath.table", potential.at(0), potential.at(5),
      run.tabulate(ions, 1, [](Index, const Train& f) { return Eigen::VectorXd::Constant(1, norm(f)); }));

#ifdef WITH_IO
  const std::filesystem::path folder = "plasma_program_files";
  std::filesystem::remove_all(folder);
  std::filesystem::create_directory(folder);
  io::SnapshotWriter(folder / "snapshots.nc", run).append(run);
  io::write_checkpoint(folder / "checkpoint.nc", run, {{{"author", "me"}}, {{"log", "text"}}});
  const io::Checkpoint checkpoint(folder / "checkpoint.nc");
  Plasma<> same = sheath(6);
  checkpoint.restore(same, io::Resume::before_shortened_step);
  same.advance_to(0.08);
  io::SnapshotWriter(folder / "snapshots.nc", same, {{}, true}).append(same);
  add_state("io.restored", same);
  add_moments("io.ledger", same.passed_through(ions, 0, Side::upper));
  Plasma<> finer = sheath(9);
  checkpoint.start(finer);
  finer.step();
  add_state("io.started", finer);
  results.add("io.started_steps", finer.steps(), is_refused([&] { checkpoint.restore(finer); }));
  std::filesystem::remove_all(folder);
#endif
}

void fields() {
  std::vector<Species> species = two_species();
  species[0].rank = {6, 6};
  species[0].rank_tolerance = 1e-9;
  Plasma<> beams(SpaceGrid::periodic(4 * kPi, 6), species, short_steps(Field::ampere));
  beams.set_maxwellian([](std::size_t s, const Vector3& at) {
    return std::vector{Gaussian::of(ripple(s, at)), Gaussian{0.2, {0.5, 0, 0}, {0.8, 1, 1.1}}};
  });
  beams.advance_to(0.04);
  add_state("ampere", beams);

  PlasmaOptions options = short_steps(Field::maxwell);
  options.light_speed = 2;  // below three thermal speeds
  options.starting_electric_field = [](const Vector3& at) {
    return Vector3(0, 0.2 * std::cos(at[0] / 2), 0);
  };
  options.starting_magnetic_field = [](const Vector3& at) {
    return Vector3(0, 0, 0.1 * std::cos(at[0] / 2));
  };
  Plasma<> light(SpaceGrid::periodic(4 * kPi, 16), two_species(), options);
  light.set_distribution([&](std::size_t s, const Vector3& at) {
    const Species& kind = light.species()[s];
    Primitives gas = ripple(s, at);
    gas.temperature /= kind.mass;
    return maxwellian(kind.velocity, gas);
  });
  light.advance_to(0.06);
  add_state("maxwell", light, kMaxwell);
  const FieldErrors errors = light.field_errors();
  results.add_within(kMaxwell, "maxwell.magnetic", light.magnetic_energy(), columns(light.magnetic_field()),
                     errors.gauss < 0.01, errors.divergence_of_b < 1e-12);
  for (const Warning& warning : light.warnings()) {
    if (warning.kind == Warning::Kind::speed_of_light && !results.has("maxwell.warning"))
      results.add("maxwell.warning", warning.time, !warning.message.empty());
  }
}

void coulomb() {
  PlasmaOptions options = short_steps(Field::none);
  options.collisions = {{"e", "e", CollisionOperator::coulomb, 1},
                        {"e", "i+", CollisionOperator::coulomb, 0.5}};
  Plasma<> run(SpaceGrid::periodic(1, 1), two_species(), options);
  run.set_maxwellian([](std::size_t s, const Vector3&) {
    return std::vector{s == 0 ? Gaussian{1, {0.3, 0, 0}, {1.3, 0.9, 1}}
                              : Gaussian{1, {0.1, 0, 0}, {0.8, 0.8, 0.8}}};
  });
  run.advance_to(0.04);
  add_state("coulomb", run);
}

}  // namespace

int main(int argc, char** argv) try {
  names_and_defaults();
  one_point();
  one_species();
  methods_of_a_plasma();
  fields();
  coulomb();
#ifdef WITH_IO
  const std::string absent;
#else
  const std::string absent = "io.";
#endif
  if (argc > 1) return results.match(argv[1], absent) ? 0 : 1;
  results.print();
} catch (const std::exception& error) {
  std::cerr << "plasma_program: " << error.what() << '\n';
  return 1;
}
