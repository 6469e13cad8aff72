#pragma once

#include <ttkin/collisions/coulomb/operator_rest.hpp>

namespace ttkin::detail {

/// Solves a stage in Hermite's functions about each species' Maxwellian, where Landau's operator is nearly
/// diagonal:
///
///   1. Expand K.
///   2. Solve the linear, isotropic part directly, and exchange moments until they settle.
///   3. Where the rest of the operator matters, evaluate it on the iterate, and go back to 2.
///
/// It leaves the stage unsolved if the functions do not hold K, or if the iteration does not converge.
template <class T>
class SpectralCoulomb {
 public:
  SpectralCoulomb(const std::vector<VelocityGrid>& grids, CoulombLinks<T>& links)
      : links_(links), cell_(grids, links) {}

  /// Of the last stage: how often the rest of the operator was evaluated.
  int iterations() const { return iterations_; }

  /// The links have started.
  bool solve(const CollisionSite& site, Stages<T>& stages) {
    iterations_ = 0;
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) { own.tau = links_.collision_times(s); },
                           true);
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) { own.k.take(stages[s]); });
    for (int frames = 1;; ++frames) {
      if (frames > kMostFrames || !set_up(stages) || !iterate(site, stages)) return false;
      if (links_.renew_doses(site) < kTolerance && frames_fit()) break;
    }
    links_.finish(stages);
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) {
      stages[s].report.tau += links_.collision_times(s) / site.coulomb_share + stages[s].drift.tau;
      stages[s].report.equilibrium = links_.gas(s);
      own.k.deliver(own.departure, own.kept(), stages[s]);
    });
    return true;
  }

 private:
  /// Of the collision term: what the iteration may leave.
  static constexpr double kTolerance = 3e-3;
  static constexpr int kMostFrames = 4, kMostIterations = 25, kMostExchanges = 80;

  /// A species' own Maxwellian, but about its narrow partners, which are then at the origin.
  Primitives frame_of(Index s) {
    Primitives gas = links_.gas(s);
    Drift narrow;
    cell_.for_each_link(s, [&](const CoulombLink& link, Scattering&) {
      const Primitives other = links_.gas(link.r);
      if (other.temperature < kNarrowPartner * kNarrowPartner * gas.temperature)
        narrow.add(links_.collision_times(link), other.velocity, 0);
    });
    if (narrow.tau == 0) return gas;
    return {gas.density, narrow.velocity,
            gas.temperature + (gas.velocity - narrow.velocity).squaredNorm() / 3};
  }

  bool frames_fit() {
    bool fit = true;
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) {
      fit = fit && std::abs(frame_of(s).temperature / own.k.frame().temperature - 1) < 0.02;
    });
    return fit;
  }

  bool set_up(const Stages<T>& stages) {
    bool holds = true;
    cell_.for_each_species(
        [&](Index s, SpectralSpecies<T>& own) { holds = holds && own.k.expand_about(frame_of(s), own.j); });
    if (!holds) return false;
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) { set_operator(s, own, stages[s]); });
    return true;
  }

  void set_operator(Index s, SpectralSpecies<T>& own, const ImplicitStage<T>& stage) {
    const Primitives& frame = own.k.frame();
    const int degree = own.k.modes().degree;
    own.j.clear();
    own.tau = stage.tau_share() * (links_.collision_times(s) + stage.drift.tau);
    cell_.for_each_link(s, [&](const CoulombLink& link, Scattering& by) {
      const Primitives other = links_.is_fixed(link.r) ? links_.gas(link.r) : cell_.species[link.r].k.frame();
      by.start(stage.tau_share() * link.dose / links_.mass(s) / links_.mass(s) * other.density /
                   (frame.temperature * own.k.thermal_speed()),
               other.temperature, frame);
      const double squared_ratio = other.temperature / frame.temperature, ratio = std::sqrt(squared_ratio);
      by.maxwellian.set_coulomb(by.tau, ratio, links_.mass(s) / links_.mass(link.r) / squared_ratio);
      own.j.add(by.maxwellian);
      link.r == s ? own.j.add_reaction(by.tau) : by.maxwellian.find_exchange(degree);
      // So far away, first order would be worse than none.
      if (by.motion(other, own.k.thermal_speed()).norm() > 0.3 * std::max(ratio, 1.0)) by.seen = other;
    });
    own.drift.start(stage.tau_share() * stage.drift.tau, stage.drift.temperature, frame);
    if (own.drift.tau > 0) {
      own.drift.maxwellian.set_constant(own.drift.tau, frame.temperature / stage.drift.temperature);
      own.drift.maxwellian.find_exchange(degree);
      own.j.add(own.drift.maxwellian);
    }
    own.j.factor(degree, own.tau);
    own.rest.set_zero(degree);
  }

  bool iterate(const CollisionSite& site, Stages<T>& stages) {
    solve_linear_part(stages);
    const bool is_linear = !rest_.find_what_matters(stages);
    if (is_linear && !settle_moments(site, stages)) return false;
    if (is_linear && !rest_.find_what_matters(stages)) return true;
    for (double last = 0; ++iterations_ <= kMostIterations;) {
      if (!rest_.evaluate(stages)) return false;
      solve_linear_part(stages);
      if (!settle_moments(site, stages)) return false;
      double change = 0, contraction = 0;
      cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) {
        double scale = own.scale(), nonlinearity = 2 * own.departure.norm();
        cell_.for_each_link(s, [&](const CoulombLink& link, const Scattering& by) {
          if (link.r == s || !by.has_rest) return;
          nonlinearity = 1;
          scale += std::min(own.tau, 1.0) * links_.collision_times(link) / links_.collision_times(s) *
                   cell_.departure_of(link.r);
        });
        change = std::max(change, (own.departure.values() - own.previous.values()).norm() /
                                      (kTolerance * scale + kModeRounding));
        contraction = std::max(contraction, std::min(4 * own.tau, 1.0) * nonlinearity);
      });
      if (last > 0) contraction = 2 * change / last;
      if (!rest_.find_what_matters(stages) && change * std::min(contraction, 1.0) <= 1) return true;
      if (!(change < 1e9) || (iterations_ > 4 && change > last)) return false;
      last = change;
    }
    return false;
  }

  void solve_linear_part(const Stages<T>& stages) {
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) {
      own.previous.assign(own.departure);
      own.pose();
      own.j.solve_high(own.departure);
      solve_low(s, own, stages[s].drift);
    });
  }

  void solve_low(Index s, SpectralSpecies<T>& own, const Drift& drift) {
    cell_.for_each_link(s, [&](const CoulombLink& link, const Scattering& by) {
      if (link.r != s) own.add_source(by, links_.gas(link.r));
    });
    if (own.drift.tau > 0) own.add_source(own.drift, {1, drift.velocity, drift.temperature});
    own.solve_low(links_.moments(s));
  }

  /// Only l = 0 and 1 take part in the exchange. The lighter species of a pair tells it.
  bool settle_moments(const CollisionSite& site, Stages<T>& stages) {
    const auto beyond = [&](std::size_t i) -> std::optional<Moments> {
      const CoulombLink& link = links_.all()[i];
      if (!links_.tells(link, false)) return std::nullopt;
      return links_.bounded(link, links_.beyond_maxwellians(link, 1 / stages[link.s].tau_share() * rates(i)));
    };
    bool settled = std::none_of(links_.all().begin(), links_.all().end(),
                                [&](const CoulombLink& link) { return links_.tells(link, false); });
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) { own.first = links_.gas(s); });
    for (int round = 0; !settled && round < kMostExchanges; ++round) {
      cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) { own.last = links_.gas(s); });
      links_.exchange(site, stages, beyond);
      settled = true;
      cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) {
        own.pose_low();
        solve_low(s, own, stages[s].drift);
        settled = settled && own.has_settled_at(links_.gas(s));
      });
    }
    return settled;
  }

  /// The moments that a link gives its species.
  Moments rates(std::size_t i) const {
    const CoulombLink& link = links_.all()[i];
    const SpectralSpecies<T>& own = cell_.species[link.s];
    const Scattering& by = cell_.scatterings[i];
    const Primitives other = links_.gas(link.r);
    const Vector3 motion = by.motion(other, own.k.thermal_speed());
    Moments sum = by.maxwellian.rates(by.heating(other), motion, own.departure) + by.rest;
    sum.energy +=
        links_.mass(link.r) / (links_.mass(link.s) + links_.mass(link.r)) * motion.dot(sum.momentum);
    return own.k.in_grid_units(sum);
  }

  CoulombLinks<T>& links_;
  SpectralCell<T> cell_;
  OperatorRest<T> rest_{cell_};
  int iterations_ = 0;
};

}  // namespace ttkin::detail
