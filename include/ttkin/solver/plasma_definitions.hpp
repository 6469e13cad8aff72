#pragma once

#include <ttkin/solver/plasma.hpp>
#include <ttkin/solver/run_definitions.hpp>
#include <ttkin/solver/setup/check_plasma.hpp>
#include <ttkin/solver/setup/collision_setup.hpp>

namespace ttkin {

template <class T>
Plasma<T>::Plasma(const SpaceGrid& space, const std::vector<Species>& species, const PlasmaOptions& options,
                  const Processes& processes)
    : given_(new Given{species, options, detail::kinetic_numbers(species)}) {
  processes.together([&] {
    detail::check_plasma(space, species, options);
    const std::vector<Species>& kept = given_->species;
    this->build({space, detail::kinetic_species_of(space, kept, given_->options),
                 detail::method_of(kept, options), detail::field_of(space, kept, given_->options),
                 detail::description_of(kept, options), processes, options.threads, [given = given_.get()] {
                   return detail::collision_models_of<T>(given->species, given->options);
                 }});
  });
}

template <class T>
std::size_t Plasma<T>::number_of(const std::string& name) const {
  return detail::species_number(species(), name);
}

template <class T>
Moments Plasma<T>::added_by_sources(std::size_t s) const {
  return this->booked_for(s, detail::Ledger::kSources);
}

template <class T>
std::vector<double> Plasma<T>::potential() const {
  const detail::Engine<T>& engine = detail::engine_of(*this);
  const detail::FieldSetup& field = engine.problem().field;
  detail::require(field.traits[detail::FieldTraits::has_potential], "the field is ", field.name,
                  ", which has no potential; use the poisson or the quasineutral field");
  return detail::gather_in_order(engine.problem().partition, detail::own_potential(engine), 1);
}

template <class T>
double Plasma<T>::side_potential(int axis, Side side) const {
  detail::require(!this->space().axis(axis).is_periodic(), "axis ", axis,
                  " is periodic, and has no sides; give another");
  return detail::engine_of(*this).side_potential(2 * axis + (side == Side::upper ? 1 : 0));
}

template <class T>
Moments Plasma<T>::taken_up_by(std::size_t s) const {
  const detail::Engine<T>& engine = detail::engine_of(*this);
  const std::size_t place = engine.problem().place_of(s);
  return engine.problem().is_kinetic(place)
             ? Moments{}
             : engine.state().records.taken_up[place - engine.problem().species.size()];
}

template <class T>
Scales Plasma<T>::scales(std::size_t s) const {
  const detail::Engine<T>& engine = detail::engine_of(*this);
  const detail::Problem& problem = engine.problem();
  const std::size_t place = problem.place_of(s);
  const Species& kind = species()[s];
  detail::CellMaxima maxima(problem.partition, 1);
  const double peak = maxima([&](Index slot) {
    return detail::CellMaxima::Figures{detail::gas_in(engine, place, slot).density};
  })[0];
  const auto inverses = maxima([&](Index slot) -> detail::CellMaxima::Figures {
    const Primitives gas = detail::gas_in(engine, place, slot);
    if (gas.density <= detail::kSparse * peak) return {};
    const double frequency =
        problem.field.traits[detail::FieldTraits::acts]
            ? std::abs(kind.charge) * std::sqrt(gas.density / kind.mass / problem.field.epsilon0)
            : 0;
    const double gyration = !problem.is_kinetic(place)
                                ? 0
                                : problem
                                      .gyrofrequency(problem.species[place], slot, this->time(),
                                                     engine.state().level.field.magnetic[slot])
                                      .norm();
    return {frequency / std::sqrt(gas.temperature), frequency, gyration / std::sqrt(gas.temperature)};
  });
  const double per_path =
      problem.is_kinetic(place) ? engine.findings()[place].worst[detail::Findings::inverse_free_path] : 0;
  return {1 / inverses[0], 2 * static_cast<double>(EIGEN_PI) / inverses[1], 1 / per_path, 1 / inverses[2]};
}

template <class T>
std::vector<Vector3> Plasma<T>::magnetic_field() const {
  return this->gathered(detail::engine_of(*this).state().level.field.magnetic);
}

template <class T>
double Plasma<T>::magnetic_energy() const {
  const detail::Engine<T>& engine = detail::engine_of(*this);
  return options().epsilon0 / 2 *
         detail::squared_integral(engine.problem(), engine.state().level.field.magnetic,
                                  options().light_speed);
}

template <class T>
LightEnergy Plasma<T>::light_through(int axis, Side side) const {
  detail::require_axis(axis);
  const detail::LightLedger& light = detail::engine_of(*this).state().level.field.light;
  const int column = 2 * axis + (side == Side::upper ? 1 : 0);
  return {light(detail::kEntered, column), light(detail::kLeft, column)};
}

template <class T>
FieldErrors Plasma<T>::field_errors() const {
  const detail::Engine<T>& engine = detail::engine_of(*this);
  const auto [gauss, divergence] =
      detail::relative_residuals(engine.problem(), engine.field(), engine.state().level.field);
  return {gauss, divergence};
}

template <class T>
TensorTrain<T> Plasma<T>::sampled(const Species& kind, const std::vector<Gaussian>& gases) {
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

}  // namespace ttkin
