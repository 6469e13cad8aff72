#pragma once

#include <ttkin/collisions/coulomb/mode_collisions.hpp>
#include <ttkin/collisions/coulomb/spectral_species.hpp>

namespace ttkin::detail {

/// What the linear, isotropic part leaves out of a cell's collisions: the departures' effect on each other,
/// and a partner's shape and fast motion. It costs several times the linear part, so it is taken only where
/// it matters.
template <class T>
class OperatorRest {
 public:
  explicit OperatorRest(SpectralCell<T>& cell) : cell_(cell), links_(cell.links) { unit_.all[0] = 1; }

  /// Estimates what the linear part leaves out of each link. Returns whether more of that matters than did.
  bool find_what_matters(const Stages<T>& stages) {
    bool has_more = false;
    const auto weigh = [&](Scattering& by, double effect, double scale) {
      if (!(effect > kNegligible * scale + kModeRounding)) return;
      has_more = has_more || !by.has_rest;
      by.has_rest = true;
      by.slack = std::min(by.slack, kNegligible * scale / effect);
    };
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) {
      const double departure = own.departure.norm(), thermal = own.k.thermal_speed();
      const auto offset = [&](const Vector3& u) { return (u - own.k.frame().velocity).norm() / thermal; };
      const double drifts = stages[s].drift.tau, all = links_.collision_times(s) + drifts;
      if (drifts > 0) weigh(own.drift, drifts / all * offset(stages[s].drift.velocity), 1);
      cell_.for_each_link(s, [&](const CoulombLink& link, Scattering& by) {
        const double share = links_.collision_times(link) / all;
        if (link.r == s) return weigh(by, share * own.departure.smoothed_norm(), 1);
        const double ratio = std::sqrt(by.temperature) / thermal;
        const auto shape = [&](double of_odd) {
          return links_.is_fixed(link.r) ? 0 : cell_.species[link.r].departure.smoothed_norm(of_odd);
        };
        const double w = offset(links_.gas(link.r).velocity), slip = w / std::max(ratio, 1.0);
        const double drag =
            ratio > 1 ? links_.mass(s) / links_.mass(link.r) / (ratio * ratio) * (w + ratio * shape(1) / 3)
                      : w;
        // A fast partner's odd modes are a force, which the exchange of moments has.
        const double of_shape = ratio > 1 ? shape(1 / ratio) : shape(1) * ratio * ratio;
        weigh(by, share * (of_shape + slip * slip + departure * drag), departure + shape(1) + share * slip);
        // The linear part has none of a partner's motion if that is fast.
        if (!by.has_rest && by.seen.velocity != own.k.frame().velocity) weigh(by, 1, 1);
      });
    });
    return has_more;
  }

  /// False if a narrow partner is too far from the origin for the quadrature.
  bool evaluate(const Stages<T>& stages) {
    const SphericalModes& spherical = RadialTables::shared().spherical;
    bool is_resolved = true;
    cell_.for_each_species([&](Index, SpectralSpecies<T>& own) {
      own.along_axes.assign(own.departure);
      spherical.to_axes(own.along_axes);
    });
    cell_.for_each_species([&](Index s, SpectralSpecies<T>& own) {
      own.rest.set_zero(own.departure.degree);
      cell_.for_each_link(s, [&](const CoulombLink& link, Scattering& by) {
        if (by.has_rest && link.r == s) add_own_rest(own, by);
        if (by.has_rest && link.r != s) is_resolved = is_resolved && add_partners_rest(link, own, by);
      });
      const Vector3 offset = (stages[s].drift.velocity - own.k.frame().velocity) / own.k.thermal_speed();
      for (int d = 0; d < 3 && own.drift.has_rest; ++d)
        add_derivative(-own.drift.tau * offset[d], d, own.along_axes, own.rest);
      spherical.from_axes(own.rest);
    });
    return is_resolved;
  }

 private:
  /// The share of the collision term that may be neglected.
  static constexpr double kNegligible = 1.5e-2;

  static int degree_of_potentials(const Modes& modes, const Scattering& by) {
    return modes.degree_for(by.slack * modes.smoothed_norm(), true);
  }

  ModeCollisions& quadrature_for(int degree) {
    return *std::find_if(quadratures_.begin(), quadratures_.end() - 1,
                         [&](const ModeCollisions& one) { return one.most_degree() >= degree; });
  }

  /// Q(δ, δ). The potentials are smoother than δ, and need fewer of its modes.
  void add_own_rest(SpectralSpecies<T>& own, const Scattering& by) {
    // Modes that f has needed beyond the least would otherwise grow ripples.
    const double slack = by.slack / (own.along_axes.degree > kLeastDegree ? 5 : 1);
    const int degree = own.along_axes.degree_for(slack * own.along_axes.norm());
    ModeCollisions& quadrature = quadrature_for(degree);
    quadrature.clear_partner();
    quadrature.add_partner(1, own.along_axes, degree_of_potentials(own.along_axes, by), 1, Vector3::Zero());
    quadrature.apply(by.tau, 1, own.along_axes, std::min(degree, quadrature.most_degree()), own.rest);
  }

  /// Q(f_s, f_r less the Maxwellian at rest).
  bool add_partners_rest(const CoulombLink& link, SpectralSpecies<T>& own, Scattering& by) {
    by.seen = links_.gas(link.r);
    const bool is_fixed = links_.is_fixed(link.r);
    const Primitives other = is_fixed ? by.seen : cell_.species[link.r].k.frame();
    const double ratio = std::sqrt(other.temperature) / own.k.thermal_speed();
    const Vector3 centre = (other.velocity - own.k.frame().velocity) / own.k.thermal_speed();
    if (ratio < kNarrowPartner && centre.norm() > kNarrowPartner) return false;

    // The points must also resolve a slow partner, whose whole friction they now give.
    const int degree = own.along_axes.degree_for(by.slack / 3 * own.along_axes.norm());
    ModeCollisions& quadrature = quadrature_for(std::max(degree, ratio < 0.35  ? kMostDegree
                                                                 : ratio < 0.6 ? 20
                                                                               : 0));
    quadrature.clear_partner();
    quadrature.add_partner(-1, unit_, 0, ratio, Vector3::Zero());
    quadrature.add_partner(1, unit_, 0, ratio, centre);
    if (!is_fixed) {
      const Modes& shape = cell_.species[link.r].along_axes;
      quadrature.add_partner(1, shape, degree_of_potentials(shape, by), ratio, centre);
    }
    const double own_share = std::exchange(own.along_axes.all[0], own.along_axes.all[0] + 1);
    by.rest = quadrature.apply(by.tau, links_.mass(link.s) / links_.mass(link.r), own.along_axes,
                               std::min(degree, quadrature.most_degree()), own.rest);
    own.along_axes.all[0] = own_share;
    return true;
  }

  SpectralCell<T>& cell_;
  const CoulombLinks<T>& links_;
  std::array<ModeCollisions, 3> quadratures_{ModeCollisions(16), ModeCollisions(24), ModeCollisions(32)};
  Modes unit_;  // the Maxwellian
};

}  // namespace ttkin::detail
