#pragma once

#include <ttkin/collisions/coulomb/radial_tables.hpp>
#include <ttkin/linalg/constants.hpp>
#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin::detail {

/// What a Maxwellian at rest does to a species, in that one's units: τ ∇·[d (∇F + β c F)], where d has one
/// value along c and another across it. The Maxwellian may be heated and moved a little.
class Scatterer {
 public:
  using Values = RadialTables::Values;

  /// Each times τ and the weight of a point: c² d∥, β c³ d∥ and d⊥.
  Values diffusion, drag, turning;

  /// Landau's, for a partner with `ratio` times the thermal speed.
  void set_coulomb(double tau, double ratio, double beta) {
    Values along, across, change;
    for (Index q = 0; q < RadialTables::kPoints; ++q) {
      const double x = tables_.speeds[q] / ratio;
      const double bell = x > 9 ? 0 : kTwoOverRootPi * kRootHalf * std::exp(-x * x / 2);
      const double level = (x > 9 ? 1 : std::erf(x * kRootHalf)) / x;
      const double within = x < 0.02 ? bell * (1 + x * x / 5) / 3 : (level - bell) / (x * x);
      along[q] = 2 * within;
      across[q] = level - within;
      change[q] = 2 * bell - 6 * within;
    }
    set(tau / ratio, along, across, change, beta);
  }

  /// Dougherty's.
  void set_constant(double tau, double beta) {
    set(tau / beta, Values::Ones(), Values::Ones(), Values::Zero(), beta);
  }

  /// Adds what the species' own Maxwellian gains, if the partner is hotter by this share and has this
  /// velocity.
  void add_source(double heating, const Vector3& velocity, Modes& out) const {
    for (Index n = 0; n < RadialTables::count(out.degree, 0); ++n)
      out.all[SphericalModes::place(0, 0, n)] += (beta_ - 1 - heating) * of_heating_[n];
    for (Index n = 0; n < RadialTables::count(out.degree, 1); ++n) {
      for (int d = 0; d < 3; ++d) out.all[SphericalModes::place(1, d, n)] += velocity[d] * of_moving_[n];
    }
  }

  /// The moments that the Maxwellian and its departure gain together.
  Moments rates(double heating, const Vector3& velocity, const Modes& departure) const {
    Moments sum{0, pull_ * velocity, (beta_ - 1 - heating) * warmth_};
    for (Index n = 0; n < RadialTables::count(departure.degree, 0); ++n)
      sum.energy += cooling_[n] * departure.all[SphericalModes::place(0, 0, n)];
    for (Index n = 0; n < RadialTables::count(departure.degree, 1); ++n) {
      for (int d = 0; d < 3; ++d)
        sum.momentum[d] += friction_[n] * departure.all[SphericalModes::place(1, d, n)];
    }
    return sum;
  }

  /// Before add_source() or rates().
  void find_exchange(int degree) {
    const Values& c = tables_.speeds;
    const double scale = RadialTables::kMomentScale, per_axis = 1 / std::sqrt(3.0);
    const Values heat_flux = diffusion * c * tables_.value(0, 0);
    warmth_ = -scale * (c * heat_flux).sum();
    pull_ = scale / 3 * (moved_along_ + 2 * c * moved_across_).sum();
    for (Index n = 0; n < RadialTables::count(degree, 0); ++n) {
      of_heating_[n] = -(tables_.dual_slope(0, n) * heat_flux).sum();
      cooling_[n] = -scale * (c * (diffusion * tables_.slope(0, n) + drag * tables_.value(0, n))).sum();
    }
    for (Index n = 0; n < RadialTables::count(degree, 1); ++n) {
      of_moving_[n] =
          per_axis * (tables_.dual_slope(1, n) * moved_along_ + 2 * tables_.dual(1, n) * moved_across_).sum();
      friction_[n] = -scale * per_axis *
                     (diffusion * tables_.slope(1, n) + (drag + 2 * c * turning) * tables_.value(1, n)).sum();
    }
  }

 private:
  /// `change` is c d∥'.
  void set(double factor, const Values& along, const Values& across, const Values& change, double beta) {
    const Values& c = tables_.speeds;
    const Values weights = factor * tables_.weights;
    beta_ = beta;
    diffusion = weights * c.square() * along;
    drag = beta * c * diffusion;
    turning = weights * across;
    moved_along_ = weights * c.square() * tables_.value(0, 0) * (beta * along + (beta - 1) * change);
    moved_across_ = weights * c * tables_.value(0, 0) * (across + (beta - 1) * along);
  }

  const RadialTables& tables_ = RadialTables::shared();
  double beta_ = 1;
  Values moved_along_, moved_across_;  // the Maxwellian's flux, for a partner of unit velocity
  RadialTables::Row of_heating_{}, of_moving_{}, cooling_{}, friction_{};
  double warmth_ = 0, pull_ = 0;
};

}  // namespace ttkin::detail
