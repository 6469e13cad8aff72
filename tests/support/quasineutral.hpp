#pragma once

// Electrons and ions at their real size. Electrons have n = m = T = 1.

#include <Eigen/LU>

#include "support/catch.hpp"
#include "support/plasmas.hpp"

namespace support {

/// On a grid that reaches `reach` along v₁, and six thermal speeds across it. Its ranks adapt as simulate's
/// do.
inline ttkin::Species along_x(const std::string& name, double mass, double charge, double temperature,
                              double reach, Index points) {
  const ttkin::VelocityAxis across{-6 * std::sqrt(temperature / mass), 6 * std::sqrt(temperature / mass), 16};
  return {name, {{-reach, reach, points}, across, across}, mass, charge, {12, 12}, 1e-6};
}

/// Enough for motion along x without collisions.
inline std::vector<ttkin::Species> at_rank_one(std::vector<ttkin::Species> all) {
  for (ttkin::Species& kind : all) {
    kind.rank = {1, 1};
    kind.rank_tolerance = 0;
  }
  return all;
}

inline ttkin::Species uniform(ttkin::SpeciesModel model, const std::string& name, double mass, double charge,
                              const Primitives& gas = {}) {
  return ttkin::Species::prescribed(model, name, mass, charge, [gas](const Vector3&, double) { return gas; });
}

inline ttkin::Species boltzmann_electrons() { return uniform(ttkin::SpeciesModel::boltzmann, "e", 1, -1); }

inline ttkin::PlasmaOptions with_field(ttkin::Field field, double epsilon0) {
  ttkin::PlasmaOptions options;
  options.field = field;
  options.epsilon0 = epsilon0;
  options.threads = 1;
  return options;
}

inline ttkin::PlasmaOptions quasineutral(double epsilon0 = 1e-12) {
  return with_field(ttkin::Field::quasineutral, epsilon0);
}

/// The mean of a species' density times a shape.
template <class Shape>
double density_mode(const ttkin::Plasma<double>& plasma, std::size_t s, const Shape& shape) {
  double sum = 0;
  const std::vector<Primitives> gas = plasma.primitives(s);
  for (const Index j : plasma.local_cells()) sum += gas[j].density * shape(plasma.space().position(j));
  return sum / static_cast<double>(gas.size());
}

/// ω of a wave a(t) = Re exp(−iωt), from samples a step apart: a₊ = 2 |z| cos(arg z) a − |z|² a₋ for z =
/// exp(−iω step).
inline std::complex<double> frequency_of(const std::vector<double>& samples, double step) {
  const auto count = static_cast<Index>(samples.size()) - 2;
  const auto from = [&](int first) { return Eigen::Map<const VectorXd>(samples.data() + first, count); };
  Eigen::Matrix2d normal;
  normal << from(1).dot(from(1)), from(1).dot(from(0)), from(1).dot(from(0)), from(0).dot(from(0));
  const Eigen::Vector2d fit = normal.inverse() * Eigen::Vector2d(from(1).dot(from(2)), from(0).dot(from(2)));
  return {std::acos(fit[0] / (2 * std::sqrt(-fit[1]))) / step, std::log(-fit[1]) / (2 * step)};
}

inline void check_no_warnings(const ttkin::Plasma<double>& plasma) {
  for (const ttkin::Warning& warning : plasma.warnings())
    FAIL_CHECK("at t = " << warning.time << ": " << warning.message);
}

}  // namespace support
