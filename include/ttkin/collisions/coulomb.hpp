#pragma once

#include <ttkin/collisions/coulomb/grid_solver.hpp>
#include <ttkin/collisions/coulomb/spectral_solver.hpp>

namespace ttkin::detail {

/// Landau's collisions among several species, with whatever else is solved together with them. A stage is
/// solved in Hermite's functions where it can be, and otherwise on the grid.
template <class T>
class Coulomb final : public CollisionModel<T> {
 public:
  /// `others` must have exchanged before this model solves, and must solve after it.
  Coulomb(const Mixture& mixture, const std::vector<CollidingPair>& pairs,
          DoughertyMixture<T>* others = nullptr)
      : mixture_(mixture), links_(mixture, pairs, others), spectral_(mixture.grids, links_) {
    for (const TermOfSpecies& term : mixture.terms) has_terms_ = has_terms_ || term;
  }

  /// A stage with negative weights can pose a temperature below zero, which the solve then mends. Until it
  /// has, the coldest that the grid can hold stands in.
  void exchange(const CollisionSite& /*site*/, Stages<T>& species) override {
    for (const CoulombLink& link : links_.all()) {
      ImplicitStage<T>& stage = species[link.s];
      const Primitives posed = stage.moments.primitives();
      if (link.s == link.r || !stage.needs_gas || !(posed.temperature <= 0)) continue;
      const double thermal = mixture_.grids[link.s].axis(0).spacing() / 2;
      stage.moments = Moments::of({posed.density, posed.velocity, thermal * thermal});
    }
  }

  void solve(const CollisionSite& site, Stages<T>& species) override {
    if (site.coulomb_share == 0) return;
    if (!site.is_kick) return solve_backward(site, species);
    solve_backward({site.position, site.time, site.duration, site.coulomb_share / 2}, species);
    for (ImplicitStage<T>& stage : species) stage.go_as_far_again();
  }

  /// Of the last stage.
  bool was_spectral() const { return is_spectral_; }
  int iterations() const { return grid_ && !is_spectral_ ? grid_->iterations() : spectral_.iterations(); }

 private:
  void solve_backward(const CollisionSite& site, Stages<T>& species) {
    links_.start(site, species);
    const auto acts = [](const CoulombLink& link) { return link.dose > 0; };
    if (!has_terms_ && std::none_of(links_.all().begin(), links_.all().end(), acts)) return;
    is_spectral_ = !has_terms_ && !mixture_.keeps_coulomb_on_grid;
    if (is_spectral_ && try_spectral(site, species)) return;
    if (std::exchange(is_spectral_, false)) links_.start(site, species);
    if (!grid_) grid_.emplace(mixture_, links_);  // its kernels are large
    grid_->solve(site, species);
  }

  bool try_spectral(const CollisionSite& site, Stages<T>& species) try {
    return spectral_.solve(site, species);
  } catch (const NumericalError&) {
    return false;  // an iterate was no gas
  }

  Mixture mixture_;
  CoulombLinks<T> links_;
  SpectralCoulomb<T> spectral_;
  std::optional<GridCoulomb<T>> grid_;
  bool has_terms_ = false, is_spectral_ = false;
};

}  // namespace ttkin::detail
