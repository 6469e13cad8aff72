#pragma once

#include <ttkin/solver/diagnostics.hpp>
#include <ttkin/solver/initial_state.hpp>
#include <ttkin/solver/memory.hpp>

#include <limits>
#include <memory>

namespace ttkin::detail {

template <class T>
class Run;

template <class T>
Engine<T>& engine_of(const Run<T>& run) {
  return *run.engine_;
}

/// What Simulation and Plasma have in common: the clock, the steps and the field.
template <class T>
class Run {
 public:
  const SpaceGrid& space() const { return problem().space; }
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

  /// One step, shortened if it would pass `end_time`; none if that is reached. If it throws, f, the field
  /// and the time are as they were.
  void step(double end_time = std::numeric_limits<double>::infinity()) {
    require(!std::isnan(end_time), "the end time is NaN; give a number");
    if (!has_reached(end_time)) engine_->step(end_time);
  }

  /// E in each cell, without any external field.
  std::vector<Vector3> electric_field() const {
    return gather_vectors(*engine_, engine_->state().level.field.electric);
  }

  /// ½ ε₀ ∫ |E|² dx
  double electric_energy() const {
    double sum = 0;
    for (const Vector3& e : electric_field()) sum += e.squaredNorm();
    return problem().field.epsilon0 * space().cell_volume() * sum / 2;
  }

 protected:
  /// Call it in Processes::together().
  void build(const SpaceGrid& space, std::vector<SpeciesSetup> species, const Method& method,
             const FieldSetup& field, Parameters parameters, const Processes& processes, int wanted_threads,
             const MakeCollisions<T>& collisions) {
    const int threads = thread_count(wanted_threads, communicator(processes).size_on_this_machine());
    check_memory<T>(space, species, method, processes, threads);
    engine_ = std::make_unique<Engine<T>>(
        Problem{space, std::move(species), method, field, std::move(parameters), processes}, collisions,
        threads);
  }

  template <class Observer>
  void step_to(double end_time, const Observer& after_step) {
    require(std::isfinite(end_time) && time() - end_time <= Clock::kSlack * engine_->clock().dt,
            "the end time is ", end_time, "; give a finite one from ", time(), " on");
    while (!has_reached(end_time)) {
      step(end_time);
      after_step();
    }
  }

  const Problem& problem() const { return engine_->problem(); }

 private:
  friend Engine<T>& engine_of<T>(const Run& run);

  std::unique_ptr<Engine<T>> engine_;
};

}  // namespace ttkin::detail
