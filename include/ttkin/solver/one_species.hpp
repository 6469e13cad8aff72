#pragma once

#include <ttkin/collisions/dougherty.hpp>
#include <ttkin/collisions/linear.hpp>
#include <ttkin/solver/problem.hpp>

// What SimulationOptions mean to the engine: one species of unit mass, with the electron's charge.

namespace ttkin::detail {

inline SpeciesSetup species_of(const SpaceGrid& space, const VelocityGrid& velocity,
                               const SimulationOptions& o) {
  SpeciesSetup electrons{1, -1, velocity, o.rank, {}, o.force, {}};
  for (int d = 0; d < 3; ++d) electrons.sides[d] = {space.axis(d).lower, space.axis(d).upper};
  if (o.background) electrons.backgrounds.push_back(*o.background);
  return electrons;
}

inline Method method_of(const SimulationOptions& o) {
  const StagePlan plan = plan_of(o.scheme, o.eta > 0);
  std::optional<StagePlan> positive;
  if (o.transport == Transport::weno5 && !plan.is_convex()) positive = split2_plan(o.eta > 0);
  return {plan, positive, o.transport, o.flux, is_linear(o), restores_moments(o), o.rank_tolerance,
          o.dt, o.cfl};
}

template <class T>
std::unique_ptr<CollisionModel<T>> collision_model_of(const VelocityGrid& grid, const SimulationOptions& o) {
  CollisionFrequency eta{o.eta};
  if (o.eta_factor) eta.factor = std::cref(o.eta_factor);  // all threads call the one function
  if (o.background)
    return std::make_unique<LinearCollisions<T>>(0, fokker_planck<T>(grid, *o.background, o.flux), eta,
                                                 o.background);
  if (o.diffusivity) return std::make_unique<LinearCollisions<T>>(0, diffusion<T>(grid, o.diffusivity), eta);
  return std::make_unique<Dougherty<T>>(0, grid, eta, o.flux);
}

}  // namespace ttkin::detail
