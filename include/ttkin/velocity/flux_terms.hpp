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

template <class T>
struct Gradient {
  Tridiagonal<T> above, below, central;

  /// On face k it is scale · (upper[k] f[k+1] − lower[k] f[k]).
  static Gradient of(const Vector<T>& lower, const Vector<T>& upper, T scale) {
    const Index faces = lower.size();
    const auto zero = Tridiagonal<T>::zero(faces + 1);
    Gradient g{zero, zero, zero};
    g.above.upper = g.below.diagonal.tail(faces) = scale * upper;
    g.below.lower = g.above.diagonal.head(faces) = -scale * lower;
    g.central = {g.below.lower / 2, (g.above.diagonal + g.below.diagonal) / 2, g.above.upper / 2};
    return g;
  }

  static Gradient plain(const VelocityAxis& axis) {
    const Vector<T> ones = Vector<T>::Ones(axis.size - 1);
    return of(ones, ones, static_cast<T>(1 / axis.spacing()));
  }

  /// M ∇(f/M) with Chang and Cooper's weights, which is exactly zero on the sampled Maxwellian.
  static Gradient about(const VelocityAxis& axis, double u, double temperature) {
    Tridiagonal<T> rates;
    fokker_planck_axis(axis, u, temperature, Flux::chang_cooper, rates);
    return of(rates.lower, rates.upper, static_cast<T>(axis.spacing() / temperature));
  }
};

/// One axis' factor in the term of D_ij, by whether it is axis i, of the divergence, and axis j, of g.
template <class T>
class AxisFlux {
 public:
  AxisFlux(const VelocityAxis& axis, const Gradient<T>& g, const Vector<T>& b)
      : factors_(4, Sandwich<T>(axis.size)) {
    const Gradient<T> plain = Gradient<T>::plain(axis);
    const Vector<T> none = Vector<T>::Zero(axis.size - 1);
    const Tridiagonal<T> identity{none, Vector<T>::Ones(axis.size), none};
    const Tridiagonal<T> drift{none, b, none};
    factors_[0].add(identity, identity);
    factors_[1].add(plain.central, identity);
    factors_[2].add(identity, {g.central.lower, g.central.diagonal + b, g.central.upper});
    factors_[3].add(plain.above, g.above, T(0.5));
    factors_[3].add(plain.below, g.below, T(0.5));
    factors_[3].add(plain.central, drift);
  }

  const Sandwich<T>* factor(bool is_i, bool is_j) const { return &factors_[is_i + 2 * is_j]; }

 private:
  std::vector<Sandwich<T>> factors_;
};

template <class T>
using AxisFluxes = std::array<AxisFlux<T>, 3>;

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
