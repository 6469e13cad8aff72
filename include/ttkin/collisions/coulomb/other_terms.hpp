#pragma once

#include <ttkin/collisions/model.hpp>
#include <ttkin/velocity/anisotropic_diffusion.hpp>
#include <ttkin/velocity/operator_moments.hpp>

namespace ttkin::detail {

/// What acts on a species beside its Coulomb collisions, on the grid: Dougherty's collisions, and the user's
/// term.
template <class T>
class OtherTerms {
 public:
  OtherTerms(const VelocityGrid& grid, TermOfSpecies term)
      : grid_(grid),
        term_(std::move(term)),
        ones_(grid.sizes()),
        plain_(plain_fluxes<T>(grid)),
        about_(plain_),
        moments_(grid) {
    for (int d = 0; d < 3; ++d) ones_.edit_core(d).matrix().setOnes();
  }

  /// For the user's term of this stage. Returns whether there is one.
  bool ask(const CollisionSite& site, bool has_gas, const Primitives& gas) {
    alone_.clear();
    gains_ = {};
    if (!term_ || !has_gas || !is_physical(gas)) return false;
    given_ = term_({site.position, site.time, gas});
    duration_ = site.duration;
    for (const TensorTrain<T>& entry : given_.diffusion) check(entry);
    for (const TensorTrain<T>& entry : given_.drift) check(entry);
    add_given(alone_, 1);
    // This takes all N³ points, so only the first tensor gets it.
    if (alone_.size() > 0 && !is_checked_) require_semi_definite(given_.diffusion, grid_);
    is_checked_ = is_checked_ || alone_.size() > 0;
    return alone_.size() > 0;
  }

  void add_to(TrainOperator<T>& j, double share, const Drift& drift) {
    if (alone_.size() > 0) add_given(j, share);
    if (drift.tau == 0) return;
    for (int d = 0; d < 3; ++d)
      about_[d].set_about(drift.velocity[d], drift.temperature, [](double) { return 0; });
    for (int d = 0; d < 3; ++d) add_flux(share * drift.tau * drift.temperature, ones_, d, d, about_, j);
  }

  /// Finds what the user's term gives to f.
  void measure(const TensorTrain<T>& f) { gains_ = moments_(alone_, f); }
  const Moments& gains() const { return gains_; }

  /// Of other gains from those, relative to them.
  double distance_from(const Moments& other, const Primitives& gas) const {
    const auto size = [&](const Moments& m) {
      return std::abs(m.energy - gas.velocity.dot(m.momentum)) +
             std::sqrt(gas.temperature) * m.momentum.norm();
    };
    return size(gains_ + -1 * other) / (size(gains_) + 1e-8 * gas.density * gas.temperature);
  }

 private:
  void check(const TensorTrain<T>& entry) const {
    if (entry.core(1).count() == 0) return;
    require_shape(entry, grid_.sizes());
    require_finite_entries(entry);
  }

  void add_given(TrainOperator<T>& j, double share) const {
    add_diffusion(share * duration_, given_.diffusion, plain_, j);
    for (int d = 0; d < 3; ++d) add_flux(-share * duration_, given_.drift[d], d, -1, plain_, j);
  }

  VelocityGrid grid_;
  TermOfSpecies term_;
  FokkerPlanckTerm given_;
  double duration_ = 0;
  bool is_checked_ = false;
  TensorTrain<T> ones_;
  AxisFluxes<T> plain_, about_;
  TrainOperator<T> alone_;
  OperatorMoments<T> moments_;
  Moments gains_;
};

}  // namespace ttkin::detail
