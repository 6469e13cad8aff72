#pragma once

#include <ttkin/collisions/model.hpp>
#include <ttkin/velocity/gaussian_train.hpp>
#include <ttkin/velocity/higher_moments.hpp>

namespace ttkin::detail {

/// Q f = ν (S − f) within one species. With c = (v − u)/√θ, and θ = T/m,
///
///   S = M [1 + (1 − Pr) (|c|² − 5) c·q / (5 n θ^1.5)]
///
/// has f's moments, and (1 − Pr) times its heat flux q. That is Shakhov's model, and BGK's if Pr = 1. The new
/// q is known in closed form, so the stage only mixes K with a train of rank 4 at most.
template <class T>
class Bgk final : public CollisionModel<T> {
 public:
  Bgk(Index species, const VelocityGrid& grid, CollisionFrequency frequency, double prandtl)
      : species_(species),
        grid_(grid),
        frequency_(std::move(frequency)),
        prandtl_(prandtl),
        quadrature_(grid),
        target_(grid.sizes(), prandtl == 1 ? Ranks{} : Ranks{4, 4}) {}

  /// A split stage does this before any Fokker–Planck collisions, with which it commutes, and so on the
  /// moments from before their exchange.
  void solve(const CollisionSite& site, Stages<T>& species) override {
    ImplicitStage<T>& stage = species[species_];
    const bool coupled = stage.method() == Implicit::projected;
    const bool exact = stage.method() == Implicit::sdirk2;
    const Primitives gas = (coupled ? stage.moments : stage.posed_moments()).primitives();
    if (!stage.has_gas || !is_physical(gas)) return;
    const Moments midway = 0.5 * (stage.posed_moments() + stage.moments);
    const double tau = site.duration * frequency_.at(site, (exact ? midway : stage.moments).primitives());
    if (tau == 0) return;
    const double kept = exact ? std::exp(-tau) : 1 / (1 + tau);
    const double relaxed = exact ? -std::expm1(-tau) : tau * kept;

    Vector3 heat_flux = Vector3::Zero();  // of the train that is added
    if (prandtl_ != 1) {
      const HigherMoments of_k = higher_moments_of(stage.terms(), gas.velocity);
      heat_flux =
          exact ? Vector3((std::exp(-prandtl_ * tau) - kept) * of_k.heat_flux)
                : relaxed * (1 - prandtl_) * new_heat_flux(of_k, gas, tau, coupled ? stage.drift : Drift{});
    }
    set_target(gas, relaxed, heat_flux);
    stage.mix_in(target_, kept, tau);
    stage.report.equilibrium = gas;
  }

 private:
  HigherMoments higher_moments_of(const TermList<T>& terms, const Vector3& u) {
    quadrature_.start(u);
    for (Index i = 0; i < terms.size(); ++i) quadrature_.add(terms[i]);
    return quadrature_.sum();
  }

  /// The implicit stage's second and third moments. A Fokker–Planck operator that acts beside this one
  /// relaxes them at twice and three times its rate, and its drift δ carries pressure into heat flux.
  Vector3 new_heat_flux(const HigherMoments& of_k, const Primitives& gas, double tau,
                        const Drift& drift) const {
    const double pressure = gas.density * gas.temperature;
    const Vector3 delta = drift.tau * (gas.velocity - drift.velocity);
    const Vector3 carried =
        (of_k.pressure * delta + (tau * pressure + 2 * drift.tau * gas.density * drift.temperature) * delta) /
            (1 + tau + 2 * drift.tau) +
        1.5 * pressure * delta;
    return (of_k.heat_flux - carried) / (1 + prandtl_ * tau + 3 * drift.tau);
  }

  /// M [weight + (|c|² − 5) a·c], with a from the heat flux. The bonds carry
  ///
  ///   (weight + a₁c₁(c₁² − 5), c₁, c₁², 1)   and   (1, c₃, c₃², c₃³)
  void set_target(const Primitives& gas, double weight, const Vector3& heat_flux) {
    const double thermal = std::sqrt(gas.temperature);
    const Vector3 a = heat_flux / (5 * gas.density * gas.temperature * thermal);
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& axis = grid_.axis(d);
      Core<T>& core = target_.edit_core(d);
      sample_gaussian(axis, gas.velocity[d], gas.temperature, fibre(core, 0));
      if (prandtl_ == 1) {
        if (d == 0) scale_fibres<T>(static_cast<T>(weight * gas.density), core, core);
        continue;
      }
      for (Index k = 0; k < axis.size; ++k) {
        const double c = (axis.point(k) - gas.velocity[d]) / thermal;
        const double height = core(0, k, 0) * (d == 0 ? gas.density : 1);
        const auto set = [&](std::initializer_list<double> values) {  // the left index runs fastest
          Index i = 0;
          for (const double value : values) fibre(core, i++)[k] = static_cast<T>(height * value);
        };
        const double cubic = c * (c * c - 5);
        if (d == 0) set({weight + a[0] * cubic, c, c * c, 1});
        if (d == 1)
          set({1, a[0] * c * c, a[1] * c, a[1] * cubic, 0, 0, a[2], a[2] * (c * c - 5), 0, a[0], 0, a[1] * c,
               0, 0, 0, a[2]});
        if (d == 2) set({1, c, c * c, c * c * c});
      }
    }
  }

  Index species_;
  VelocityGrid grid_;
  CollisionFrequency frequency_;
  double prandtl_;
  HigherQuadrature<T> quadrature_;
  TensorTrain<T> target_;
};

template <class T>
void add_relaxations(const Mixture& mixture, const std::vector<CollidingPair>& pairs,
                     CollisionModels<T>& models) {
  for (const CollidingPair& pair : pairs)
    models.push_back(
        std::make_unique<Bgk<T>>(pair.first, mixture.grids[pair.first], pair.frequency, pair.prandtl));
}

}  // namespace ttkin::detail
