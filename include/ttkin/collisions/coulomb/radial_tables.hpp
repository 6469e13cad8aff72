#pragma once

#include <ttkin/collisions/coulomb/spherical_modes.hpp>
#include <ttkin/linalg/constants.hpp>
#include <ttkin/linalg/gauss_legendre.hpp>

namespace ttkin::detail {

/// What Landau's operator about a Maxwellian needs of the radial functions R_nl. They are Laguerre's
/// polynomials of (sc)², times cˡ exp(−c²/2), with a positive leading coefficient. With its dual, each has ∫
/// R R* c² dc = 1. None of it depends on the gas.
class RadialTables {
 public:
  static constexpr Index kPoints = 64, kFunctions = kMostDegree / 2 + 1;
  using Values = Eigen::Array<double, kPoints, 1>;
  using Row = std::array<double, kFunctions + 1>;

  /// A moment of f/n is this times ∫ R c² dc for l = 0, and this over √3 for l = 1, with the moment's powers.
  static constexpr double kMomentScale = 0.53112596601359845724;  // (4π)^(−1/4)

  static const RadialTables& shared() {
    static const RadialTables tables;
    return tables;
  }

  SphericalModes spherical;
  /// A rule for ∫ dc.
  Values speeds, weights;
  /// For each l, fibre (0, n) has R_nl' and fibre (1, n) has R_nl.
  std::array<Fibres<double>, kMostDegree + 1> functions, duals;
  /// For each l, entry (n, n') is what the Maxwellian's mode n gains from collisions with mode n'.
  std::array<SmallMatrix<double>, kMostDegree + 1> reaction;
  /// The moments 1 and c²/2 of the modes with l = 0, and c of those with l = 1.
  Row density{}, energy{}, flow{};

  auto slope(int l, Index n) const { return Eigen::Map<const Values>(fibre(functions[l], 2 * n)); }
  auto value(int l, Index n) const { return Eigen::Map<const Values>(fibre(functions[l], 2 * n + 1)); }

  auto dual_slope(int l, Index n) const { return Eigen::Map<const Values>(fibre(duals[l], 2 * n)); }
  auto dual(int l, Index n) const { return Eigen::Map<const Values>(fibre(duals[l], 2 * n + 1)); }

  static Index count(int degree, int l) { return (degree - l) / 2 + 1; }

 private:
  static constexpr double kFarthest = 12;

  RadialTables() {
    Index q = 0;
    for (const auto& [point, weight] : gauss_legendre(kPoints)) {
      speeds[q] = kFarthest * (point + 1) / 2;
      weights[q++] = kFarthest * weight / 2;
    }
    for (int l = 0; l <= kMostDegree; ++l) {
      sample(l);
      find_reaction(l);
    }
    for (Index n = 0; n < kFunctions; ++n) {
      density[n] = kMomentScale * (weights * speeds.square() * value(0, n)).sum();
      energy[n] = kMomentScale * (weights * speeds.pow(4) * value(0, n)).sum() / 2;
      if (n < count(kMostDegree, 1))
        flow[n] = kMomentScale * (weights * speeds.cube() * value(1, n)).sum() / std::sqrt(3.0);
    }
  }

  static double rung(int l, Index n) {
    return std::sqrt(static_cast<double>(n) * (static_cast<double>(n + l) + 0.5));
  }

  /// From (sc)² R_n = b_{n+1} R_{n+1} + (2n + l + 3/2) R_n + b_n R_{n−1}, where b is rung().
  static Row values_at(int l, double c) {
    Row r{std::sqrt(2 / std::tgamma(l + 1.5)) * std::pow(kHermiteScale * c, l) * std::exp(-c * c / 2)};
    const double square = kHermiteScale * c * kHermiteScale * c;
    for (Index n = 0; n < count(kMostDegree, l); ++n) {
      r[n + 1] = ((square - static_cast<double>(2 * n + l) - 1.5) * r[n] -
                  rung(l, n) * r[std::max<Index>(n - 1, 0)]) /
                 rung(l, n + 1);
    }
    return r;
  }

  void sample(int l) {
    constexpr double growth = 1 - kHermiteScale * kHermiteScale;  // a dual is s³ R exp(growth · c²)
    for (Fibres<double>* table : {&functions[l], &duals[l]})
      reshape(*table, 2, kPoints, count(kMostDegree, l));
    for (Index q = 0; q < kPoints; ++q) {
      const double c = speeds[q], to_dual = std::pow(kHermiteScale, 3) * std::exp(growth * c * c);
      const Row r = values_at(l, c);
      for (Index n = 0; n < functions[l].right(); ++n) {
        const double between =
            (rung(l, n) * r[std::max<Index>(n - 1, 0)] - rung(l, n + 1) * r[n + 1] - 1.5 * r[n]) / c;
        fibre(functions[l], 2 * n)[q] = between - growth * c * r[n];
        fibre(functions[l], 2 * n + 1)[q] = r[n];
        fibre(duals[l], 2 * n)[q] = to_dual * (between + growth * c * r[n]);
        fibre(duals[l], 2 * n + 1)[q] = to_dual * r[n];
      }
    }
  }

  /// A mode with Rosenbluth's potential G = |c| ∗ R Y drives the Maxwellian's flux −M∇Φ, with
  /// Φ = c G' − G + ΔG. By Green's function, Φ is a sum of powers of c, each times an integral of R from 0 to
  /// c or from c to infinity. The bounds of those add nothing to Φ'.
  void find_reaction(int l) {
    struct Part {
      double factor;
      int power, inner_power;
      bool is_from_zero;
    };
    const double above = 1.0 / (2 * l + 3), below = -1.0 / (2 * l - 1);
    const std::array<Part, 6> parts{{{-(l + 2) * above, -l - 1, l + 4, true},
                                     {(l + 1) * above, l + 2, 1 - l, false},
                                     {-l * below, 1 - l, l + 2, true},
                                     {(l - 1) * below, l, 3 - l, false},
                                     {2, -l - 1, l + 2, true},
                                     {2, l, 1 - l, false}}};
    const Index size = count(kMostDegree, l);
    const std::vector<QuadratureNode> rule = gauss_legendre(5);
    Fibres<double> flux(2, kPoints, size);
    for (const Part& part : parts) {
      Row integrals{};
      double from = part.is_from_zero ? 0 : kFarthest;
      for (Index step = 0; step < kPoints; ++step) {
        const Index q = part.is_from_zero ? step : kPoints - 1 - step;
        const double c = speeds[q], half = (c - std::exchange(from, c)) / 2;
        for (const auto& [point, weight] : rule) {
          const double w = c - half * (1 + point),
                       share = std::abs(half) * weight * std::pow(w, part.inner_power);
          const Row r = values_at(l, w);
          for (Index n = 0; n < size; ++n) integrals[n] += share * r[n];
        }
        const double scale = kRootTwo * kTwoOverRootPi / 2 / (2 * l + 1) * std::exp(-c * c / 2) * weights[q] *
                             part.factor * std::pow(c, part.power);
        for (Index n = 0; n < size; ++n) {
          fibre(flux, 2 * n)[q] += scale * integrals[n] * part.power * c;
          fibre(flux, 2 * n + 1)[q] += scale * integrals[n] * l * (l + 1);
        }
      }
    }
    gram_right(duals[l], flux, reaction[l]);
  }
};

}  // namespace ttkin::detail
