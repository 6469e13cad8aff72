#pragma once

// Small pieces for the tests of several species.

#include "support/flows.hpp"

namespace support {

/// On a grid that reaches `thermal_speeds` for a temperature of 1.
inline ttkin::Species species(const std::string& name, double mass, double charge, Index rank,
                              Index points = 32, double thermal_speeds = 8) {
  return {name, VelocityGrid::cube(thermal_speeds / std::sqrt(mass), points), mass, charge, {rank, rank}};
}

inline ttkin::PlasmaOptions plasma_options(ttkin::Scheme scheme, double dt,
                                           std::vector<ttkin::Collisions> collisions = {}) {
  ttkin::PlasmaOptions options{std::move(collisions)};
  options.scheme = scheme;
  options.conservative = true;
  options.dt = dt;
  options.threads = 1;
  return options;
}

inline ttkin::Moments totals(const ttkin::Plasma<double>& plasma) {
  ttkin::Moments sum;
  for (std::size_t s = 0; s < plasma.species().size(); ++s) sum += plasma.totals(s);
  return sum;
}

/// f, with one column for each cell.
inline MatrixXd all_values(const ttkin::Plasma<double>& plasma, std::size_t s) {
  return plasma
      .tabulate(s, entries(plasma.distribution(s, 0)).size(), [](Index, const auto& f) { return entries(f); })
      .transpose();
}

}  // namespace support
