#pragma once

#include <ttkin/collisions/coulomb/scatterer.hpp>

#include <Eigen/LU>
#include <tuple>

namespace ttkin::detail {

/// I − J for a species' departure from its Maxwellian, where J is linear and isotropic. So each spherical
/// harmonic has a small equation of its own. Those of the modes that collisions within a species keep are
/// replaced by given moments, which makes it well conditioned at any stiffness.
template <class T>
class IsotropicOperator {
 public:
  void clear() {
    diffusion_ = drag_ = turning_ = Values::Zero();
    own_tau_ = 0;
  }

  void add(const Scatterer& partner) {
    diffusion_ += partner.diffusion;
    drag_ += partner.drag;
    turning_ += partner.turning;
  }

  /// What the departure does to the species' own Maxwellian.
  void add_reaction(double tau) { own_tau_ += tau; }

  /// `tau` is the size of J.
  void factor(int degree, double tau) {
    scale_ = 1 / (1 + tau);
    for (int l = 0; l <= degree; ++l) {
      const Index size = RadialTables::count(degree, l);
      reshape(flux_, 2, RadialTables::kPoints, size);
      for (Index n = 0; n < size; ++n) {
        Eigen::Map<Values>(fibre(flux_, 2 * n)) =
            diffusion_ * tables_.slope(l, n) + drag_ * tables_.value(l, n);
        Eigen::Map<Values>(fibre(flux_, 2 * n + 1)) = l * (l + 1) * turning_ * tables_.value(l, n);
      }
      gram(by_right(tables_.duals[l]).middle_columns(0, size), by_right(std::as_const(flux_)), loss_);
      Block<kSize> a =
          scale_ * (loss_.matrix() - own_tau_ * tables_.reaction[l].matrix().topLeftCorner(size, size));
      a.diagonal().array() += scale_;
      for (Index n = 0; n < size && l < 2; ++n) {
        a(0, n) = share_of(n, size) * (l == 0 ? tables_.density[n] : tables_.flow[n]);
        if (l == 0) a(1, n) = share_of(n, size) * tables_.energy[n];
      }
      factors_[l].compute(a);
    }
  }

  /// In place, for l = 0 and 1, which get these moments.
  void solve_low(const Moments& wanted, Modes& modes) const {
    for (const int l : {0, 1}) solve(l, wanted, modes);
  }

  /// The same for the other harmonics.
  void solve_high(Modes& modes) const {
    for (int l = 2; l <= modes.degree; ++l) solve(l, {}, modes);
  }

  Moments moments_of(const Modes& modes) const {
    Moments sum;
    for (Index n = 0, size = RadialTables::count(modes.degree, 0); n < size; ++n) {
      const double value = share_of(n, size) * modes.all[SphericalModes::place(0, 0, n)];
      sum += {tables_.density[n] * value, Vector3::Zero(), tables_.energy[n] * value};
    }
    for (Index n = 0, size = RadialTables::count(modes.degree, 1); n < size; ++n) {
      for (int d = 0; d < 3; ++d)
        sum.momentum[d] += share_of(n, size) * tables_.flow[n] * modes.all[SphericalModes::place(1, d, n)];
    }
    return sum;
  }

 private:
  using Values = RadialTables::Values;
  static constexpr int kSize = RadialTables::kFunctions;
  template <int Columns>
  using Block = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor, kSize, Columns>;

  static double share_of(Index n, Index size) { return n + 1 == size ? kShareOfTop : 1; }

  /// Substitutes in all 2l + 1 harmonics at once. Eigen's own solve is slow for so few rows.
  void solve(int l, const Moments& wanted, Modes& modes) const {
    const Block<kSize>& lu = factors_[l].matrixLU();
    const auto& rows = factors_[l].permutationP().indices();
    Block<2 * kMostDegree + 1> x(lu.rows(), 2 * l + 1);
    for (Index n = 0; n < x.rows(); ++n) {
      for (Index m = 0; m < x.cols(); ++m) x(rows[n], m) = scale_ * modes.all[SphericalModes::place(l, m, n)];
    }
    if (l == 0) std::tie(x(rows[0], 0), x(rows[1], 0)) = std::pair{wanted.density, wanted.energy};
    if (l == 1) x.row(rows[0]) = wanted.momentum.transpose();
    for (Index n = 1; n < x.rows(); ++n) {
      for (Index k = 0; k < n; ++k) x.row(n) -= lu(n, k) * x.row(k);
    }
    for (Index n = x.rows() - 1; n >= 0; --n) {
      for (Index k = n + 1; k < x.rows(); ++k) x.row(n) -= lu(n, k) * x.row(k);
      x.row(n) *= 1 / lu(n, n);
      for (Index m = 0; m < x.cols(); ++m) modes.all[SphericalModes::place(l, m, n)] = x(n, m);
    }
  }

  const RadialTables& tables_ = RadialTables::shared();
  Values diffusion_, drag_, turning_;
  double own_tau_ = 0, scale_ = 1;
  Fibres<T> flux_;
  SmallMatrix<T> loss_;
  std::array<Eigen::PartialPivLU<Block<kSize>>, kMostDegree + 1> factors_;
};

}  // namespace ttkin::detail
