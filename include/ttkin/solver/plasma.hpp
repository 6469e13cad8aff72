#pragma once

#include <ttkin/solver/plasma_options.hpp>
#include <ttkin/solver/run.hpp>

namespace ttkin {

/// The sides of an axis.
enum class Side { lower, upper };

/// How far the fields that maxwell or ampere has stepped are from their constraints, in the worst cell.
struct FieldErrors {
  /// |ε₀∇·E − charge|, over the largest charge density of a species or, if that is more, ε₀ max|E|/Δx.
  double gauss = 0;
  /// |∇·B| over max|B|/Δx. B may pass through a wall, so the two cells beside one do not count.
  double divergence_of_b = 0;
};

/// The energy of the light that has passed a side since t = 0. Their difference is Poynting's flux.
struct LightEnergy {
  double entered = 0;  ///< with the incoming wave
  double left = 0;     ///< with the outgoing one
};

/// The least of a species' scales in any cell that has a hundredth of its peak density. One that it lacks is
/// infinite.
struct Scales {
  double debye_length;     ///< √(ε₀T/q²n)
  double plasma_period;    ///< 2π √(ε₀m/q²n)
  double mean_free_path;   ///< √(T/m) over its collision frequency in the last step
  double gyration_radius;  ///< √(mT)/|qB|
};

/// Any number of species in one box, with their collisions and their field. Species are numbered as in the
/// constructor's list.
template <class T = double>
class Plasma : public KineticRun<T> {
 public:
  /// It has no f until set_maxwellian() or set_distribution() gives it one.
  Plasma(const SpaceGrid& space, const std::vector<Species>& species, const PlasmaOptions& options = {},
         const Processes& processes = {});

  /// As given to the constructor.
  const std::vector<Species>& species() const { return given_->species; }
  /// As given to the constructor.
  const PlasmaOptions& options() const { return given_->options; }
  /// The place of a species in the list.
  std::size_t number_of(const std::string& name) const;

  /// Starts at t = 0. profile(species, position) gives a Maxwellian's Primitives, or a list of Gaussians to
  /// sum. It is asked only of kinetic species.
  template <class Profile>
  void set_maxwellian(const Profile& profile) {
    set_distribution([&](std::size_t s, const Vector3& x) { return sampled(species()[s], profile(s, x)); });
  }

  /// Starts at t = 0 from any f. profile(species, position) gives a train on that species' grid, which is
  /// rounded or padded to its ranks.
  template <class Profile>
  void set_distribution(const Profile& profile) {
    this->start([&](std::size_t place, const Vector3& x) { return profile(given_->kinetic[place], x); });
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

  /// f in a local cell, in form I. The reference lasts until the plasma next changes.
  const TensorTrain<T>& distribution(std::size_t s, Index cell) const {
    return this->distribution_of(s, cell);
  }

  /// Number density, bulk velocity and temperature in each cell.
  std::vector<Primitives> primitives(std::size_t s) const { return this->primitives_of(s); }

  /// Mass, momentum and kinetic energy in the whole domain.
  Moments totals(std::size_t s) const { return this->totals_of(s); }

  /// The mass, momentum and energy that have left through a side since t = 0, less what has come in there.
  Moments passed_through(std::size_t s, int axis, Side side) const {
    detail::require_axis(axis);
    return this->booked_for(s, 2 * axis + (side == Side::upper ? 1 : 0));
  }

  /// The same of what sources have added.
  Moments added_by_sources(std::size_t s) const;

  /// The momentum and energy that a fixed species has taken up in collisions since t = 0.
  Moments taken_up_by(std::size_t s) const;

  /// The lengths and times that the cells and the step may have to resolve.
  Scales scales(std::size_t s) const;

  /// The largest of any cell, on each bond.
  Ranks effective_ranks(std::size_t s, double threshold = 1e-5) const {
    return this->effective_ranks_of(s, threshold);
  }

  /// Any diagnostic: row j is measure(j, f in cell j), a vector of `width` numbers. Called from several
  /// threads.
  template <class Measure>
  Eigen::MatrixXd tabulate(std::size_t s, Index width, const Measure& measure) const {
    return this->table_of(s, width, measure);
  }

  /// In each cell, with the poisson or the quasineutral field. Unless a wall or a boltzmann species sets its
  /// level, its mean is zero: over the sheaths' edges if there are any, and otherwise over the box.
  std::vector<double> potential() const;

  /// The mean over a side. Of a sheath it is the wall's less that of the plasma's edge.
  double side_potential(int axis, Side side) const;

  /// B in each cell, without any external field.
  std::vector<Vector3> magnetic_field() const;

  /// ½ ε₀c² ∫ |B|² dx
  double magnetic_energy() const;

  /// Zeros unless the side is open to light.
  LightEnergy light_through(int axis, Side side) const;

  /// Zeros unless the field is maxwell or ampere.
  FieldErrors field_errors() const;

 private:
  struct Given {
    std::vector<Species> species;
    PlasmaOptions options;
    std::vector<std::size_t> kinetic;  // their numbers
  };

  static TensorTrain<T> sampled(const Species& kind, const std::vector<Gaussian>& gases);
  static TensorTrain<T> sampled(const Species& kind, const Primitives& gas) {
    return sampled(kind, std::vector{Gaussian::of(gas)});
  }

  std::unique_ptr<const Given> given_;
};

#ifdef TTKIN_COMPILED
extern template class Plasma<double>;
#endif

}  // namespace ttkin

#ifdef TTKIN_DETAIL_DEFINITIONS
#include <ttkin/solver/plasma_definitions.hpp>
#endif
