#pragma once

#include <ttkin/collisions/coulomb/hermite.hpp>
#include <ttkin/linalg/constants.hpp>
#include <ttkin/linalg/gauss_legendre.hpp>
#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin::detail {

/// Landau's operator between any two sums of Hermite's functions, ∇·(d ∇F − μ w F), by a quadrature on a few
/// points. The partner's potential G = |c| ∗ F gives d = ∇∇G and w = ∇ΔG. With e_n smoothed to the width t²,
///
///   G = −√(2/π) ∫ (1 − t²)/t² Σ F_ijk e_i e_j e_k dt,      ΔG = 2√(2/π) ∫ Σ F_ijk e_i e_j e_k dt
///
/// for t from 0 to 1, so each node of t gives products over the axes.
class ModeCollisions {
 public:
  /// Of each axis. A multiple of 8 wastes no lanes.
  explicit ModeCollisions(Index points)
      : points_{
            0,
            0.97 * std::sqrt(2 * static_cast<double>(EIGEN_PI) / static_cast<double>(points)) / kHermiteScale,
            points} {
    points_.first = -points_.step * static_cast<double>(points - 1) / 2;
    for (int half = 0; half < static_cast<int>(rules_.size()); ++half)
      rules_[half] = gauss_legendre(2 * half);
  }

  /// Of the functions that the points resolve.
  int most_degree() const { return std::min(static_cast<int>(points_.count) - 3, kMostDegree); }

  void clear_partner() { update_ = Update::assign; }

  /// Adds factor times a partner's modes up to a degree. They have `ratio` times the species' thermal speed,
  /// and lie about the velocity `centre`, in its units.
  void add_partner(double factor, const Modes& modes, int degree, double ratio, const Vector3& centre) {
    // A narrow partner is seen from afar, where only small t count. So the nodes crowd there.
    const double crowding = std::asinh((centre.norm() - points_.first) / (3 * ratio));
    const auto half = std::min(static_cast<std::size_t>(3.5 + 1.5 * crowding), rules_.size() - 1);
    for (const auto& [point, weight] : rules_[half]) {
      if (point < 0) continue;
      const double t = std::sinh(crowding * point) / std::sinh(crowding);
      const double share = factor * kTwoOverRootPi * kRootHalf * weight * crowding *
                           std::cosh(crowding * point) / std::sinh(crowding) / ratio;
      for (int d = 0; d < 3; ++d) {
        HermiteFamily::smoothed(t * t).sample(
            {(points_.first - centre[d]) / ratio, points_.step / ratio, points_.count}, degree, smoothed_[d]);
      }
      add_node(modes, share * (1 - 1 / (t * t)), 2 * share / ratio);
    }
  }

  /// Adds τ times the operator on these modes, up to a degree, to `out`. Returns the moments of that.
  Moments apply(double tau, double mass_ratio, const Modes& modes, int degree, Modes& out) {
    HermiteFamily::basis().sample(points_, degree, own_);
    for (const int order : {0, 1}) cores_.expand(modes, own_[order], middle_[order]);
    for (int d = 0; d < 3; ++d) {
      multiply_right(middle_[d == 1], columns_of(own_[d == 2]).transposed(), half_);
      multiply_left(columns_of(own_[d == 0]), half_, values_[d]);
      if (d == 0) multiply_left(columns_of(own_[0]), half_, values_[3]);
    }
    const Moments sums = make_flux(mass_ratio);

    HermiteFamily::duals().sample(points_, std::min(out.degree, most_degree()), own_);
    const double volume = -tau * std::pow(points_.step * kTwoOverRootPi / 2, 3);
    for (int d = 0; d < 3; ++d) {
      multiply_left(columns_of(own_[d == 0]).transposed(), values_[d], half_);
      multiply_right(half_, columns_of(own_[d == 2]), middle_[0]);
      cores_.collect(volume * std::pow(kHermiteScale, 3), middle_[0], own_[d == 1], out);
    }
    return volume * std::pow(kRootHalf, 3) * sums;
  }

 private:
  static int entry(int i, int j) { return i == j ? i : i + j + 2; }

  /// Each of the nine fields is a derivative of one product, by the orders on the three axes.
  void add_node(const Modes& modes, double of_diffusion, double of_drift) {
    const auto add = [&](int field, int order, double factor) {
      scale_fibres(factor, smoothed_[0][order], first_);
      multiply_left(columns_of(first_), half_, fields_[field], update_);
    };
    for (int second = 0; second < 3; ++second) {
      cores_.expand(modes, smoothed_[1][second], middle_[0]);
      for (int third = 0; second + third < 3; ++third) {
        multiply_right(middle_[0], columns_of(smoothed_[2][third]).transposed(), half_);
        const int first = 2 - second - third;
        const int low = first > 0 ? 0 : second > 0 ? 1 : 2, high = third > 0 ? 2 : second > 0 ? 1 : 0;
        add(entry(low, high), first, of_diffusion);
        if (first > 0) add(6 + high, first - 1, of_drift);
      }
    }
    update_ = Update::add;
  }

  /// In place of the slopes. Returns the sums of the flux, and of c times it.
  Moments make_flux(double mass_ratio) {
    std::array<Pack<double>, 4> sums{};
    for (Index line = 0; line < values_[0].count(); ++line) {
      const double first = points_[line % points_.count], third = points_[line / points_.count];
      for (Index k = 0; k < points_.count; k += kLanes<double>) {
        const auto at = [&](const Fibres<double>& f) { return load(fibre(f, line) + k); };
        const std::array slope{at(values_[0]), at(values_[1]), at(values_[2])};
        std::array<Pack<double>, 3> flux;
        for (int i = 0; i < 3; ++i) {
          flux[i] = -mass_ratio * at(values_[3]) * at(fields_[6 + i]);
          for (int j = 0; j < 3; ++j) flux[i] += at(fields_[entry(i, j)]) * slope[j];
          store(fibre(values_[i], line) + k, flux[i]);
          sums[i] += flux[i];
        }
        sums[3] += first * flux[0] + points_.from(k) * flux[1] + third * flux[2];
      }
    }
    const auto total = [&](int i) { return sum_lanes<double>(sums[i]); };
    return {0, {total(0), total(1), total(2)}, total(3)};
  }

  EvenPoints points_;
  std::array<std::vector<QuadratureNode>, 17> rules_;  // by their positive nodes
  Update update_ = Update::assign;
  std::array<std::array<Fibres<double>, 3>, 3> smoothed_;  // for each axis and derivative
  std::array<Fibres<double>, 2> own_, middle_;
  Fibres<double> first_, half_;
  std::array<Fibres<double>, 9> fields_;  // the entries of d, and then w
  std::array<Fibres<double>, 4> values_;  // the three slopes, and F
  ModeCore cores_;
};

}  // namespace ttkin::detail
