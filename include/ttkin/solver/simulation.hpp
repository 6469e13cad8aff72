#pragma once

#include <ttkin/solver/check_options.hpp>
#include <ttkin/solver/initial_state.hpp>
#include <ttkin/solver/memory.hpp>
#include <ttkin/solver/one_species.hpp>

#include <limits>
#include <memory>

namespace ttkin {
namespace detail {

template <class S>
auto& engine_of(S& simulation) {
  return *simulation.engine_;
}

}  // namespace detail

/// A kinetic equation on a box of cells, each with its own train.
///
/// Results do not depend on the number of threads or processes, bit for bit. With several processes, all
/// must call the constructor and the methods that start, step, or cover the whole domain.
template <class T = double>
class Simulation {
 public:
  Simulation(const SpaceGrid& space, const VelocityGrid& velocity, const SimulationOptions& options = {},
             const Processes& processes = {})
      : options_(std::make_unique<SimulationOptions>(options)) {
    processes.together([&] {
      detail::check_options(space, velocity, options);
      const int threads =
          detail::thread_count(options.threads, detail::communicator(processes).size_on_this_machine());
      const std::vector species{detail::species_of(space, velocity, options)};
      const detail::Method method = detail::method_of(options);
      detail::check_memory<T>(space, species, method, processes, threads);
      const auto collisions = [&] {
        detail::CollisionModels<T> models;
        models.push_back(detail::collision_model_of<T>(velocity, *options_));
        return models;
      };
      engine_ = std::make_unique<detail::Engine<T>>(
          detail::Problem{space, species, method, options.field, processes}, collisions, threads);
    });
  }

  const SpaceGrid& space() const { return problem().space; }
  const VelocityGrid& velocity() const { return problem().species[0].velocity; }
  const SimulationOptions& options() const { return *options_; }
  const Processes& processes() const { return problem().processes; }
  int threads() const { return engine_->threads(); }

  double time() const { return engine_->clock().time(); }
  std::int64_t steps() const { return step_counts().total(); }
  const StepCounts& step_counts() const { return engine_->clock().counts; }
  /// True also if only rounding is left of the way.
  bool has_reached(double end_time) const { return engine_->clock().has_reached(end_time); }
  std::vector<Warning> warnings() const { return engine_->warnings(); }

  /// What this process has sent to its neighbours so far.
  std::int64_t halo_bytes_sent() const { return engine_->halo_bytes_sent(); }

  /// The numbers of the cells that this process holds, rising.
  const std::vector<Index>& local_cells() const { return problem().partition.cells(); }

  /// f in a local cell, in form I. The reference lasts until the simulation next changes.
  const TensorTrain<T>& distribution(Index cell) const {
    const Index slot = problem().partition.slot_of(cell);
    detail::require(slot >= 0, "cell ", cell, " is not on this process; give one of local_cells()");
    return cells()[slot].f;
  }

  /// Starts at t = 0 from Maxwellians. profile(x) or profile(position) gives their Primitives.
  template <class Profile>
  void set_maxwellian(const Profile& profile) {
    set_distribution([&](const Vector3& x) {
      return detail::starting_maxwellian<T>(velocity(), detail::evaluate_at(profile, x));
    });
  }

  /// Starts at t = 0 from any f. profile(x) or profile(position) gives a train, which is rounded or padded to
  /// the run's ranks.
  template <class Profile>
  void set_distribution(const Profile& profile) {
    detail::initialize<T>(*engine_,
                          [&](std::size_t, const Vector3& x) { return detail::evaluate_at(profile, x); });
  }

  /// One step, shortened if it would pass `end_time`; none if that is reached. If it throws, f, the field
  /// and the time are as they were.
  void step(double end_time = std::numeric_limits<double>::infinity()) {
    detail::require(!std::isnan(end_time), "the end time is NaN; give a number");
    if (!has_reached(end_time)) engine_->step(end_time);
  }

  /// Steps to `end_time`, and calls observer(*this) after each step.
  template <class Observer>
  void advance_to(double end_time, Observer&& observer) {
    detail::require(
        std::isfinite(end_time) && time() - end_time <= detail::Clock::kSlack * engine_->clock().dt,
        "the end time is ", end_time, "; give a finite one from ", time(), " on");
    while (!has_reached(end_time)) {
      step(end_time);
      observer(std::as_const(*this));
    }
  }

  void advance_to(double end_time) {
    advance_to(end_time, [](const Simulation&) {});
  }

  /// Of each cell.
  std::vector<Primitives> primitives() const {
    std::vector<Primitives> all;
    for (const Moments& m : cell_moments(false)) all.push_back(m.primitives());
    return all;
  }

  /// E in each cell.
  std::vector<Vector3> electric_field() const {
    const std::vector<Vector3>& field = engine_->state().level.field.electric;
    const Eigen::MatrixXd table =
        gather(3, [&](Index slot, double* out) { std::copy_n(field[slot].data(), 3, out); });
    std::vector<Vector3> all;
    for (Index cell = 0; cell < table.cols(); ++cell) all.emplace_back(table.col(cell));
    return all;
  }

  /// Mass, momentum and kinetic energy of the whole domain, measured from f, with the remainders of empty
  /// cells.
  Moments totals() const {
    Moments sum;
    for (const Moments& m : cell_moments(true)) sum += m;
    return space().cell_volume() * sum;
  }

  /// ½ ∫ |E|² dx
  double electric_energy() const {
    double sum = 0;
    for (const Vector3& e : electric_field()) sum += e.squaredNorm();
    return space().cell_volume() * sum / 2;
  }

  /// The largest of any cell, on each bond.
  Ranks effective_ranks(double threshold = 1e-5) const {
    detail::require_non_negative("the rank threshold", threshold);
    std::vector<detail::BondSpectra<T>> spectra(threads());
    std::vector<std::array<double, 2>> most(threads(), {1, 1});
    for_each_cell([&](int thread, Index slot) {
      const TensorTrain<T>& f = cells()[slot].f;
      auto& [r1, r2] = most[thread];
      if (static_cast<double>(f.ranks().r1) <= r1 && static_cast<double>(f.ranks().r2) <= r2) return;
      spectra[thread].compute(f);
      const Ranks ranks = spectra[thread].effective_ranks(threshold);
      most[thread] = {std::max(r1, static_cast<double>(ranks.r1)),
                      std::max(r2, static_cast<double>(ranks.r2))};
    });
    for (const auto& [r1, r2] : most) most[0] = {std::max(most[0][0], r1), std::max(most[0][1], r2)};
    detail::communicator(processes()).maximum(most[0].data(), 2);
    return {static_cast<Index>(most[0][0]), static_cast<Index>(most[0][1])};
  }

  /// Any diagnostic: row j is measure(j, f in cell j), a vector of `width` numbers. Called from several
  /// threads.
  template <class Measure>
  Eigen::MatrixXd tabulate(Index width, const Measure& measure) const {
    detail::require(width >= 1, "the table's width is ", width, "; give 1 or more");
    return gather(width,
                  [&](Index slot, double* out) {
                    const auto row = measure(local_cells()[slot], cells()[slot].f).eval();
                    detail::require(row.size() == width, "a row has ", row.size(), " numbers; give ", width);
                    std::copy_n(row.data(), width, out);
                  })
        .transpose();
  }

 private:
  template <class S>
  friend auto& detail::engine_of(S& simulation);

  const detail::Problem& problem() const { return engine_->problem(); }
  const detail::Cells<T>& cells() const { return engine_->state().level.species[0]; }

  void for_each_cell(const std::function<void(int, Index)>& body) const {
    processes().together([&] {
      detail::Runs runs(threads());
      const detail::Failure failure = detail::parallel_for(runs, problem().partition.owned(), body);
      if (failure.error) std::rethrow_exception(failure.error);
    });
  }

  /// One column for each cell of the domain.
  Eigen::MatrixXd gather(Index width, const std::function<void(Index, double*)>& write) const {
    std::vector<double> mine(problem().partition.owned() * width);
    std::vector<double> all;
    for_each_cell([&](int, Index slot) { write(slot, &mine[slot * width]); });
    detail::OrderedGather(problem().partition, width)(mine, all);
    return Eigen::Map<Eigen::MatrixXd>(all.data(), width, space().cell_count());
  }

  std::vector<Moments> cell_moments(bool with_remainders) const {
    const Eigen::MatrixXd table = gather(5, [&](Index slot, double* out) {
      const detail::Cell<T>& cell = cells()[slot];
      detail::write_moments(with_remainders && cell.is_empty() ? cell.conserved : cell.measured, out);
    });
    std::vector<Moments> all;
    for (Index cell = 0; cell < table.cols(); ++cell) all.push_back(detail::read_moments(&table(0, cell)));
    return all;
  }

  std::unique_ptr<const SimulationOptions> options_;
  std::unique_ptr<detail::Engine<T>> engine_;
};

}  // namespace ttkin
