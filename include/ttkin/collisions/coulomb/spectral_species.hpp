#pragma once

#include <ttkin/collisions/coulomb/expansion.hpp>
#include <ttkin/collisions/coulomb/links.hpp>

namespace ttkin::detail {

/// Below this ratio of thermal speeds, a partner is a singular point to a species.
inline constexpr double kNarrowPartner = 0.25;
inline constexpr double kModeRounding = 1e-14;

/// What a partner does to a species' modes. The most of it is that of a Maxwellian at rest in the species'
/// frame. The partner's heating and motion count to first order, from where the rest was last evaluated.
struct Scattering {
  Scatterer maxwellian;
  double tau = 0;
  /// Of that Maxwellian.
  double temperature = 1;
  /// Whether the rest matters, and the partner's gas and the rest's moments when that was evaluated.
  bool has_rest = false;
  Primitives seen;
  Moments rest;
  /// The relative error that the rest may have.
  double slack = 1;

  void start(double new_tau, double partner_temperature, const Primitives& frame) {
    tau = new_tau;
    temperature = partner_temperature;
    has_rest = false;
    slack = 1;
    seen = {1, frame.velocity, temperature};
    rest = {};
  }

  double heating(const Primitives& partner) const {
    return (partner.temperature - seen.temperature) / temperature;
  }
  Vector3 motion(const Primitives& partner, double thermal_speed) const {
    return (partner.velocity - seen.velocity) / thermal_speed;
  }
};

/// One species' equation for its departure δ from the frame's Maxwellian, in spherical modes:
///
///   (I − J) δ = the modes of K + what the partners do to the Maxwellian + the rest of the operator
template <class T>
struct SpectralSpecies {
  explicit SpectralSpecies(const VelocityGrid& grid) : k(grid) {}

  Expansion<T> k;
  IsotropicOperator<T> j;
  /// By Dougherty's collisions.
  Scattering drift;
  /// The size of J; zero if the species takes no part.
  double tau = 0;
  Modes departure, previous;
  /// δ in the modes of the axes, and the rest of the operator.
  Modes along_axes, rest;

  /// Before the exchange of moments, and before its last round.
  Primitives first, last;

  /// Whether that round has moved little, beside all of them.
  bool has_settled_at(const Primitives& gas) const {
    constexpr double share = 5e-4;
    const double speed = k.thermal_speed() + gas.velocity.norm();
    return (gas.velocity - last.velocity).norm() <=
               share * (gas.velocity - first.velocity).norm() + kModeRounding * speed &&
           std::abs(gas.temperature - last.temperature) <=
               share * std::abs(gas.temperature - first.temperature) + kModeRounding * speed * speed;
  }

  /// What no mode holds relaxes as by BGK's model.
  double kept() const { return 1 / (1 + tau); }

  void pose() {
    departure.assign(k.modes());
    departure.values() += rest.values();
  }

  /// The same for l = 0 and 1 alone.
  void pose_low() {
    for (Index l = 0; l < 2; ++l) {
      for (Index n = 0; n < RadialTables::count(departure.degree, static_cast<int>(l)); ++n) {
        for (Index m = 0; m <= 2 * l; ++m) {
          const Index at = SphericalModes::place(l, m, n);
          departure.all[at] = k.modes().all[at] + rest.all[at];
        }
      }
    }
  }

  void add_source(const Scattering& by, const Primitives& partner) {
    by.maxwellian.add_source(by.heating(partner), by.motion(partner, k.thermal_speed()), departure);
  }

  void solve_low(const Moments& moments) {
    j.solve_low(k.departure_of(moments) + -kept() * k.moments_of_rest(), departure);
  }

  /// Of what the stage does, or of what it leaves, if that is less.
  double scale() const {
    return std::min(departure.norm(), (departure.values() - k.modes().values()).norm());
  }
};

/// The equations of all kinetic species in a cell.
template <class T>
struct SpectralCell {
  SpectralCell(const std::vector<VelocityGrid>& grids, const CoulombLinks<T>& all_links)
      : links(all_links), scatterings(links.all().size()) {
    for (const VelocityGrid& grid : grids) species.emplace_back(grid);
  }

  const CoulombLinks<T>& links;
  std::vector<SpectralSpecies<T>> species;
  std::vector<Scattering> scatterings;  // for each link

  template <class Body>
  void for_each_species(const Body& body, bool idle_too = false) {
    for (std::size_t s = 0; s < species.size(); ++s) {
      if (idle_too || species[s].tau > 0) body(static_cast<Index>(s), species[s]);
    }
  }

  template <class Body>
  void for_each_link(Index s, const Body& body) {
    for (std::size_t i = 0; i < scatterings.size(); ++i) {
      const CoulombLink& link = links.all()[i];
      if (link.s == s && link.dose > 0) body(link, scatterings[i]);
    }
  }

  double departure_of(Index s) const { return links.is_fixed(s) ? 0 : species[s].departure.norm(); }
};

}  // namespace ttkin::detail
