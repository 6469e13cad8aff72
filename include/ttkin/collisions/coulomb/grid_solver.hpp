#pragma once

#include <ttkin/collisions/coulomb/grid_iterate.hpp>
#include <ttkin/collisions/coulomb/landau_operator.hpp>
#include <ttkin/collisions/coulomb/links.hpp>
#include <ttkin/collisions/coulomb/other_terms.hpp>

namespace ttkin::detail {

/// Solves a stage by differences on the velocity grid, for f of any shape. It iterates:
///
///   1. Convolve each f into the D and W that it gives its partners.
///   2. Exchange momentum and energy.
///   3. Solve each species' linear equation by the five substeps, and restore its moments.
template <class T>
class GridCoulomb {
 public:
  GridCoulomb(const Mixture& mixture, CoulombLinks<T>& links) : links_(links), taus_(mixture.grids.size()) {
    for (const VelocityGrid& grid : mixture.grids) iterates_.emplace_back(grid);
    for (std::size_t s = 0; s < mixture.grids.size(); ++s)
      others_.emplace_back(mixture.grids[s], s < mixture.terms.size() ? mixture.terms[s] : nullptr);
    for (const CoulombLink& link : links.all()) {
      operators_.emplace_back(mixture.grids[link.s], links.mass(link.s),
                              mixture.grids[links.is_fixed(link.r) ? link.s : link.r], links.mass(link.r));
    }
  }

  /// Of the last stage.
  int iterations() const { return iterations_; }

  /// The links have started.
  void solve(const CollisionSite& site, Stages<T>& species) {
    for (Index s = 0; s < count(); ++s) start(s, site, species[s]);
    for (iterations_ = 1; iterate(site, species) > 1; ++iterations_) {
      if (iterations_ == kMostIterations) {
        fail<NumericalError>("the iteration for Coulomb collisions does not converge in ", kMostIterations,
                             " rounds", remedy());
      }
    }
    links_.finish(species);
    for (Index s = 0; s < count(); ++s) {
      if (taus_[s] == 0) continue;
      iterates_[s].deliver(species[s], links_.collision_times(s) / site.coulomb_share + species[s].drift.tau);
    }
  }

 private:
  using Bases = typename LandauCoefficients<T>::Bases;

  /// Of an iteration's change, relative to the departure from equilibrium, and relative to f.
  static constexpr double kTolerance = 2e-3, kFloor = 1e-11;
  static constexpr int kMostIterations = 100, kIterationsWithFreeBases = 3;
  /// A species' equation is scaled down to the first number of collision times with one partner. It keeps the
  /// second number of those for the energy, which a light species exchanges slowly.
  static constexpr double kMostTau = 1e5, kLeastEnergyTau = 50;

  Index count() const { return static_cast<Index>(iterates_.size()); }

  void start(Index s, const CollisionSite& site, ImplicitStage<T>& stage) {
    double sum = 0, fastest = 0, of_energy = 0;
    const auto add = [&](double tau, double share_for_energy) {
      sum += stage.tau_share() * tau;
      fastest = std::max(fastest, stage.tau_share() * tau);
      of_energy += stage.tau_share() * tau * share_for_energy;
    };
    for (const CoulombLink& link : links_.all()) {
      if (link.s == s && link.dose > 0)
        add(links_.collision_times(link), std::min(1.0, links_.mass(s) / links_.mass(link.r)));
    }
    const bool has_term = others_[s].ask(site, stage.has_gas, links_.gas(s));
    taus_[s] = has_term ? std::max(sum, std::numeric_limits<double>::min()) : sum;
    if (taus_[s] == 0) return;
    add(stage.drift.tau, 1);
    const double share =
        fastest > 0 ? std::min(1.0, std::max(kMostTau / fastest, kLeastEnergyTau / of_energy)) : 1;
    iterates_[s].start(stage, links_.gas(s), std::min(sum, kMostTau / share), share);
  }

  /// Returns the largest change, over what is allowed.
  double iterate(const CollisionSite& site, Stages<T>& species) {
    const bool frozen = iterations_ > kIterationsWithFreeBases;
    links_.renew_doses(site);
    find_coefficients(frozen ? Bases::frozen : iterations_ == 1 ? Bases::fresh : Bases::previous, species);
    for (Index s = 0; s < count(); ++s) {
      if (taus_[s] > 0 && iterations_ > 1) links_.from_outside(s) = others_[s].gains();
    }
    links_.exchange(site, species, [&](std::size_t i) { return beyond_maxwellians(i); });
    double worst = 0;
    for (Index s = 0; s < count(); ++s) {
      if (taus_[s] == 0) continue;
      CoulombIterate<T>& own = iterates_[s];
      const double share = own.share() * species[s].tau_share();
      own.j.clear();
      double slip = 0;
      for (std::size_t i = 0; i < operators_.size(); ++i) {
        const CoulombLink& link = links_.all()[i];
        if (link.s != s || link.dose == 0) continue;
        operators_[i].add_to(own.j, share * link.dose, links_.gas(s), links_.gas(link.r));
        slip = std::max(slip, links_.slip_of(link));
      }
      others_[s].add_to(own.j, share, species[s].drift);
      own.improve(species[s], links_.gas(s), frozen, [&](const TensorTrain<T>& f) { others_[s].measure(f); });
      worst = std::max(worst, own.change() / (kTolerance * (own.departure() + slip) + kFloor));
      worst = std::max(worst, others_[s].distance_from(links_.from_outside(s), links_.gas(s)) / kTolerance);
    }
    return worst;
  }

  void find_coefficients(Bases bases, const Stages<T>& species) {
    for (std::size_t i = 0; i < operators_.size(); ++i) {
      const Index r = links_.all()[i].r;
      if (links_.all()[i].dose == 0) continue;
      if (links_.is_fixed(r)) {
        operators_[i].coefficients.compute(species[r].held);
      } else {
        operators_[i].coefficients.compute(iterates_[r].f(), links_.gas(r), bases, iterates_[r].change());
      }
    }
  }

  /// The energy that a light species loses is far below the error of its scattering, so the heavy one tells.
  std::optional<Moments> beyond_maxwellians(std::size_t i) {
    const CoulombLink& link = links_.all()[i];
    if (!links_.tells(link, true)) return std::nullopt;
    const Index s = link.s, r = link.r;
    Moments beyond = links_.beyond_maxwellians(
        link, operators_[i].rates(iterates_[s].f(), link.dose, links_.gas(s), links_.gas(r)));
    if (std::min(iterates_[s].share(), links_.is_fixed(r) ? 1 : iterates_[r].share()) < 1)
      beyond = links_.bounded(link, beyond);
    // Scattering on a heavy species that is fixed changes no energy in its frame.
    if (links_.is_fixed(r) && links_.mass(r) > 4 * links_.mass(s))
      beyond.energy = links_.gas(r).velocity.dot(beyond.momentum);
    return beyond;
  }

  const char* remedy() const {
    for (Index s = 0; s < count(); ++s) {
      if (taus_[s] > 0 && iterates_[s].has_missed_moments())
        return ", since a step this long overshoots the relaxation and leaves f negative; use a shorter one";
    }
    return "; use a shorter step, a higher rank or more velocity points";
  }

  CoulombLinks<T>& links_;
  std::vector<LandauOperator<T>> operators_;  // for each link
  std::vector<CoulombIterate<T>> iterates_;
  std::vector<OtherTerms<T>> others_;
  std::vector<double> taus_;  // zero for a species that takes no part
  int iterations_ = 0;
};

}  // namespace ttkin::detail
