#pragma once

#include <ttkin/solver/options.hpp>
#include <ttkin/solver/run.hpp>

#include <type_traits>

namespace ttkin {
namespace detail {

/// Calls a profile that takes either the position or its x alone.
template <class Profile>
auto evaluate_at(const Profile& profile, const Vector3& position) {
  if constexpr (std::is_invocable_v<const Profile&, const Vector3&>) {
    return profile(position);
  } else {
    return profile(position[0]);
  }
}

}  // namespace detail

/// A kinetic equation for one species on a box of cells, each with its own train.
template <class T = double>
class Simulation : public KineticRun<T> {
 public:
  /// It has no f until set_maxwellian() or set_distribution() gives it one.
  Simulation(const SpaceGrid& space, const VelocityGrid& velocity, const SimulationOptions& options = {},
             const Processes& processes = {});

  /// As given to the constructor.
  const VelocityGrid& velocity() const { return given_->velocity; }
  /// As given to the constructor.
  const SimulationOptions& options() const { return given_->options; }

  /// Starts at t = 0 from Maxwellians. profile(x) or profile(position) gives their Primitives.
  template <class Profile>
  void set_maxwellian(const Profile& profile) {
    set_distribution([&](const Vector3& x) { return sampled(detail::evaluate_at(profile, x)); });
  }

  /// Starts at t = 0 from any f. profile(x) or profile(position) gives a train, which is rounded or padded to
  /// the run's ranks.
  template <class Profile>
  void set_distribution(const Profile& profile) {
    this->start([&](std::size_t, const Vector3& x) { return detail::evaluate_at(profile, x); });
  }

  /// Steps to `end_time`, and calls observer(*this) after each step.
  template <class Observer>
  void advance_to(double end_time, Observer&& observer) {
    this->step_to(end_time, [&] { observer(std::as_const(*this)); });
  }

  /// Steps to `end_time`.
  void advance_to(double end_time) {
    this->step_to(end_time, [] {});
  }

  /// f in a local cell, in form I. The reference lasts until the simulation next changes.
  const TensorTrain<T>& distribution(Index cell) const { return this->distribution_of(0, cell); }

  /// Density, bulk velocity and temperature in each cell.
  std::vector<Primitives> primitives() const { return this->primitives_of(0); }

  /// Mass, momentum and kinetic energy of the whole domain, measured from f, with the remainders of empty
  /// cells.
  Moments totals() const { return this->totals_of(0); }

  /// The largest of any cell, on each bond.
  Ranks effective_ranks(double threshold = 1e-5) const { return this->effective_ranks_of(0, threshold); }

  /// Any diagnostic: row j is measure(j, f in cell j), a vector of `width` numbers. Called from several
  /// threads.
  template <class Measure>
  Eigen::MatrixXd tabulate(Index width, const Measure& measure) const {
    return this->table_of(0, width, measure);
  }

 private:
  struct Given {
    VelocityGrid velocity;
    SimulationOptions options;
  };

  TensorTrain<T> sampled(const Primitives& gas) const;

  std::unique_ptr<const Given> given_;
};

#ifdef TTKIN_COMPILED
extern template class Simulation<double>;
#endif

}  // namespace ttkin

#ifdef TTKIN_DETAIL_DEFINITIONS
#include <ttkin/solver/simulation_definitions.hpp>
#endif
