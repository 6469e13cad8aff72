#pragma once

#include <ttkin/tt/canonical.hpp>
#include <ttkin/velocity/quadrature.hpp>

#include <Eigen/LU>
#include <limits>

namespace ttkin {
namespace detail {

/// Finds, by Newton's method, the factor exp(λ·φ) that gives a train the wanted moments, where
/// φ = (1, c, |c|²) and c = (v − u)/√T. It is a product over the axes, so it keeps the ranks and the sign.
template <class T>
class ExponentialTilt {
 public:
  explicit ExponentialTilt(const VelocityGrid& grid) : quadrature_(grid) {
    for (int d = 0; d < 3; ++d) weights_[d] = Fibres<T>(1, grid.axis(d).size, 5);
  }

  /// Returns the relative error that the density had. Leaves f as it was if it throws.
  double apply(TensorTrain<T>& f, const Primitives& target) {
    target_ = target;
    const double resolution = std::numeric_limits<T>::epsilon();
    Five lambda = Five::Zero();
    double mass_error = 0;
    double drift = 1;  // of λ since the Jacobian was formed
    for (int iteration = 0; iteration < 40; ++iteration) {
      Five residual;
      if (drift > 1e-4) {
        const auto m = tilted_moments<4>(f, lambda);
        residual = residual_of(m);
        jacobian_.compute(jacobian_of(m));
        drift = 0;
      } else {
        residual = residual_of(tilted_moments<2>(f, lambda));
      }
      if (iteration == 0) mass_error = residual[0] * quadrature_.volume() / target.density;
      const Five correction = jacobian_.solve(residual);
      const double size = correction.cwiseAbs().sum();
      if (!std::isfinite(size)) break;
      lambda -= correction * std::min(1.0, 0.1 / std::abs(correction[4])) * std::min(1.0, 1 / size);
      drift += size;
      if (16 * size * drift < resolution) {  // the next correction would be lost in rounding
        for (int d = 0; d < 3; ++d) {
          set_weights<0>(d, lambda);
          weigh_fibres<T>(fibre(weights_[d], 0), f.core(d), f.edit_core(d));
        }
        return mass_error;
      }
    }
    fail<NumericalError>("the moments could not be restored to density ", target.density, " and temperature ",
                         target.temperature);
  }

 private:
  using Five = Eigen::Matrix<double, 5, 1>;

  /// Fibre p is this axis's share of the factor, times cᵖ.
  template <int Degree>
  void set_weights(int d, const Five& lambda) {
    const auto scale = static_cast<T>(1 / std::sqrt(target_.temperature));
    const auto u = static_cast<T>(target_.velocity[d]);
    const auto constant = static_cast<T>(d == 0 ? lambda[0] : 0);
    const auto linear = static_cast<T>(lambda[1 + d]);
    const auto square = static_cast<T>(lambda[4]);
    const bool tilted = constant != 0 || linear != 0 || square != 0;
    const T* ones = quadrature_.power(d, 0);  // zero in the padding
    const T* v = quadrature_.power(d, 1);
    Fibres<T>& weights = weights_[d];
    for (Index k = 0; k < length(weights); k += kLanes<T>) {
      const Pack<T> c = (load(v + k) - u) * scale * load(ones + k);
      Pack<T> weight = load(ones + k);
      if (tilted) weight *= exp<T>(constant + c * (linear + c * square));
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p <= Degree; ++p, weight *= c) store(fibre(weights, p) + k, weight);
    }
  }

  template <int Degree>
  MixedMoments<Degree> tilted_moments(const TensorTrain<T>& f, const Five& lambda) {
    for (int d = 0; d < 3; ++d) {
      set_weights<Degree>(d, lambda);
      gram(by_fibre(f.core(d)), by_fibre(weights_[d]).middle_columns(0, Degree + 1).as_const(), sums_[d]);
    }
    return contract<Degree>(sums_[0], sums_[1], sums_[2]);
  }

  /// Σ φ f times the power (p, q, s) of c.
  template <class Table>
  static Five against_phi(const Table& m, int p, int q, int s) {
    return (Five() << m[p][q][s], m[p + 1][q][s], m[p][q + 1][s], m[p][q][s + 1],
            m[p + 2][q][s] + m[p][q + 2][s] + m[p][q][s + 2])
        .finished();
  }

  /// The wanted integrals of φf are n (1, 0, 0, 0, 3).
  template <class Table>
  Five residual_of(const Table& m) const {
    Five residual = against_phi(m, 0, 0, 0);
    const double mass = target_.density / quadrature_.volume();
    residual[0] -= mass;
    residual[4] -= 3 * mass;
    return residual;
  }

  static Eigen::Matrix<double, 5, 5> jacobian_of(const MixedMoments<4>& m) {
    Eigen::Matrix<double, 5, 5> jacobian;
    jacobian << against_phi(m, 0, 0, 0), against_phi(m, 1, 0, 0), against_phi(m, 0, 1, 0),
        against_phi(m, 0, 0, 1), against_phi(m, 2, 0, 0) + against_phi(m, 0, 2, 0) + against_phi(m, 0, 0, 2);
    return jacobian;
  }

  Quadrature<T> quadrature_;
  Primitives target_;
  std::array<Fibres<T>, 3> weights_;
  FibreSums<T> sums_;
  Eigen::PartialPivLU<Eigen::Matrix<double, 5, 5>> jacobian_;
};

}  // namespace detail

/// Gives a train exact moments at its own ranks, by a factor exp(α + β·v + γ|v|²). O(r²N), and owns its
/// workspace.
template <class T>
class MomentRestorer {
 public:
  explicit MomentRestorer(const VelocityGrid& grid) : sizes_(grid.sizes()), tilt_(grid) {}

  /// Leaves f in form I. Throws NumericalError, with f unchanged, if no such factor is found.
  void restore(TensorTrain<T>& f, const Moments& target) {
    f.require_shape(sizes_);
    detail::require_physical(target.primitives());
    const detail::FlushSubnormals flush;
    tilt_.apply(f, target.primitives());
    mover_.move_centre(f, 0);
  }

 private:
  Sizes sizes_;
  detail::ExponentialTilt<T> tilt_;
  detail::Orthogonalizer<T> mover_;
};

}  // namespace ttkin
