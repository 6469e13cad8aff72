#pragma once

#include <ttkin/fields/poisson_solver.hpp>  // programs have found it through simulation.hpp
#include <ttkin/solver/run_definitions.hpp>
#include <ttkin/solver/setup/check_options.hpp>
#include <ttkin/solver/setup/one_species.hpp>
#include <ttkin/solver/simulation.hpp>

namespace ttkin {

template <class T>
Simulation<T>::Simulation(const SpaceGrid& space, const VelocityGrid& velocity,
                          const SimulationOptions& options, const Processes& processes)
    : given_(new Given{velocity, options}) {
  processes.together([&] {
    detail::check_options(space, velocity, options);
    this->build(
        {space,
         {detail::species_of(space, velocity, given_->options)},
         detail::method_of(options),
         detail::basic_field(options.field),
         {options.scheme, options.conservative, /*names_species=*/false, options.eta, ""},
         processes,
         options.threads,
         [given = given_.get()] { return detail::collision_models_of<T>(given->velocity, given->options); }});
  });
}

/// Tells vacuum from a Maxwellian that misses the grid, whose samples are zeros too.
template <class T>
TensorTrain<T> Simulation<T>::sampled(const Primitives& gas) const {
  TensorTrain<T> f = maxwellian<T>(velocity(), gas);
  detail::require(gas.density == 0 || !detail::has_zero_core(f),
                  "on the velocity grid the Maxwellian is zero", detail::kGiveSoundF);
  return f;
}

}  // namespace ttkin
