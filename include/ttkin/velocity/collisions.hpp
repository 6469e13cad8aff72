#pragma once

#include <ttkin/integrators/axis_operators.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <string>

namespace ttkin {

/// The weights of the Fokker–Planck flux between neighbouring velocities. Both vanish on the Maxwellian.
enum class Flux {
  central,      ///< the paper's arithmetic mean; its weights grow like exp(|v − u| Δv / T)
  chang_cooper  ///< Scharfetter–Gummel weights, which grow like |v − u| / Δv
};

inline std::string to_string(Flux flux) {
  switch (flux) {
    case Flux::central: return "central";
    case Flux::chang_cooper: return "chang-cooper";
  }
  return "unknown";
}

namespace detail {

/// The rates across a face, away from the bulk velocity and towards it, in units of T/Δv². At the face
/// a = |v − u| Δv / T, and decay = e⁻ᵃ is the smaller Maxwellian value over the larger: a quotient of the
/// values themselves would be 0/0 in cold tails.
template <class T>
std::pair<Pack<T>, Pack<T>> face_rates(Pack<T> a, Pack<T> decay, Flux flux) {
  if (flux == Flux::central) return {T(0.5) + T(0.5) * decay, T(0.5) + T(0.5) / decay};
  // a / (1 − e⁻ᵃ), by its series where that would cancel
  const Pack<T> a2 = a * a;
  const Pack<T> series = T(1) + T(0.5) * a + a2 * (T(1. / 12) - a2 * (T(1. / 720) - a2 * T(1. / 30240)));
  const auto small = a < broadcast(T(0.0625));
  const Pack<T> inward = small ? series : a / (small ? broadcast(T(1)) : T(1) - decay);
  return {inward * decay, inward};
}

/// a is linear on either side of u, so from one vector of faces to the next, the decay gains a constant
/// factor. It is computed afresh for every eighth vector, which keeps rounding from adding up.
template <class T>
void fokker_planck_axis(const VelocityAxis& axis, double u, double temperature, Flux flux,
                        Tridiagonal<T>& j) {
  constexpr Index lanes = kLanes<T>;
  const Index faces = axis.size - 1;
  const double dv = axis.spacing();
  const auto rate = static_cast<T>(temperature / (dv * dv));
  const auto a_step = static_cast<T>(dv * dv / temperature);
  const double centre = (u - axis.min) / dv - 1;  // as a face number
  const auto split = static_cast<Index>(std::clamp(std::ceil(centre), 0.0, static_cast<double>(faces)));
  const T per_vector = std::exp(-a_step * lanes);
  j.lower.resize(faces);
  j.upper.resize(faces);
  for (const bool rising : {true, false}) {
    const Index count = rising ? faces - split : split;
    Pack<T> decay{};
    for (Index done = 0; done < count; done += lanes) {
      const Index first = rising ? split + done : split - done - lanes;
      const Pack<T> a = (lane_numbers<T>() + static_cast<T>(static_cast<double>(first) - centre)) *
                        (rising ? a_step : -a_step);
      decay = done % (8 * lanes) == 0 ? exp<T>(-a) : decay * per_vector;
      const auto [outward, inward] = face_rates<T>(a, decay, flux);
      store_within(j.lower.data(), faces, first, rate * (rising ? outward : inward));
      store_within(j.upper.data(), faces, first, rate * (rising ? inward : outward));
    }
  }
  balance_columns(j);                                       // no flux leaves the box
  if (!std::isfinite(j.diagonal[0] + j.diagonal[faces])) {  // the outermost rates are the largest
    fail<NumericalError>("the collision operator overflows at temperature ", temperature, " on a spacing of ",
                         dv, "; use the chang-cooper flux, or more points");
  }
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
                               Flux flux = Flux::chang_cooper) {
  AxisOperators<T> j;
  set_fokker_planck(grid, maxwellian, flux, j);
  return j;
}

}  // namespace ttkin
