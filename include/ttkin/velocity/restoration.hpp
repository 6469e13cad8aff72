#pragma once

#include <ttkin/tt/canonical.hpp>
#include <ttkin/velocity/quadrature.hpp>

#include <limits>
#include <optional>

// Moment restoration. A projection onto low rank does not conserve mass, momentum or energy, so f is
// corrected:
//
//   f ← f exp(α + β·v + γ|v|²),      with the five numbers such that Σ (1, v, |v|²/2) f Δv³ is as wanted
//
// Adding a correction would raise the ranks and could make f negative. This factor does neither.

namespace ttkin {
namespace detail {

using Five = std::array<double, 5>;

/// Gauss–Jordan in place, without pivoting: the Jacobian below is positive definite. Eigen's LU would bring
/// its blocked kernels along, which are slow to compile.
inline void invert(std::array<Five, 5>& a) {
  TTKIN_DETAIL_UNROLL
  for (int k = 0; k < 5; ++k) {
    const double inverse = 1 / std::exchange(a[k][k], 1.0);
    TTKIN_DETAIL_UNROLL
    for (double& entry : a[k]) entry *= inverse;
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < 5; ++i) {
      if (i == k) continue;
      const double factor = std::exchange(a[i][k], 0.0);
      TTKIN_DETAIL_UNROLL
      for (int j = 0; j < 5; ++j) a[i][j] -= factor * a[k][j];
    }
  }
}

/// How the factor may give f its energy.
struct Heating {
  /// Those that take part. With none, the energy is not restored.
  std::array<bool, 3> axes{true, true, true};
  /// On a ring or a shell |v|² hardly varies, so a small change of energy needs a steep factor, which raises
  /// f's errors far from the ring. A gentle heating gives up instead.
  bool is_gentle = false;
};

/// Finds, by Newton's method, the factor exp(λ·φ) that gives a train the wanted moments, where
/// φ = (1, c, |c|²) and c = (v − u)/√T. It is a product over the axes, so it keeps the ranks and the sign.
template <class T>
class ExponentialTilt {
 public:
  explicit ExponentialTilt(const VelocityGrid& grid) : quadrature_(grid) {
    for (int d = 0; d < 3; ++d) reshape(weights_[d], 1, grid.axis(d).size, kPeculiar + 1);
  }

  /// Returns the relative error that the density had. Leaves f as it was if it throws.
  double apply(TensorTrain<T>& f, const Primitives& target) {
    if (const std::optional<double> mass_error = try_to_apply(f, target)) return *mass_error;
    fail<NumericalError>("the moments could not be restored to density ", target.density, " and temperature ",
                         target.temperature);
  }

  /// The same, with nothing in place of the error.
  std::optional<double> try_to_apply(TensorTrain<T>& f, const Primitives& target,
                                     const Heating& heating = {}) {
    heating_ = heating;
    centre_on(target);
    is_levelled_ = false;
    const std::optional<double> mass_error = iterate(f, target);
    is_levelled_ = !mass_error && std::max({furthest_[0], furthest_[1], furthest_[2]}) > 2 * kReach;
    return is_levelled_ ? iterate(f, target) : mass_error;
  }

 private:
  static constexpr int kPeculiar = 5;  // the fibre of c itself, after its powers
  /// For a cold gas in a wide box, a factor that heats it is huge far out, and raises f's errors there. A
  /// second try holds the factor level beyond this c.
  static constexpr T kReach = 6;

  std::optional<double> iterate(TensorTrain<T>& f, const Primitives& target) {
    lambda_ = {};
    const double mass = target.density / quadrature_.volume();
    double mass_error = 0;
    double drift = 1;  // of λ since the Jacobian was formed
    for (int iteration = 0; iteration < 40; ++iteration) {
      const bool renew = drift > 1e-4;
      Five residual = renew ? moments_and_jacobian(f) : against_phi(tilted_moments<2>(f), 0, 0, 0);
      residual[0] -= mass;  // the wanted integrals of φf are n (1, 0, 0, 0, 3)
      residual[4] -= 3 * mass;
      if (iteration == 0) mass_error = residual[0] / mass;
      const double size = newton_step(residual);
      if (!std::isfinite(size) || (heating_.is_gentle && is_steep(mass))) break;
      drift = renew ? size : drift + size;
      if (16 * size * drift < std::numeric_limits<T>::epsilon()) {  // the next step would be lost in rounding
        for (int d = 0; d < 3; ++d) {
          set_weights<0>(d);
          weigh_fibres<T>(fibre(weights_[d], 0), f.core(d), f.edit_core(d));
        }
        return mass_error;
      }
    }
    return std::nullopt;
  }

  /// The Jacobian holds the variance of |c|², which is 6 for a Maxwellian.
  bool is_steep(double mass) const {
    const double variance = 1 / (mass * inverse_jacobian_[4][4]);
    return variance < 0.5 && std::abs(lambda_[4]) > 1e-3;
  }

  /// Returns the size of the whole step; a large one is damped.
  double newton_step(const Five& residual) {
    Five step{};
    double size = 0;
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < 5; ++i) {
      TTKIN_DETAIL_UNROLL
      for (int j = 0; j < 5; ++j) step[i] += inverse_jacobian_[i][j] * residual[j];
      size += std::abs(step[i]);
    }
    const double damping = 1 / std::max({1.0, size, 10 * std::abs(step[4])});
    for (int i = 0; i < 5; ++i) lambda_[i] -= damping * step[i];
    return size;
  }

  void centre_on(const Primitives& target) {
    const auto scale = static_cast<T>(1 / std::sqrt(target.temperature));
    for (int d = 0; d < 3; ++d) {
      const auto u = static_cast<T>(target.velocity[d] - quadrature_.middle()[d]);
      const T* ones = quadrature_.power(d, 0);  // zero in the padding
      const T* v = quadrature_.power(d, 1);
      T* c = fibre(weights_[d], kPeculiar);
      for (Index k = 0, end = length(weights_[d]); k < end; k += kLanes<T>)
        store(c + k, (load(v + k) - u) * scale * load(ones + k));
      furthest_[d] = scale * std::max(std::abs(v[0] - u), std::abs(v[weights_[d].size() - 1] - u));
    }
  }

  /// Fibre p is this axis's share of the factor, times cᵖ.
  template <int Degree>
  void set_weights(int d) {
    const auto constant = static_cast<T>(d == 0 ? lambda_[0] : 0);
    const auto linear = static_cast<T>(lambda_[1 + d]);
    const auto square = static_cast<T>(heating_.axes[d] ? lambda_[4] : 0);
    const T far = furthest_[d];
    const bool slight = std::abs(constant) + far * (std::abs(linear) + far * std::abs(square)) < T(1e-3);
    T* weights = fibre(weights_[d], 0);
    const Index step = stride(weights_[d]);
    for (Index k = 0, end = length(weights_[d]); k < end; k += kLanes<T>) {
      const Pack<T> c = load(weights + kPeculiar * step + k);
      const Pack<T> held = is_levelled_ ? larger(smaller(c, broadcast(kReach)), broadcast(-kReach)) : c;
      const Pack<T> x = constant + held * (linear + held * square);
      Pack<T> weight =
          slight ? T(1) + x * (T(1) + x * (T(0.5) + x * (T(1. / 6) + x * T(1. / 24)))) : exp<T>(x);
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p <= Degree; ++p, weight *= c) store(weights + p * step + k, weight);
    }
  }

  template <int Degree>
  MixedMoments<Degree> tilted_moments(const TensorTrain<T>& f) {
    for (int d = 0; d < 3; ++d) {
      set_weights<Degree>(d);
      gram(by_fibre(weights_[d]).middle_columns(0, Degree + 1).as_const(), by_fibre(f.core(d)), sums_[d]);
    }
    return contract<Degree>(sums_[0], sums_[1], sums_[2]);
  }

  /// Σ φ f times the power (p, q, s) of c.
  template <class Table>
  static Five against_phi(const Table& m, int p, int q, int s) {
    return {m[p][q][s], m[p + 1][q][s], m[p][q + 1][s], m[p][q][s + 1],
            m[p + 2][q][s] + m[p][q + 2][s] + m[p][q][s + 2]};
  }

  /// Inverts Σ φ φᵀ f, and returns Σ φ f.
  Five moments_and_jacobian(const TensorTrain<T>& f) {
    const MixedMoments<4> m = tilted_moments<4>(f);
    std::array<Five, 5>& a = inverse_jacobian_;
    a = {against_phi(m, 0, 0, 0), against_phi(m, 1, 0, 0), against_phi(m, 0, 1, 0), against_phi(m, 0, 0, 1)};
    a[4] = {a[0][4], a[1][4], a[2][4], a[3][4],
            against_phi(m, 2, 0, 0)[4] + against_phi(m, 0, 2, 0)[4] + against_phi(m, 0, 0, 2)[4]};
    const Five moments = a[0];
    for (int d = 0; d < 3; ++d) {
      if (heating_.axes[d]) continue;
      const Five of_spared = against_phi(m, d == 0 ? 2 : 0, d == 1 ? 2 : 0, d == 2 ? 2 : 0);
      for (int i = 0; i < 5; ++i) a[i][4] -= of_spared[i];
    }
    const bool heats = heating_.axes != std::array<bool, 3>{};
    for (int i = 0; i < 5 && !heats; ++i) a[i][4] = i == 4 ? 1 : 0;
    invert(a);
    if (!heats) a[4] = {};
    return moments;
  }

  bool is_levelled_ = false;
  Quadrature<T> quadrature_;
  std::array<T, 3> furthest_{};  // the largest |c|
  Heating heating_;
  Five lambda_{};
  std::array<Five, 5> inverse_jacobian_{};
  std::array<Fibres<T>, 3> weights_;
  FibreSums<T> sums_;
};

}  // namespace detail

/// Gives a train exact moments at its own ranks, by a factor exp(α + β·v + γ|v|²). O(r²N), and owns its
/// workspace.
template <class T = double>
class MomentRestorer {
 public:
  /// For trains on this grid.
  explicit MomentRestorer(const VelocityGrid& grid) : sizes_(grid.sizes()), tilt_(grid) {}

  /// Leaves f in form I. Throws NumericalError, with f unchanged, if no such factor is found.
  void restore(TensorTrain<T>& f, const Moments& target) {
    detail::require_shape(f, sizes_);
    detail::require_finite_entries(f);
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
