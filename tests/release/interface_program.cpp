// A user's program, written against the first release, that uses all of its docs/interface.md. It must keep
// compiling and keep its results, so change the library to fit it, never the other way round.
//
// With no argument it prints its results; given a file of them, it compares. It writes in the current folder.

#include <cmath>
#include <filesystem>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include <ttkin/solver/full_tensor.hpp>
#include <ttkin/ttkin.hpp>
#ifdef WITH_IO
#include <netcdf.h>

#include <ttkin/io/checkpoint.hpp>
#include <ttkin/io/snapshots.hpp>
#endif
#ifdef WITH_MPI
#include <ttkin/mpi/processes.hpp>
#endif

#include "results.hpp"

using namespace ttkin;
using Train = TensorTrain<double>;

static_assert(std::is_same_v<Index, Eigen::Index> && std::is_same_v<Vector3, Eigen::Vector3d>);
static_assert(std::is_same_v<Vector<float>, Eigen::VectorXf> &&
              std::is_same_v<Matrix<double>, Eigen::MatrixXd>);
static_assert(std::is_same_v<Simulation<>, Simulation<double>> && std::is_same_v<TensorTrain<>, Train>);
static_assert(std::is_same_v<FullTensorSimulation<>, FullTensorSimulation<double>>);
static_assert(
    std::is_same_v<decltype(std::declval<Simulation<float>>().distribution(0)), const TensorTrain<float>&>);
static_assert(std::is_base_of_v<Error, InvalidInput> && std::is_base_of_v<Error, NumericalError> &&
              std::is_base_of_v<Error, OutputError> && std::is_base_of_v<std::exception, Error>);

#ifdef WITH_MPI
/// Compiled and linked, but not called.
Simulation<double> spread(const SpaceGrid& space, const VelocityGrid& velocity, MPI_Comm communicator) {
  return Simulation<double>(space, velocity, {}, mpi::processes(communicator));
}
#endif

namespace {

constexpr double kPi = 3.141592653589793;
// Directions of almost no weight amplify rounding in a step, and a cut of the ranks can fall either way.
constexpr double kStepped = 1e-7;
constexpr double kAdaptive = 1e-5;

Results results;

template <class Exception, class Work>
bool throws(const Work& work) {
  try {
    work();
  } catch (const Exception& error) {
    return error.what()[0] != '\0';
  }
  return false;
}

template <class Enum>
void add_names(const std::string& type, std::initializer_list<Enum> values) {
  int place = 0;
  for (const Enum value : values) results.add("names." + type + "." + to_string(value), place++);
}

void add_train(const std::string& name, const Train& f, const VelocityGrid& grid, double tolerance = 1e-10) {
  const auto [density, momentum, energy] = moments(f, grid);
  const HigherMoments higher = higher_moments(f, grid);
  results.add_within(tolerance, name, density, momentum, energy, higher.pressure, higher.heat_flux, norm(f));
}

template <class Run>
void add_state(const std::string& name, const Run& run, double tolerance = kStepped) {
  const std::vector<Primitives> gas = run.primitives();
  results.add_within(tolerance, name, run.time(), run.electric_energy(), gas);
}

VelocityGrid uneven_grid() { return VelocityGrid({-6, 6, 16}, {-6, 6.5, 15}, VelocityAxis{-6.5, 6, 14}); }
SpaceGrid ring() { return SpaceGrid::periodic(4 * kPi, 6); }

Primitives ripple(double x) {
  return {1 + 0.1 * std::cos(x / 2), {0.1 * std::sin(x / 2), 0.05, 0}, 1 + 0.05 * std::sin(x / 2)};
}

/// Of rank (3,3), with no small singular value.
Train three_beams(const VelocityGrid& grid, double shift = 0) {
  return 0.5 * maxwellian(grid, {1, {0.8 + shift, 0.5, -0.6}, 0.9}) +
         maxwellian(grid, {0.3, {-0.9, -0.7, 0.1}, 1}) + maxwellian(grid, {0.2 + shift, {0, 1, 1}, 0.8});
}

SimulationOptions small_options() {
  SimulationOptions options;
  options.rank = {3, 3};
  options.eta = 0.5;
  options.dt = 0.05;
  options.threads = 1;
  return options;
}

void names_and_defaults() {
  add_names("scheme", {Scheme::imex, Scheme::split, Scheme::split2});
  add_names("field", {Field::none, Field::ampere, Field::poisson});
  add_names("transport", {Transport::upwind2, Transport::limited, Transport::upwind3});
  add_names("flux", {Flux::central, Flux::chang_cooper});
  add_names("implicit", {Implicit::projected, Implicit::backward_euler, Implicit::sdirk2});
  add_names("boundary", {Boundary::Kind::periodic, Boundary::Kind::outflow, Boundary::Kind::inflow,
                         Boundary::Kind::specular, Boundary::Kind::diffuse});
  add_names("warning",
            {Warning::Kind::courant_number, Warning::Kind::coarse_velocity_grid,
             Warning::Kind::small_velocity_box, Warning::Kind::moment_drift, Warning::Kind::rank_cap});
  results.add("version", std::string(kVersion).find('.') != std::string::npos);

  const SimulationOptions o;
  results.add("defaults.simulation", o.rank.r1, o.rank.r2, o.rank_tolerance, o.eta,
              o.scheme == Scheme::split2, o.transport == Transport::limited, o.flux == Flux::chang_cooper,
              o.conservative, o.field == Field::none, o.dt, o.cfl, o.threads, !o.eta_factor, !o.force,
              !o.background, !o.diffusivity);
  const SimulationOptions paper = SimulationOptions::paper();
  results.add("defaults.paper", paper.scheme == Scheme::imex, paper.transport == Transport::upwind2,
              paper.flux == Flux::central, paper.conservative);
  const StepOptions step;
  results.add("defaults.step", step.implicit == Implicit::projected, step.rank_tolerance, step.max_ranks.r1,
              step.max_ranks.r2);

  // Every field by position, since a struct may gain fields only at its end.
  const SimulationOptions all{
      {4, 2}, 3, Scheme::split, Field::poisson, Transport::upwind3,          Flux::central, true, 1e-3, 0.1,
      0.2,    2, nullptr,       nullptr,        Primitives{2, {0, 0, 0}, 3}, nullptr};
  results.add("options.by_position", all.rank.r1, all.rank.r2, all.eta, all.conservative, all.rank_tolerance,
              all.dt, all.cfl, all.threads, all.background->temperature);
  for (const Scheme scheme : {Scheme::imex, Scheme::split, Scheme::split2}) {
    for (const Transport transport : {Transport::upwind2, Transport::limited, Transport::upwind3}) {
      const SimulationOptions options{{5, 5}, 0, scheme, Field::none, transport};
      results.add("courant." + to_string(scheme) + "." + to_string(transport), stable_courant_number(options),
                  default_courant_number(options));
    }
  }
}

void grids_and_gases() {
  const SpaceAxis x{-1, 2, 6, Boundary::inflow({2, {0.5, 0, 0}, 3}), Boundary::outflow()};
  const SpaceAxis y{0, 1, 4, Boundary::specular(), Boundary::diffuse(1.5, {0.2, 0, 0.1})};
  const SpaceGrid box(x, y, {0, 2, 3, Boundary::periodic(), Boundary::periodic()});
  const auto [i, j, k] = box.coordinates(41);
  results.add("space.box", box.dimensions(), box.cell_count(), box.cell_volume(), box.position(41), i, j, k,
              box.cell({1, 2, 1}));
  results.add("space.axis", box.axis(0).min, box.axis(0).max, box.axis(0).cells, x.spacing(), x.centre(2),
              x.is_periodic(), box.axis(2).is_periodic());
  results.add("space.boundaries", x.lower.kind() == Boundary::Kind::inflow, x.lower.gas().density,
              x.lower.gas().velocity, y.upper.gas().velocity, y.upper.gas().temperature,
              Boundary::diffuse(2).gas().velocity);
  results.add("space.others", SpaceGrid(x).cell_count(), SpaceGrid(x, y).cell_count(),
              SpaceGrid(SpaceAxis{0, 1, 5}).axis(0).is_periodic(),
              SpaceGrid::periodic(2, 4, 3).cell_volume());

  const VelocityGrid grid = uneven_grid();
  const auto [n1, n2, n3] = grid.sizes();
  const VelocityAxis& v = grid.axis(1);
  results.add("velocity", n1, n2, n3, grid.cell_volume(), v.min, v.max, v.size, v.spacing(), v.point(3),
              v.points(), VelocityGrid::cube(5, 8).cell_volume());

  Moments sum = 2.0 * Moments::of({2, {0.1, 0.2, 0.3}, 1.5}) + Moments{1, {0.5, 0, 0}, 2};
  sum += Moments::of(Primitives{});
  const Primitives gas = sum.primitives();
  results.add("gas", sum.density, sum.momentum, sum.energy, gas.density, gas.velocity, gas.temperature);

  const Processes alone;
  int calls = 0;
  alone.together([&] { calls += 1; });
  alone.on_first([&] { calls += 10; });
  results.add("processes", alone.rank(), alone.size(), alone.any(true), alone.any(false), calls,
              throws<OutputError>([&] { alone.on_first([] { throw OutputError("full"); }); }));
}

void linear_algebra() {
  using V = Vector<double>;
  using M = Matrix<double>;
  const Tridiagonal<double> l{V::LinSpaced(4, -1, -2), V::LinSpaced(5, 5, 7), V::LinSpaced(4, 0.5, 1.5)};
  const auto& [lower, diagonal, upper] = l;
  M b(2, 2);
  M h(2, 2);
  M r(5, 4);
  b << 1, 2, -3, 0.5;  // a complex pair
  h << 2, 1, 0.3, -1;
  for (Index i = 0; i < r.size(); ++i) r(i) = std::sin(static_cast<double>(i * i));
  const M tall = r.leftCols(2);
  const M wide = tall.transpose();
  results.add("tridiagonal", l.size(), lower, diagonal, upper, l.transposed().dense(), l * tall,
              Tridiagonal<double>::zero(2).dense());
  results.add("solve.tridiagonal", solve_tridiagonal(l, tall));
  results.add("solve.tall", solve_sylvester(l, b, tall));
  results.add("solve.wide", solve_sylvester(b, l, wide));
  results.add("solve.tensor", solve_tensor_sylvester(b, l, h, r));
  results.add("solve.errors",
              throws<NumericalError>([&] { solve_tridiagonal(Tridiagonal<double>::zero(5), tall); }),
              throws<InvalidInput>([&] { solve_sylvester(l, b, wide); }));
}

void trains() {
  Core<double> first(1, 3, 2);
  Core<double> second(2, 4, 3);
  Core<double> third(3, 5, 1);
  double seed = 0;
  for (Core<double>* core : {&first, &second, &third}) {
    for (Index fibre = 0; fibre < core->count(); ++fibre) {
      for (Index k = 0; k < core->size(); ++k, ++seed) core->matrix()(k, fibre) = std::cos(seed * seed);
    }
  }
  second(1, 2, 0) = 2;
  const Train small(first, second, third);
  const Core<double>& middle = small.core(1);
  const auto [r1, r2] = small.ranks();
  results.add("train.cores", middle.left(), middle.size(), middle.right(), middle.count(), middle(0, 3, 2),
              middle.matrix(), r1, r2, small.centre(), small(2, 1, 4));
  results.add("train.full", to_full(small));

  Train zeros(Sizes{3, 4, 5}, Ranks{2, 2});
  const double before = norm(zeros);
  for (int axis = 0; axis < 3; ++axis) zeros.edit_core(axis)(0, 1, 0) = 2;
  results.add("train.edited", before, zeros(1, 1, 1), zeros.sizes() == small.sizes(),
              zeros.ranks() == Ranks{2, 2}, zeros.ranks() != small.ranks());
  results.add("train.algebra", inner(small, zeros), norm(small), norm(small + zeros),
              norm(small - 3 * zeros));
  const Train again = from_full(to_full(small), small.sizes(), {1e-12});
  results.add("train.from_full", again.ranks().r1, again.ranks().r2, norm(again - small));

  for (int centre = 0; centre < 3; ++centre) {
    Train moved = small;
    orthogonalize(moved, centre);
    results.add("train.centre" + std::to_string(centre), moved.centre(), moved.core(centre).matrix().norm(),
                norm(moved - small));
  }
  int place = 0;
  for (const Form form : {Form::I, Form::II, Form::III, Form::IV, Form::V}) {
    const auto [cores, bond] = canonical_form(small, form);  // of which only the norms are unique
    results.add("train.form" + std::to_string(++place), cores[0].matrix().norm(), cores[1].matrix().norm(),
                cores[2].matrix().norm(), bond.rows(), bond.norm());
  }
  const auto named = canonical_form(small, Form::IV);
  results.add("train.form_by_name", named.cores[2].left(), named.bond.cols());

  const VelocityGrid grid = uneven_grid();
  const Train f = three_beams(grid);
  add_train("train.beams", f, grid);
  const auto [left, right] = singular_values(f);
  const Train wide = padded(f, {5, 4});
  results.add("train.spectra", left, right, effective_ranks(wide).r1, effective_ranks(f, 0.1).r2);
  results.add("train.padded", wide.ranks().r1, wide.ranks().r2, wide.centre(), norm(wide - f));
  add_train("train.rounded_to_ranks", rounded(f, {0, {2, 1}}), grid);
  const Train doubled = rounded(f + f, {1e-10});
  results.add("train.rounded_to_tolerance", doubled.ranks().r1, doubled.ranks().r2, norm(doubled));

  const auto factor = [&](int d, double mean) { return gaussian(grid.axis(d), mean, 0.9); };
  add_train("train.separable",
            from_separable<double>({{factor(0, 1), factor(1, 0), factor(2, 0.5)},
                                    {factor(0, -1), factor(1, 0.3), factor(2, 0)}}),
            grid);
  const auto skewed = [](double u, double v, double w) {
    return std::exp(-(u * u + v * v + w * w + u * w) / 2);
  };
  add_train("train.function", from_function(grid, skewed, {1e-13}), grid);
  const Train signs = f - maxwellian(grid, {0.5, {2, 0, 0}, 1});
  results.add("train.integrals", marginal(f, grid, 1), marginal(f, grid, 2, 0).row(6), negative_part(signs),
              negative_part(signs, 8));

  const TensorTrain<float> single = maxwellian<float>(grid, {2, {0.3, 0, 0}, 1.1});
  results.add_within(1e-5, "train.float", single(8, 7, 7), moments(single, grid).energy,
                     gaussian<float>(grid.axis(0), 0, 1));
}

void one_point() {
  const VelocityGrid grid = uneven_grid();
  std::vector<Train> row;
  for (const double shift : {0.0, 0.1, 0.15, 0.1, 0.02}) row.push_back(three_beams(grid, shift));
  const Train& f = row[2];

  AxisOperators<double> j = fokker_planck(grid, {1, {0.2, 0, 0}, 1.2});
  results.add("operators.chang_cooper", j[0].lower, j[1].diagonal, j[2].upper);
  results.add("operators.central", fokker_planck(grid, {1, {0.2, 0, 0}, 1.2}, Flux::central)[0].upper);
  const AxisOperators<double> spreading =
      diffusion(grid, [](int axis, double v) { return 1 + axis + v * v / 9; });
  results.add("operators.diffusion", diffusion(grid)[0].diagonal, spreading[2].lower);

  TermSum<double> sum;
  sum.add(f, 0.5);
  sum.add_along(row[0], 1, grid.axis(1).points());
  sum.add_along(row[1], 2, spreading[2]);
  sum.add_along(row[3], 0, spreading[0], 0.1);
  const Moments mixed = moments(sum, grid);
  results.add("sum.mixed", mixed.density, mixed.momentum, mixed.energy);

  sum.clear();
  sum.add(f);
  add_transport(sum, {&row[0], &row[1], &row[2], &row[3], &row[4]}, grid, 0, 0.02);
  add_transport(sum, {&row[4], &row[3], &row[2], &row[1], &row[0]}, grid, 1, 0.01, Upwind::third);
  add_force(sum, f, grid, {0.01, 0, -0.02});
  add_force(sum, f, grid, {0, 0.02, 0}, Upwind::third);
  add_force(sum, f, grid, {0.005, 0, 0}, Upwind::second);
  const Moments target = moments(sum, grid);
  results.add("sum.step", target.density, target.momentum, target.energy);
  set_fokker_planck(grid, target.primitives(), Flux::central, j);

  Train next;
  for (const Implicit implicit : {Implicit::projected, Implicit::backward_euler, Implicit::sdirk2}) {
    Stepper<double> stepper({implicit});
    const bool capped = stepper.step(f, sum, j, 0.05, next).rank_capped;
    results.add("step.report." + to_string(implicit), capped, next.ranks().r1, next.ranks().r2,
                next.centre());
    add_train("step." + to_string(implicit), next, grid, kStepped);
    stepper.relax(next, j, 0.1);
    add_train("relax." + to_string(implicit), next, grid, kStepped);
  }
  MomentRestorer<double> restorer(grid);
  restorer.restore(next, target);
  add_train("restored", next, grid, kStepped);

  Stepper<double>().step(f, sum, j, 0, next);
  add_train("step.explicit", next, grid, kStepped);
  const auto free = Stepper<double>({Implicit::projected, 1e-6}).step(f, sum, j, 0.05, next);
  add_train("step.adaptive", next, grid, kAdaptive);
  const auto capped =
      Stepper<double>(StepOptions{Implicit::sdirk2, 1e-9, {3, 3}}).step(f, sum, j, 0.05, next);
  results.add("step.cap", free.rank_capped, capped.rank_capped, next.ranks().r1, next.ranks().r2);

  PoissonSolver poisson(SpaceGrid({0, 2, 4}, {0, 3, 3}));
  std::vector<double> density(12);
  std::vector<Vector3> field;
  for (int cell = 0; cell < 12; ++cell) density[cell] = 2 + std::sin(cell * cell);
  poisson.solve(density, field);
  results.add("poisson", field.size(), field[0], field[5], field[11]);
}

void run_ripple(const std::string& name, const SimulationOptions& options, double tolerance = kStepped) {
  Simulation<double> run(ring(), uneven_grid(), options);
  run.set_maxwellian(ripple);
  run.advance_to(0.12);
  add_state("run." + name, run, tolerance);
}

void options_of_a_run() {
  for (const Scheme scheme : {Scheme::imex, Scheme::split, Scheme::split2}) {
    SimulationOptions base = scheme == Scheme::imex ? SimulationOptions::paper() : SimulationOptions();
    base.scheme = scheme;
    base.rank = {3, 3};
    base.eta = 0.5;
    base.dt = 0.05;
    base.threads = 1;
    const std::string name = to_string(scheme);

    SimulationOptions options = base;
    options.field = Field::poisson;
    options.conservative = scheme == Scheme::imex;
    options.eta_factor = [](const LocalState& here) {
      return here.gas.density * (1 + here.time) + here.position[0] / 10;
    };
    options.force = [](const LocalState& here) {
      return Vector3(0.2 * std::sin(here.position[0] / 2), 0.1 + 0.1 * here.time,
                     -0.1 * here.gas.temperature);
    };
    run_ripple(name + ".functions", options);

    options = base;
    options.background = Primitives{1, {0.2, 0, 0}, 1.2};
    run_ripple(name + ".background", options);

    options = base;
    options.diffusivity = [](int axis, double v) { return 0.5 + 0.1 * axis + 0.01 * v * v; };
    run_ripple(name + ".diffusivity", options);
  }
  SimulationOptions options = small_options();
  options.rank = {8, 8};
  options.rank_tolerance = 1e-6;
  run_ripple("adaptive", options, kAdaptive);
}

void methods_of_a_run() {
  SimulationOptions options = small_options();
  options.field = Field::ampere;
  options.transport = Transport::upwind3;
  options.threads = 2;
  Simulation<double> run(ring(), uneven_grid(), options, Processes());
  run.set_distribution([&](double x) { return three_beams(run.velocity(), 0.05 * std::cos(x / 2)); });
  run.step();
  run.step(0.07);
  std::vector<double> times;
  run.advance_to(0.2, [&](const Simulation<double>& now) { times.push_back(now.time()); });
  add_state("methods.state", run);

  const auto counts = run.step_counts();
  results.add("methods.clock", times.size(), times.at(0), run.steps(), counts.by_dt, counts.by_transport,
              counts.by_force, counts.by_end_time, counts.total(), run.has_reached(0.2),
              run.has_reached(0.21));
  const Moments totals = run.totals();
  const std::vector<Vector3> field = run.electric_field();
  results.add_within(kStepped, "methods.domain", totals.density, totals.momentum, totals.energy, field.size(),
                     field[1], run.effective_ranks().r1, run.effective_ranks(0.5).r2);
  results.add_within(kStepped, "methods.table", run.tabulate(2, [&](Index cell, const Train& f) {
    return Eigen::Vector2d(static_cast<double>(cell), higher_moments(f, run.velocity()).heat_flux[0]);
  }));
  add_train("methods.distribution", run.distribution(run.local_cells().at(4)), run.velocity(), kStepped);
  results.add("methods.parts", run.local_cells().size(), run.halo_bytes_sent(), run.space().cell_count(),
              run.velocity().sizes()[2], run.options().eta, run.processes().size(),
              run.threads() == 1 || run.threads() == 2);

  const bool refused = throws<InvalidInput>([&] {
    run.set_maxwellian([](double) { return Primitives{1, {0, 0, 0}, std::nan("")}; });
  });
  const bool passed_through = throws<std::domain_error>(
      [&] { run.set_maxwellian([](double) -> Primitives { throw std::domain_error("mine"); }); });
  results.add("methods.errors", refused, passed_through, throws<Error>([&] { run.distribution(6); }));
  add_state("methods.state_after_errors", run);
}

void boxes_and_automatic_steps() {
  Simulation<> plain(SpaceGrid::periodic(1, 4), VelocityGrid::cube(6, 14));
  plain.set_maxwellian([](const Vector3& at) { return ripple(4 * kPi * at[0]); });
  plain.step();
  add_state("box.defaults", plain);

  SimulationOptions options = small_options();
  options.dt = 0;
  options.cfl = 0.3;
  const SpaceAxis x{0, 1, 4, Boundary::inflow({1.2, {0.3, 0, 0}, 1}), Boundary::outflow()};
  const SpaceAxis y{0, 1, 3, Boundary::specular(), Boundary::diffuse(1.2, {0.2, 0, 0})};
  Simulation<double> channel(SpaceGrid(x, y), VelocityGrid::cube(6, 14), options);
  channel.set_distribution([&](const Vector3& at) { return three_beams(channel.velocity(), at.sum() / 10); });
  channel.advance_to(0.012);
  add_state("box.channel", channel);
  results.add("box.channel_steps", channel.step_counts().by_transport, channel.step_counts().by_end_time);

  options.scheme = Scheme::split;
  options.force = [](const LocalState&) { return Vector3(30, 0, 0); };
  Simulation<double> cube(SpaceGrid::periodic(4 * kPi, 2, 3), uneven_grid(), options);
  cube.set_distribution(
      [](const Vector3& at) { return three_beams(uneven_grid(), at.dot(Vector3(1, 2, 3)) / 500); });
  cube.step();
  add_state("box.cube", cube);
  results.add("box.cube_steps", cube.step_counts().by_force);
}

/// Other warnings may come with the one that is looked for.
void add_warning(const std::string& name, const Simulation<double>& run, Warning::Kind kind) {
  for (const Warning& warning : run.warnings()) {
    if (warning.kind == kind && !results.has(name)) results.add(name, warning.time, !warning.message.empty());
  }
}

void warnings() {
  const auto provoke = [](Warning::Kind kind, const VelocityGrid& grid, const SimulationOptions& options) {
    Simulation<double> run(ring(), grid, options);
    run.set_maxwellian(ripple);
    run.step();
    add_warning("warning." + to_string(kind), run, kind);
  };
  provoke(Warning::Kind::coarse_velocity_grid, VelocityGrid::cube(6, 7), small_options());
  provoke(Warning::Kind::small_velocity_box, VelocityGrid::cube(3, 12), small_options());
  SimulationOptions options = small_options();
  options.dt = 0.25;
  provoke(Warning::Kind::courant_number, uneven_grid(), options);
  options = small_options();
  options.rank = {1, 1};
  options.rank_tolerance = 1e-9;
  provoke(Warning::Kind::rank_cap, uneven_grid(), options);
}

void full_tensor() {
  SimulationOptions options = SimulationOptions::paper();
  options.eta = 0.5;
  options.dt = 0.05;
  options.field = Field::ampere;
  options.threads = 1;
  FullTensorSimulation<double> full(ring(), VelocityGrid::cube(5, 10), options);
  full.set_distribution(
      [](const Vector3& at) { return three_beams(VelocityGrid::cube(5, 10), at[0] / 100); });
  full.step();
  add_state("full.distribution", full, 1e-10);
  full.set_maxwellian(ripple);
  full.step(0.02);
  full.advance_to(0.1);
  add_state("full.maxwellian", full, 1e-10);
  results.add("full.values", full.values(2).size(), full.values(2).segment(450, 10));
}

#ifdef WITH_IO
/// The times in a file of snapshots, read without the library.
Eigen::VectorXd snapshot_times(const std::filesystem::path& path) {
  const auto check = [](int status) {
    if (status != NC_NOERR) throw std::runtime_error(nc_strerror(status));
  };
  int file = 0;
  int id = 0;
  std::size_t count = 0;
  check(nc_open(path.c_str(), NC_NOWRITE, &file));
  check(nc_inq_attid(file, NC_GLOBAL, "author", &id));
  check(nc_inq_dimid(file, "time", &id));
  check(nc_inq_dimlen(file, id, &count));
  Eigen::VectorXd times(count);
  check(nc_inq_varid(file, "time", &id));
  check(nc_get_var_double(file, id, times.data()));
  check(nc_close(file));
  return times;
}

void files() {
  const std::filesystem::path folder = "interface_program_files";
  std::filesystem::remove_all(folder);
  std::filesystem::create_directory(folder);
  const std::filesystem::path path = folder / "checkpoint.nc";
  const std::filesystem::path movie = folder / "snapshots.nc";

  SimulationOptions options = small_options();
  options.field = Field::ampere;
  Simulation<double> run(ring(), uneven_grid(), options);
  run.set_maxwellian(ripple);
  io::SnapshotOptions snapshot_options;
  snapshot_options.attributes["author"] = "me";
  {
    io::SnapshotWriter plain(folder / "plain.nc", run);
    io::SnapshotWriter writer(movie, run, snapshot_options);
    run.advance_to(0.07, [&](const auto& now) { writer.append(now); });
  }
  results.add("io.snapshots", snapshot_times(movie));

  io::write_checkpoint(path, run);
  results.add("io.plain", io::Checkpoint(path).time());
  io::CheckpointOptions extras{{{"author", "me"}}, {{"log", "two\nlines"}}};
  extras.attributes["weights"] = std::vector<double>{1.5, 2.5};
  extras.notes["long"] = std::string(5000, 'x');
  io::write_checkpoint(path, run, extras);
  const io::Checkpoint checkpoint(path, run.processes());
  results.add("io.contents", checkpoint.time(), std::get<std::string>(checkpoint.attribute("author")) == "me",
              std::get<std::vector<double>>(checkpoint.attribute("weights")).at(1),
              checkpoint.note("log") == "two\nlines", checkpoint.note("long").size(),
              checkpoint.note("none").size());

  Simulation<double> later(ring(), uneven_grid(), options);
  checkpoint.restore(later);
  add_state("io.restored", later);
  checkpoint.restore(later, io::Resume::where_written);
  snapshot_options.resume = true;
  io::SnapshotWriter(movie, later, snapshot_options).append(later);
  results.add("io.resumed", snapshot_times(movie));
  snapshot_options.drop_present = true;
  {
    io::SnapshotWriter writer(movie, later,
                              {snapshot_options.attributes, true, snapshot_options.drop_present});
    later.step();
    writer.append(later);
  }
  results.add("io.dropped", snapshot_times(movie));
  add_state("io.where_written", later);
  checkpoint.restore(later, io::Resume::before_shortened_step);
  later.step();
  add_state("io.before_shortened_step", later);

  results.add("io.errors", throws<InvalidInput>([&] { io::Checkpoint{movie}; }),
              throws<InvalidInput>([&] { checkpoint.attribute("none"); }),
              throws<OutputError>([&] { io::write_checkpoint(folder / "no" / "such.nc", run); }));
  std::filesystem::remove_all(folder);
}
#endif

}  // namespace

int main(int argc, char** argv) try {
  names_and_defaults();
  grids_and_gases();
  linear_algebra();
  trains();
  one_point();
  options_of_a_run();
  methods_of_a_run();
  boxes_and_automatic_steps();
  warnings();
  full_tensor();
#ifdef WITH_IO
  files();
  const std::string absent;
#else
  const std::string absent = "io.";
#endif
  if (argc > 1) return results.match(argv[1], absent) ? 0 : 1;
  results.print();
} catch (const std::exception& error) {
  std::cerr << "interface_program: " << error.what() << '\n';
  return 1;
}
