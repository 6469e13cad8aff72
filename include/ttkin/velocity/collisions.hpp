#pragma once

#include <ttkin/integrators/axis_operators.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <functional>

namespace ttkin {

/// The weights of the Fokker–Planck flux between neighbouring velocities. Both vanish on the Maxwellian.
enum class Flux {
  central,      ///< the paper's arithmetic mean; its weights grow like exp(|v − u| Δv / T)
  chang_cooper  ///< Scharfetter–Gummel weights, which grow like |v − u| / Δv
};

namespace detail {

/// No flux leaves the box, so each column sums to zero.
template <class T>
void balance_columns(Tridiagonal<T>& j) {
  const Index faces = j.lower.size();
  j.diagonal.resize(faces + 1);
  j.diagonal.head(faces) = -j.lower;
  j.diagonal[faces] = 0;
  j.diagonal.tail(faces) -= j.upper;
}

/// The rates across a face, up and down the axis, in units of T/Δv². z = (v − u) Δv / T at the face, and
/// decay = exp(−|z|), the smaller Maxwellian value over the larger: a quotient of the values would be 0/0.
template <class T>
std::pair<Pack<T>, Pack<T>> face_rates(Pack<T> z, Pack<T> decay, Flux flux) {
  const Pack<T> zero{};
  Pack<T> inward;
  if (flux == Flux::central) {
    inward = T(0.5) + T(0.5) / decay;
  } else {
    // a / (1 − e⁻ᵃ), by its series where that would cancel
    const Pack<T> a = z < zero ? -z : z;
    const Pack<T> a2 = a * a;
    const Pack<T> series = T(1) + T(0.5) * a + a2 * (T(1. / 12) - a2 * (T(1. / 720) - a2 * T(1. / 30240)));
    const auto small = a < broadcast(T(0.0625));
    inward = small ? series : a / (small ? broadcast(T(1)) : T(1) - decay);
  }
  const Pack<T> outward = flux == Flux::central ? T(0.5) + T(0.5) * decay : inward * decay;
  return {z < zero ? inward : outward, z < zero ? outward : inward};
}

template <class T>
void fokker_planck_axis(const VelocityAxis& axis, double u, double temperature, Flux flux,
                        Tridiagonal<T>& j) {
  const Index faces = axis.size - 1;
  const double dv = axis.spacing();
  const auto rate = static_cast<T>(temperature / (dv * dv));
  const auto z_step = static_cast<T>(dv * dv / temperature);
  const auto centre = static_cast<T>((u - axis.min) / dv - 1);  // as a face number
  j.lower.resize(faces);
  j.upper.resize(faces);
  for (Index k = 0; k < faces; k += kLanes<T>) {
    // The last vector overlaps the one before it, unless the axis is shorter than one.
    const Index first = std::max<Index>(0, std::min(k, faces - kLanes<T>));
    const Pack<T> z = (lane_numbers<T>() + static_cast<T>(first) - centre) * z_step;
    const auto [up, down] = face_rates<T>(z, exp<T>(z < Pack<T>{} ? z : -z), flux);
    store_some(j.lower.data() + first, rate * up, faces);
    store_some(j.upper.data() + first, rate * down, faces);
  }
  balance_columns(j);
}

}  // namespace detail

/// Writes the operators of Q f = ∇·(T∇f + (v − u) f) for a given Maxwellian, reusing their memory.
template <class T>
void set_fokker_planck(const VelocityGrid& grid, const Primitives& maxwellian, Flux flux,
                       AxisOperators<T>& j) {
  detail::require_physical(maxwellian);
  for (int d = 0; d < 3; ++d) {
    detail::fokker_planck_axis(grid.axis(d), maxwellian.velocity[d], maxwellian.temperature, flux, j[d]);
  }
}

template <class T = double>
AxisOperators<T> fokker_planck(const VelocityGrid& grid, const Primitives& maxwellian,
                               Flux flux = Flux::central) {
  AxisOperators<T> j;
  set_fokker_planck(grid, maxwellian, flux, j);
  return j;
}

/// a(axis, v) ≥ 0
using Diffusivity = std::function<double(int, double)>;

/// The operators of ∇·(diag(a₁(v₁), a₂(v₂), a₃(v₃)) ∇f), with no flux out of the box. Without `a`, the
/// Laplacian.
template <class T = double>
AxisOperators<T> diffusion(const VelocityGrid& grid, const Diffusivity& a = {}) {
  AxisOperators<T> j;
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& axis = grid.axis(d);
    const double dv = axis.spacing();
    j[d] = Tridiagonal<T>::zero(axis.size);
    for (Index k = 0; k + 1 < axis.size; ++k) {
      const double value = a ? a(d, axis.point(k) + dv / 2) : 1;
      detail::require_non_negative("the diffusivity", value);
      j[d].lower[k] = j[d].upper[k] = static_cast<T>(value / (dv * dv));
    }
    detail::balance_columns(j[d]);
  }
  return j;
}

}  // namespace ttkin
