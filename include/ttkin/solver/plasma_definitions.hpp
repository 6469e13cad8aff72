#pragma once

#include <ttkin/solver/plasma.hpp>
#include <ttkin/solver/run_definitions.hpp>
#include <ttkin/solver/setup/check_plasma.hpp>
#include <ttkin/solver/setup/collision_setup.hpp>

namespace ttkin {

template <class T>
Plasma<T>::Plasma(const SpaceGrid& space, const std::vector<Species>& species, const PlasmaOptions& options,
                  const Processes& processes)
    : given_(new Given{species, options}) {
  processes.together([&] {
    detail::check_plasma(space, species, options);
    std::vector<detail::SpeciesSetup> setups;
    for (const Species& kind : given_->species)
      setups.push_back(detail::species_of(space, kind, given_->options));
    this->build({space, setups, detail::method_of(options), detail::field_of(given_->options),
                 detail::description_of(options), processes, options.threads,
                 [&] { return detail::collision_models_of<T>(given_->species, given_->options); }});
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
                  ", which has no potential; use the poisson field");
  return detail::gather_in_order(engine.problem().partition, detail::own_potential(engine), 1);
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
