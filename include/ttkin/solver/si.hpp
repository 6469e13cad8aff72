#pragma once

#include <ttkin/solver/plasma_options.hpp>

namespace ttkin {

/// Coulomb collisions whose strength follows from the species' charges. log_lambda(here) gives ln Λ.
inline Collisions coulomb_collisions(const Species& first, const Species& second, double epsilon0,
                                     std::function<double(const LocalState&)> log_lambda) {
  const double coupling = first.charge * second.charge / epsilon0;
  return {first.name, second.name, CollisionOperator::coulomb,
          coupling * coupling / (8 * static_cast<double>(EIGEN_PI)), std::move(log_lambda)};
}

/// Constants in SI, from CODATA 2022, and what needs those units.
namespace si {

inline constexpr double e = 1.602176634e-19;      ///< the elementary charge
inline constexpr double me = 9.1093837139e-31;    ///< the electron's mass
inline constexpr double mp = 1.67262192595e-27;   ///< the proton's mass
inline constexpr double amu = 1.66053906892e-27;  ///< the atomic mass unit
inline constexpr double eV = e;                   ///< an electronvolt, in joules
inline constexpr double kB = 1.380649e-23;        ///< Boltzmann's constant
inline constexpr double eps0 = 8.8541878188e-12;  ///< the permittivity of vacuum
inline constexpr double mu0 = 1.25663706127e-6;   ///< the permeability of vacuum
inline constexpr double c0 = 299792458;           ///< the speed of light

/// ln Λ of two species as a function of their gases, by the NRL Plasma Formulary, and at least 2. Those of
/// under ten electron masses count as electrons. Between electrons and ions it is the smaller of the
/// classical and the quantum value.
inline std::function<double(const LocalState&)> coulomb_logarithm(const Species& first,
                                                                  const Species& second) {
  struct Particle {
    double z, mu;         // the charge number, and the mass in protons'
    double n = 0, t = 0;  // in cm⁻³ and eV

    bool is_electron() const { return mu < 10 * me / mp; }
    Particle in(const Primitives& gas) const { return {z, mu, 1e-6 * gas.density, gas.temperature / eV}; }
  };
  const Particle one{std::abs(first.charge) / e, first.mass / mp},
      other{std::abs(second.charge) / e, second.mass / mp};
  return [one, other](const LocalState& here) {
    Particle a = one.in(here.gas), b = other.in(here.partner);
    if (b.mu < a.mu) std::swap(a, b);
    double value = 0;
    if (b.is_electron()) {
      const double n = (a.n + b.n) / 2, log_t = std::log((a.n * a.t + b.n * b.t) / (a.n + b.n));
      value = 23.5 - std::log(n) / 2 + 1.25 * log_t - std::sqrt(1e-5 + std::pow(log_t - 2, 2) / 16);
    } else if (!a.is_electron()) {
      value = 23 - std::log(a.z * b.z * (a.mu + b.mu) / (a.mu * b.t + b.mu * a.t) *
                            std::sqrt(a.n * a.z * a.z / a.t + b.n * b.z * b.z / b.t));
    } else if (a.t * b.mu > b.t * a.mu) {
      value = std::min(23 - std::log(b.z / std::sqrt(a.t)), 24.0) - std::log(std::sqrt(a.n) / a.t);
    } else {
      value = 16 - std::log(std::sqrt(b.n) * std::pow(b.t, -1.5) * b.z * b.z * b.mu);
    }
    return value > 2 && std::isfinite(value) ? value : 2;
  };
}

}  // namespace si

}  // namespace ttkin
