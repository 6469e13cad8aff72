// The collision model that docs/development.md builds.

#pragma once

#include <ttkin/collisions/model.hpp>
#include <ttkin/velocity/collisions.hpp>

namespace ttkin::detail {

/// Q f = ν ∇·(θ∇f + v f): one species in a bath at rest, where θ is the bath's temperature over the mass.
template <class T>
class HeatBath final : public CollisionModel<T> {
 public:
  HeatBath(Index species, const VelocityGrid& grid, double frequency, double theta)
      : species_(species), frequency_(frequency), bath_{1, {0, 0, 0}, theta} {
    set_fokker_planck(grid, bath_, Flux::chang_cooper, operators_);
  }

  /// The momentum decays at the rate ν, and the energy's excess over the bath's at 2ν.
  void exchange(const CollisionSite& site, Stages<T>& species) override {
    ImplicitStage<T>& stage = species[species_];
    const auto left_at = [&](double rate) {
      const double tau = rate * site.duration;
      return stage.method() == Implicit::sdirk2 ? std::exp(-tau) : 1 / (1 + tau);
    };
    const double final_energy = 1.5 * stage.moments.density * bath_.temperature;
    stage.moments.momentum *= left_at(frequency_);
    stage.moments.energy = final_energy + (stage.moments.energy - final_energy) * left_at(2 * frequency_);
  }

  void solve(const CollisionSite& site, Stages<T>& species) override {
    ImplicitStage<T>& stage = species[species_];
    if (stage.has_gas) stage.solve(operators_, frequency_ * site.duration);
  }

 private:
  Index species_;
  double frequency_;
  Primitives bath_;
  AxisOperators<T> operators_;
};

}  // namespace ttkin::detail
