#pragma once

#include <ttkin/collisions/dougherty.hpp>
#include <ttkin/collisions/linear.hpp>
#include <ttkin/solver/setup/problem.hpp>

// What SimulationOptions mean to the engine: one species of unit mass, with the electron's charge. What is
// made here refers to the options, which must outlive it.

namespace ttkin::detail {

inline SpeciesSetup species_of(const SpaceGrid& space, const VelocityGrid& velocity,
                               const SimulationOptions& o) {
  SpeciesSetup electrons{"", 1, -1, velocity, o.rank, o.rank_tolerance, {}, o.force};
  for (int d = 0; d < 3; ++d) electrons.sides[d] = {space.axis(d).lower, space.axis(d).upper};
  if (o.background) electrons.backgrounds.push_back(*o.background);
  if (o.eta > 0 && o.eta_factor) {
    const auto factor = [&o](const LocalState& here) {
      const Primitives gas = o.background.value_or(here.gas);
      return o.eta_factor({here.position, here.time, gas, gas});
    };
    electrons.frequency_factors.push_back({0, 0, factor});
  }
  return electrons;
}

inline Method method_of(const SimulationOptions& o) { return Method::of(o, o.eta > 0, is_linear(o)); }

template <class T>
CollisionModels<T> collision_models_of(const VelocityGrid& grid, const SimulationOptions& o) {
  CollisionFrequency eta{o.eta};
  if (o.eta_factor) eta.factor = std::cref(o.eta_factor);  // all threads call the one function
  CollisionModels<T> models;
  if (o.background) {
    models.push_back(std::make_unique<LinearCollisions<T>>(0, fokker_planck<T>(grid, *o.background, o.flux),
                                                           eta, o.background));
  } else if (o.diffusivity) {
    models.push_back(std::make_unique<LinearCollisions<T>>(0, diffusion<T>(grid, o.diffusivity), eta));
  } else {
    models.push_back(std::make_unique<Dougherty<T>>(0, grid, eta, o.flux));
  }
  return models;
}

}  // namespace ttkin::detail
