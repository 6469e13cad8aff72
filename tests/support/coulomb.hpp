#pragma once

// Small pieces for the tests of Coulomb collisions.

#include "support/quasineutral.hpp"

namespace support {

inline ttkin::Collisions coulomb(const char* first, const char* second, double strength = 1) {
  return {first, second, ttkin::CollisionOperator::coulomb, strength};
}

/// Braginskii's, for n = T = m = γ = 1.
inline const double kCollisionTime = 1.5 * std::sqrt(kPi);

/// Among the species e and i.
inline ttkin::PlasmaOptions three_pairs(double dt, double strength = 1) {
  return plasma_options(
      ttkin::Scheme::ars2, dt,
      {coulomb("e", "e", strength), coulomb("e", "i", strength), coulomb("i", "i", strength)});
}

/// One cell, whose species s starts from starts[s].
inline ttkin::Plasma<> homogeneous(const std::vector<ttkin::Species>& all,
                                   const ttkin::PlasmaOptions& options,
                                   const std::vector<std::vector<ttkin::Gaussian>>& starts) {
  ttkin::Plasma<> run(SpaceGrid::periodic(1, 1), all, options);
  run.set_maxwellian([&](std::size_t s, const Vector3&) { return starts[s]; });
  return run;
}

inline ttkin::HigherMoments shape_of(const ttkin::Plasma<>& run, std::size_t s = 0) {
  return higher_moments(run.distribution(s, 0), run.species()[s].velocity);
}

/// Of the first species: its pressure along v₁, less that along v₃.
inline double anisotropy(const ttkin::Plasma<>& run) {
  const Eigen::Matrix3d pressure = shape_of(run).pressure;
  return pressure(0, 0) - pressure(2, 2);
}

}  // namespace support
