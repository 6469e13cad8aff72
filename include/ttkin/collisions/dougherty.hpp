#pragma once

#include <ttkin/collisions/model.hpp>
#include <ttkin/velocity/collisions.hpp>

namespace ttkin::detail {

/// Q f = ν ∇·(T∇f + (v − u) f), with f's own u and T. Q keeps them, so K's moments give the Maxwellian before
/// f is known, and the stage is linear.
template <class T>
class Dougherty final : public CollisionModel<T> {
 public:
  Dougherty(Index species, const VelocityGrid& grid, CollisionFrequency frequency, Flux flux)
      : species_(species), grid_(grid), frequency_(std::move(frequency)), flux_(flux) {}

  void solve(const CollisionSite& site, Stages<T>& species) override {
    ImplicitStage<T>& stage = species[species_];
    if (!stage.has_gas) return;
    const Primitives gas = stage.moments.primitives();
    const double frequency = frequency_.at(site, gas);
    if (frequency == 0) return;
    stage.report.equilibrium = gas;
    set_fokker_planck(grid_, gas, flux_, operators_);
    stage.solve(operators_, frequency * site.duration);
  }

 private:
  Index species_;
  VelocityGrid grid_;
  CollisionFrequency frequency_;
  Flux flux_;
  AxisOperators<T> operators_;
};

}  // namespace ttkin::detail
