#pragma once

#include <ttkin/parallel/processes.hpp>
#include <ttkin/solver/clock.hpp>
#include <ttkin/solver/linkage.hpp>
#include <ttkin/solver/warning.hpp>

#include <functional>
#include <limits>
#include <memory>

namespace ttkin {

template <class T>
class KineticRun;

namespace detail {

template <class T>
class Engine;

template <class T>
struct RunSetup;

template <class T>
Engine<T>& engine_of(const KineticRun<T>& run) {
  return *run.engine_;
}

}  // namespace detail

/// What Simulation and Plasma have in common: the clock, the steps and the electric field.
///
/// Results do not depend on the number of threads or processes, bit for bit. With several processes, all must
/// call the constructor and the methods that start, step, or cover the whole domain. Totals and energies are
/// summed where the cells lie, but a method that returns something of each cell gathers it on every process.
template <class T>
class KineticRun {
  static_assert(detail::kIsAvailable<T>, "ttkin::compiled has double alone; for float, link ttkin::ttkin");

 public:
  /// The grid of cells.
  const SpaceGrid& space() const;
  /// Those that share the run.
  const Processes& processes() const;
  /// Of this process.
  int threads() const;

  /// Of the present state.
  double time() const;
  /// Taken so far.
  std::int64_t steps() const { return step_counts().total(); }
  /// What has decided their lengths.
  const StepCounts& step_counts() const;
  /// True also if only rounding is left of the way.
  bool has_reached(double end_time) const;
  /// Whether a later end time would have led to another state. That is so after a shortened step, and in the
  /// last steps of a run that saves up weak collisions.
  bool depends_on_end_time() const;
  /// The reasons to doubt the run, in the order in which they came.
  std::vector<Warning> warnings() const;

  /// What this process has sent to its neighbours so far.
  std::int64_t halo_bytes_sent() const;

  /// The numbers of the cells that this process holds, rising.
  const std::vector<Index>& local_cells() const;

  /// One step, shortened if it would pass `end_time`; none if that is reached. If it throws, f, the field
  /// and the time are as they were.
  void step(double end_time = std::numeric_limits<double>::infinity());

  /// Whether the moments are within this relative distance of their steady values, and nothing that drives
  /// them is to change before `end_time`. Call it after every step, since it judges by samples that it takes
  /// itself. It is false between them.
  bool check_steady(double tolerance, double end_time = std::numeric_limits<double>::infinity());

  /// Steps until check_steady(), and returns true, or else to `end_time`.
  bool advance_to_steady(double tolerance, double end_time);

  /// E in each cell, without any external field.
  std::vector<Vector3> electric_field() const;

  /// ½ ε₀ ∫ |E|² dx
  double electric_energy() const;

  /// The energy that the steps' errors have made or lost so far, beyond what the sides, sources and external
  /// forces account for. It is a share of the most that the box has held, and of what has left it. Zero for a
  /// Simulation with sides or linear collisions, which keeps no such books.
  double energy_imbalance() const;

  /// The share by which the books would be off further, had the field solver not returned it to the
  /// particles' heat.
  double energy_returned() const;

  /// @cond
  KineticRun(const KineticRun&) = delete;
  KineticRun& operator=(const KineticRun&) = delete;

 protected:
  KineticRun();
  KineticRun(KineticRun&& other) noexcept;
  KineticRun& operator=(KineticRun&& other) noexcept;
  ~KineticRun();

  /// Call it in Processes::together().
  void build(detail::RunSetup<T>&& setup);

  /// From f as a function of the species' number and the position.
  void start(const std::function<TensorTrain<T>(std::size_t, const Vector3&)>& distribution);

  template <class Observer>
  void step_to(double end_time, const Observer& after_step) {
    require_ahead(end_time);
    while (!has_reached(end_time)) {
      step(end_time);
      after_step();
    }
  }

  // Of species s, in the user's units: temperatures are energies, and totals carry the mass.
  const TensorTrain<T>& distribution_of(std::size_t s, Index cell) const;
  std::vector<Primitives> primitives_of(std::size_t s) const;
  Moments totals_of(std::size_t s) const;
  Moments booked_for(std::size_t s, int entry) const;
  Ranks effective_ranks_of(std::size_t s, double threshold) const;

  template <class Measure>
  Eigen::MatrixXd table_of(std::size_t s, Index width, const Measure& measure) const {
    return rows_of(s, width, [&](Index cell, const TensorTrain<T>& f, double* out) {
      const auto row = measure(cell, f).eval();
      detail::require(row.size() == width, "a row has ", row.size(), " numbers; give ", width);
      std::copy_n(row.data(), width, out);
    });
  }

  /// Of every cell, from those of this process's.
  std::vector<Vector3> gathered(const std::vector<Vector3>& own) const;
  /// @endcond

 private:
  friend detail::Engine<T>& detail::engine_of<T>(const KineticRun& run);

  void require_ahead(double end_time) const;
  Eigen::MatrixXd rows_of(std::size_t s, Index width,
                          const std::function<void(Index, const TensorTrain<T>&, double*)>& write) const;

  std::unique_ptr<detail::Engine<T>> engine_;
};

#ifdef TTKIN_COMPILED
extern template class KineticRun<double>;
#endif

}  // namespace ttkin
