#pragma once

#include <ttkin/tt/train_operator.hpp>
#include <ttkin/velocity/collisions.hpp>

// ∇·(D(g + b f) − W f) as an operator on f, where g is a gradient of f on the faces between velocities.
//
// At each point, a gradient can be taken from the face above or from the one below on each axis. The mean of
// −∇ᵀ D g over these eight choices is of second order, leaves no flux out of the box, and damps every wave if
// D is positive definite. It comes to the compact difference for D_ii, and to central ones for D_ij.

namespace ttkin {

/// The entries 11, 22, 33, 12, 13 and 23 of a symmetric matrix, at each velocity. An empty train is zero.
template <class T = double>
using DiffusionTensor = std::array<TensorTrain<T>, 6>;

namespace detail {

inline int entry_number(int i, int j) { return i == j ? i : i + j + 2; }

/// The gradient on the faces above and below each point, and their mean. It starts as the plain one.
template <class T>
class Gradient {
 public:
  Tridiagonal<T> above, below, central;

  explicit Gradient(const VelocityAxis& axis)
      : above(Tridiagonal<T>::zero(axis.size)), below(above), central(above), axis_(axis), rates_(above) {
    rates_.lower.setOnes();
    rates_.upper.setOnes();
    set(static_cast<T>(1 / axis.spacing()));
  }

  /// M ∇(f/M) with Chang and Cooper's weights, which is exactly zero on the sampled Maxwellian.
  void set_about(double u, double temperature) {
    fokker_planck_axis(axis_, u, temperature, Flux::chang_cooper, rates_);
    set(static_cast<T>(axis_.spacing() / temperature));
  }

 private:
  /// On face k it is scale · (upper[k] f[k+1] − lower[k] f[k]).
  void set(T scale) {
    const Index faces = axis_.size - 1;
    above.upper = below.diagonal.tail(faces) = scale * rates_.upper;
    below.lower = above.diagonal.head(faces) = -scale * rates_.lower;
    central.lower = below.lower / 2;
    central.diagonal = (above.diagonal + below.diagonal) / 2;
    central.upper = above.upper / 2;
  }

  VelocityAxis axis_;
  Tridiagonal<T> rates_;
};

/// One axis' factor in the term of D_ij, by whether it is axis i, of the divergence, and axis j, of g. It
/// starts with the plain gradient, and without b.
template <class T>
class AxisFlux {
 public:
  explicit AxisFlux(const VelocityAxis& axis)
      : axis_(axis),
        plain_(axis),
        gradient_(axis),
        identity_(Tridiagonal<T>::zero(axis.size)),
        drift_(identity_),
        factors_(4, Sandwich<T>(axis.size)) {
    identity_.diagonal.setOnes();
    factors_[0].add(identity_, identity_);
    factors_[1].add(plain_.central, identity_);
    set_factors();
  }

  /// With the gradient about a Maxwellian, and b(v).
  template <class Drift>
  void set_about(double u, double temperature, const Drift& b) {
    gradient_.set_about(u, temperature);
    for (Index k = 0; k < axis_.size; ++k) drift_.diagonal[k] = static_cast<T>(b(axis_.point(k)));
    set_factors();
  }

  const Sandwich<T>* factor(bool is_i, bool is_j) const { return &factors_[is_i + 2 * is_j]; }

 private:
  void set_factors() {
    for (const int which : {2, 3}) factors_[which].clear();
    factors_[2].add(identity_, gradient_.central);
    factors_[2].add(identity_, drift_);
    factors_[3].add(plain_.above, gradient_.above, T(0.5));
    factors_[3].add(plain_.below, gradient_.below, T(0.5));
    factors_[3].add(plain_.central, drift_);
  }

  VelocityAxis axis_;
  Gradient<T> plain_, gradient_;
  Tridiagonal<T> identity_, drift_;
  std::vector<Sandwich<T>> factors_;
};

template <class T>
using AxisFluxes = std::array<AxisFlux<T>, 3>;

template <class T>
AxisFluxes<T> plain_fluxes(const VelocityGrid& grid) {
  return {AxisFlux<T>(grid.axis(0)), AxisFlux<T>(grid.axis(1)), AxisFlux<T>(grid.axis(2))};
}

/// Adds factor · ∂_i (c (g_j + b_j f)) or, if j is −1, factor · ∂_i (c f).
template <class T>
void add_flux(T factor, const TensorTrain<T>& c, int i, int j, const AxisFluxes<T>& axes,
              TrainOperator<T>& out) {
  if (c.core(1).count() == 0) return;
  const auto along = [&](int d) { return axes[d].factor(d == i, d == j); };
  out.add(-factor, c, {along(0), along(1), along(2)});
}

template <class T>
void add_diffusion(T factor, const DiffusionTensor<T>& d, const AxisFluxes<T>& axes, TrainOperator<T>& out) {
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) add_flux(factor, d[entry_number(i, j)], i, j, axes, out);
  }
}

}  // namespace detail
}  // namespace ttkin
