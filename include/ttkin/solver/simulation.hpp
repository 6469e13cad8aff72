#pragma once

#include <ttkin/solver/check_options.hpp>
#include <ttkin/solver/one_species.hpp>
#include <ttkin/solver/run.hpp>

namespace ttkin {

/// A kinetic equation for one species on a box of cells, each with its own train. The clock, step() and the
/// field are those of detail::Run.
///
/// Results do not depend on the number of threads or processes, bit for bit. With several processes, all
/// must call the constructor and the methods that start, step, or cover the whole domain.
template <class T = double>
class Simulation : public detail::Run<T> {
 public:
  Simulation(const SpaceGrid& space, const VelocityGrid& velocity, const SimulationOptions& options = {},
             const Processes& processes = {})
      : options_(std::make_unique<SimulationOptions>(options)) {
    processes.together([&] {
      detail::check_options(space, velocity, options);
      this->build(space, {detail::species_of(space, velocity, options)}, detail::method_of(options),
                  {options.field}, detail::parameters_of(options), processes, options.threads,
                  [&] { return detail::collision_models_of<T>(velocity, *options_); });
    });
  }

  const VelocityGrid& velocity() const { return this->problem().species[0].velocity; }
  const SimulationOptions& options() const { return *options_; }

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
    detail::initialize<T>(detail::engine_of(*this),
                          [&](std::size_t, const Vector3& x) { return detail::evaluate_at(profile, x); });
  }

  /// Steps to `end_time`, and calls observer(*this) after each step.
  template <class Observer>
  void advance_to(double end_time, Observer&& observer) {
    this->step_to(end_time, [&] { observer(std::as_const(*this)); });
  }

  void advance_to(double end_time) {
    this->step_to(end_time, [] {});
  }

  /// f in a local cell, in form I. The reference lasts until the simulation next changes.
  const TensorTrain<T>& distribution(Index cell) const { return diagnostics().distribution(cell); }

  /// Of each cell.
  std::vector<Primitives> primitives() const { return diagnostics().primitives(); }

  /// Mass, momentum and kinetic energy of the whole domain, measured from f, with the remainders of empty
  /// cells.
  Moments totals() const { return diagnostics().totals(); }

  /// The largest of any cell, on each bond.
  Ranks effective_ranks(double threshold = 1e-5) const { return diagnostics().effective_ranks(threshold); }

  /// Any diagnostic: row j is measure(j, f in cell j), a vector of `width` numbers. Called from several
  /// threads.
  template <class Measure>
  Eigen::MatrixXd tabulate(Index width, const Measure& measure) const {
    return diagnostics().tabulate(width, measure);
  }

 private:
  detail::SpeciesDiagnostics<T> diagnostics() const { return {detail::engine_of(*this), 0}; }

  std::unique_ptr<const SimulationOptions> options_;
};

}  // namespace ttkin
