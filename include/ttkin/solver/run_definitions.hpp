#pragma once

#include <ttkin/parallel/ordered_gather.hpp>
#include <ttkin/solver/run.hpp>
#include <ttkin/solver/setup/initial_state.hpp>
#include <ttkin/solver/setup/memory.hpp>
#include <ttkin/solver/watch/diagnostics.hpp>

namespace ttkin {
namespace detail {

/// What a Simulation or a Plasma makes of its options.
template <class T>
struct RunSetup {
  const SpaceGrid& space;
  std::vector<SpeciesSetup> species;
  Method method;
  FieldSetup field;
  Description description;
  const Processes& processes;
  int threads;
  MakeCollisions<T> collisions;
};

/// Of the species with this number in the user's list.
template <class T>
const Cells<T>& cells_of(const Engine<T>& engine, std::size_t s) {
  const std::size_t place = engine.problem().place_of(s);
  require(engine.problem().is_kinetic(place), "species ", s,
          " is not kinetic, and has no f; ask for its primitives");
  return engine.state().level.species[place];
}

}  // namespace detail

template <class T>
KineticRun<T>::KineticRun() = default;
template <class T>
KineticRun<T>::KineticRun(KineticRun&& other) noexcept = default;
template <class T>
KineticRun<T>& KineticRun<T>::operator=(KineticRun&& other) noexcept = default;
template <class T>
KineticRun<T>::~KineticRun() = default;

template <class T>
void KineticRun<T>::build(detail::RunSetup<T>&& setup) {
  const int threads =
      detail::thread_count(setup.threads, detail::communicator(setup.processes).size_on_this_machine());
  detail::check_memory<T>(setup.space, setup.species, setup.method, setup.processes, threads);
  detail::tell_field(setup.space, setup.species, setup.method, setup.field);
  engine_ = std::make_unique<detail::Engine<T>>(
      [&] {
        return detail::Problem{setup.space,
                               std::move(setup.species),
                               std::move(setup.method),
                               std::move(setup.field),
                               std::move(setup.description),
                               setup.processes};
      },
      setup.collisions, threads);
}

template <class T>
const SpaceGrid& KineticRun<T>::space() const {
  return engine_->problem().space;
}

template <class T>
const Processes& KineticRun<T>::processes() const {
  return engine_->problem().processes;
}

template <class T>
int KineticRun<T>::threads() const {
  return engine_->threads();
}

template <class T>
double KineticRun<T>::time() const {
  return engine_->clock().time();
}

template <class T>
const StepCounts& KineticRun<T>::step_counts() const {
  return engine_->clock().counts;
}

template <class T>
bool KineticRun<T>::has_reached(double end_time) const {
  return engine_->clock().has_reached(end_time);
}

template <class T>
std::vector<Warning> KineticRun<T>::warnings() const {
  return engine_->warnings();
}

template <class T>
std::int64_t KineticRun<T>::halo_bytes_sent() const {
  return engine_->halo_bytes_sent();
}

template <class T>
const std::vector<Index>& KineticRun<T>::local_cells() const {
  return engine_->problem().partition.cells();
}

template <class T>
void KineticRun<T>::start(const std::function<TensorTrain<T>(std::size_t, const Vector3&)>& distribution) {
  detail::initialize<T>(*engine_, distribution);
}

template <class T>
void KineticRun<T>::step(double end_time) {
  detail::require(!std::isnan(end_time), "the end time is NaN; give a number");
  if (!has_reached(end_time)) engine_->step(end_time);
}

template <class T>
bool KineticRun<T>::check_steady(double tolerance, double end_time) {
  detail::require(tolerance > 0 && tolerance < 1, "the tolerance of a steady state is ", tolerance,
                  "; give a relative distance between 0 and 1, such as 1e-3");
  detail::require(!std::isnan(end_time), "the end time is NaN; give a number");
  return engine_->check_steady(tolerance, end_time);
}

template <class T>
bool KineticRun<T>::advance_to_steady(double tolerance, double end_time) {
  require_ahead(end_time);
  for (bool is_steady = check_steady(tolerance, end_time); !is_steady;) {
    if (has_reached(end_time)) return false;
    step(end_time);
    // A state that feels the end time is none of a longer run's, and so must not be sampled.
    is_steady = !depends_on_end_time() && check_steady(tolerance, end_time);
  }
  return true;
}

template <class T>
void KineticRun<T>::require_ahead(double end_time) const {
  detail::require(std::isfinite(end_time) && time() - end_time <= detail::Clock::kSlack * engine_->clock().dt,
                  "the end time is ", end_time, "; give a finite one from ", time(), " on");
}

template <class T>
std::vector<Vector3> KineticRun<T>::electric_field() const {
  return gathered(engine_->state().level.field.electric);
}

template <class T>
double KineticRun<T>::electric_energy() const {
  const detail::Problem& problem = engine_->problem();
  return problem.field.epsilon0 * detail::squared_integral(problem, engine_->state().level.field.electric) /
         2;
}

template <class T>
bool KineticRun<T>::depends_on_end_time() const {
  return engine_->before_shortened_step() != nullptr;
}

template <class T>
double KineticRun<T>::energy_imbalance() const {
  return engine_->state().records.share_of_turnover(detail::Records::energy_defect);
}

template <class T>
double KineticRun<T>::energy_returned() const {
  return engine_->state().records.share_of_turnover(detail::Records::energy_returned);
}

template <class T>
std::vector<Vector3> KineticRun<T>::gathered(const std::vector<Vector3>& own) const {
  const auto write = [&](Index slot, double* out) { std::copy_n(own[slot].data(), 3, out); };
  const std::vector<double> rows =
      detail::gather_in_order(engine_->problem().partition, detail::own_rows(*engine_, 3, write), 3);
  std::vector<Vector3> all(rows.size() / 3);
  for (std::size_t cell = 0; cell < all.size(); ++cell) std::copy_n(&rows[3 * cell], 3, all[cell].data());
  return all;
}

template <class T>
const TensorTrain<T>& KineticRun<T>::distribution_of(std::size_t s, Index cell) const {
  const detail::Cells<T>& cells = detail::cells_of(*engine_, s);
  const Index slot = engine_->problem().partition.slot_of(cell);
  detail::require(slot >= 0, "cell ", cell, " is not on this process; give one of local_cells()");
  return cells[slot].f;
}

template <class T>
std::vector<Primitives> KineticRun<T>::primitives_of(std::size_t s) const {
  const std::size_t place = engine_->problem().place_of(s);
  const auto write = [&](Index slot, double* out) {
    detail::write_gas(detail::gas_in(*engine_, place, slot), engine_->problem().mass_at(place), out);
  };
  const std::vector<double> rows =
      detail::gather_in_order(engine_->problem().partition, detail::own_rows(*engine_, 5, write), 5);
  std::vector<Primitives> all(rows.size() / 5);
  for (std::size_t cell = 0; cell < all.size(); ++cell) {
    const double* row = &rows[5 * cell];
    all[cell] = {row[0], {row[1], row[2], row[3]}, row[4]};
  }
  return all;
}

template <class T>
Moments KineticRun<T>::totals_of(std::size_t s) const {
  const detail::Problem& problem = engine_->problem();
  const std::size_t place = problem.place_of(s);
  return problem.mass_at(place) * detail::integral(problem, [&](Index slot) {
           if (!problem.is_kinetic(place)) return Moments::of(detail::gas_in(*engine_, place, slot));
           const detail::Cell<T>& cell = engine_->state().level.species[place][slot];
           return cell.is_empty() ? cell.conserved : cell.measured;
         });
}

template <class T>
Moments KineticRun<T>::booked_for(std::size_t s, int entry) const {
  const detail::Problem& problem = engine_->problem();
  const std::size_t place = problem.place_of(s);
  const auto& ledgers = engine_->state().level.ledgers;
  if (!problem.is_kinetic(place) || ledgers[place].empty()) return {};
  return problem.mass_at(place) *
         detail::integral(problem, [&](Index slot) { return ledgers[place][slot][entry]; });
}

template <class T>
Ranks KineticRun<T>::effective_ranks_of(std::size_t s, double threshold) const {
  if (!engine_->problem().is_kinetic(engine_->problem().place_of(s))) return {1, 1};
  return detail::largest_effective_ranks(*engine_, detail::cells_of(*engine_, s), threshold);
}

template <class T>
Eigen::MatrixXd KineticRun<T>::rows_of(
    std::size_t s, Index width,
    const std::function<void(Index, const TensorTrain<T>&, double*)>& write) const {
  const detail::Cells<T>& cells = detail::cells_of(*engine_, s);
  detail::require(width >= 1, "the table's width is ", width, "; give 1 or more");
  const detail::Partition& partition = engine_->problem().partition;
  const auto write_own = [&](Index slot, double* out) { write(partition.cells()[slot], cells[slot].f, out); };
  const std::vector<double> rows =
      detail::gather_in_order(partition, detail::own_rows(*engine_, width, write_own), width);
  return Eigen::Map<const Eigen::MatrixXd>(rows.data(), width, space().cell_count()).transpose();
}

}  // namespace ttkin
