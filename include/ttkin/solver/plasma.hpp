#pragma once

#include <ttkin/solver/run.hpp>
#include <ttkin/solver/several_species.hpp>

namespace ttkin {

/// The sides of an axis.
enum class Side { lower, upper };

/// How far the fields that Maxwell's equations have stepped are from their constraints, at worst. The two
/// cells beside a wall do not count.
struct FieldErrors {
  /// |ε₀∇·E − charge|, over the largest charge density of a species or, if that is more, ε₀ max|E|/Δx.
  double gauss = 0;
  /// |∇·B| over max|B|/Δx.
  double divergence_of_b = 0;
};

/// Any number of species in one box, with their collisions and their field. Species are numbered as in the
/// constructor's list. The clock, step() and the electric field are those of detail::Run.
///
/// Results do not depend on the number of threads or processes, bit for bit. With several processes, all
/// must call the constructor and the methods that start, step, or cover the whole domain.
template <class T = double>
class Plasma : public detail::Run<T> {
 public:
  Plasma(const SpaceGrid& space, const std::vector<Species>& species, const PlasmaOptions& options = {},
         const Processes& processes = {})
      : given_(std::make_unique<Given>(Given{species, options})) {
    processes.together([&] {
      detail::check_plasma(space, species, options);
      std::vector<detail::SpeciesSetup> setups;
      for (const Species& kind : given_->species)
        setups.push_back(detail::species_of(space, kind, given_->options));
      this->build(space, setups, detail::method_of(options), detail::field_of(options),
                  detail::parameters_of(options), processes, options.threads,
                  [&] { return detail::collision_models_of<T>(given_->species, given_->options); });
    });
  }

  const std::vector<Species>& species() const { return given_->species; }
  const PlasmaOptions& options() const { return given_->options; }
  std::size_t number_of(const std::string& name) const { return detail::species_number(species(), name); }

  /// Starts at t = 0. profile(species, position) gives a Maxwellian's Primitives, or a list of Gaussians to
  /// sum.
  template <class Profile>
  void set_maxwellian(const Profile& profile) {
    set_distribution([&](std::size_t s, const Vector3& x) { return sampled(species()[s], profile(s, x)); });
  }

  /// Starts at t = 0 from any f. profile(species, position) gives a train on that species' grid, which is
  /// rounded or padded to its ranks.
  template <class Profile>
  void set_distribution(const Profile& profile) {
    detail::initialize<T>(detail::engine_of(*this), profile);
  }

  /// Steps to `end_time`, and calls observer(*this) after each step.
  template <class Observer>
  void advance_to(double end_time, Observer&& observer) {
    this->step_to(end_time, [&] { observer(std::as_const(*this)); });
  }

  void advance_to(double end_time) {
    this->step_to(end_time, [] {});
  }

  /// f in a local cell, in form I. The reference lasts until the plasma next changes.
  const TensorTrain<T>& distribution(std::size_t s, Index cell) const { return of(s).distribution(cell); }

  /// Number density, bulk velocity and temperature in each cell.
  std::vector<Primitives> primitives(std::size_t s) const { return of(s).primitives(); }

  /// Mass, momentum and kinetic energy in the whole domain.
  Moments totals(std::size_t s) const { return of(s).totals(); }

  /// The mass, momentum and energy that have left through a side since t = 0, less what has come in there.
  Moments passed_through(std::size_t s, int axis, Side side) const {
    detail::require_axis(axis);
    return of(s).booked(2 * axis + (side == Side::upper ? 1 : 0));
  }

  /// The same of what sources have added.
  Moments added_by_sources(std::size_t s) const { return of(s).booked(detail::Ledger::kSources); }

  /// The largest of any cell, on each bond.
  Ranks effective_ranks(std::size_t s, double threshold = 1e-5) const {
    return of(s).effective_ranks(threshold);
  }

  /// Any diagnostic: row j is measure(j, f in cell j), a vector of `width` numbers. Called from several
  /// threads.
  template <class Measure>
  Eigen::MatrixXd tabulate(std::size_t s, Index width, const Measure& measure) const {
    return of(s).tabulate(width, measure);
  }

  /// In each cell, with the poisson field. In a periodic box its mean is zero.
  std::vector<double> potential() const {
    detail::require(options().field == Field::poisson, "the field is ", to_string(options().field),
                    ", which has no potential; use the poisson field");
    const detail::FieldState& field = detail::engine_of(*this).state().level.field;
    return detail::PoissonField(this->problem().partition, options().epsilon0).potential(field, this->time());
  }

  /// B in each cell, without any external field.
  std::vector<Vector3> magnetic_field() const {
    return detail::gather_vectors(detail::engine_of(*this),
                                  detail::engine_of(*this).state().level.field.magnetic);
  }

  /// ½ ε₀c² ∫ |B|² dx
  double magnetic_energy() const {
    double sum = 0;
    for (const Vector3& b : magnetic_field()) sum += (options().light_speed * b).squaredNorm();
    return options().epsilon0 * this->space().cell_volume() * sum / 2;
  }

  /// Zeros unless the field is maxwell.
  FieldErrors field_errors() const {
    const auto [gauss, divergence] = detail::constraint_errors(detail::engine_of(*this));
    return {gauss, divergence};
  }

 private:
  struct Given {
    std::vector<Species> species;
    PlasmaOptions options;
  };

  detail::SpeciesDiagnostics<T> of(std::size_t s) const {
    detail::require(s < species().size(), "species is ", s, "; give 0 to ", species().size() - 1);
    return {detail::engine_of(*this), s};
  }

  static TensorTrain<T> sampled(const Species& kind, const Primitives& gas) {
    return sampled(kind, std::vector{Gaussian::of(gas)});
  }

  static TensorTrain<T> sampled(const Species& kind, const std::vector<Gaussian>& gases) {
    std::vector<SeparableTerm<T>> terms;
    for (const Gaussian& given : gases) {
      const Gaussian gas = detail::per_mass(given, kind.mass);
      if (gas.density == 0) continue;
      SeparableTerm<T>& term = terms.emplace_back();
      for (int d = 0; d < 3; ++d) {
        term[d] = gaussian<T>(kind.velocity.axis(d), gas.velocity[d], gas.temperature[d]);
        detail::require(term[d].maxCoeff() > 0, "on the velocity grid a Maxwellian is zero",
                        detail::kGiveSoundF);
      }
      term[0] *= static_cast<T>(gas.density);
    }
    return terms.empty() ? TensorTrain<T>(kind.velocity.sizes()) : from_separable(terms);
  }

  std::unique_ptr<const Given> given_;
};

}  // namespace ttkin
