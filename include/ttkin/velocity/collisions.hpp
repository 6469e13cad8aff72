#pragma once

#include <ttkin/integrators/axis_operators.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <string>

// The Fokker–Planck operator ∇·(T∇f + (v − u) f) as J₁ + J₂ + J₃, one N × N tridiagonal matrix for each axis:
//
//   (J f)_k = F_{k−½} − F_{k+½},      F_{k+½} = up_{k+½} f_k − down_{k+½} f_{k+1}
//
// No flux F leaves the box, so mass is kept. up/down is the ratio of the Maxwellian's two values, so that the
// sampled Maxwellian is an exact equilibrium, as the stiff limit needs.

namespace ttkin {

/// The weights of the Fokker–Planck flux between neighbouring velocities. Both vanish on the Maxwellian.
enum class Flux {
  central,      ///< the paper's arithmetic mean; its weights grow like exp(|v − u| Δv / T)
  chang_cooper  ///< Scharfetter–Gummel weights, which grow like |v − u| / Δv
};

/// Its name in flags and files.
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

/// For a count of at least one vector. `centre` is where u lies, as a face number, and a grows by `a_step`
/// from face to face.
template <class T>
[[gnu::flatten]] void set_face_rates(T a_step, double centre, T rate, Flux flux, Index count, T* lower,
                                     T* upper) {
  const T underflow = -std::log(std::numeric_limits<T>::min());  // Eigen's exp() stops short of zero
  cover_with_packs<T>(count, [=](Index first) {
    const Pack<T> signed_a =
        (lane_numbers<T>() + static_cast<T>(static_cast<double>(first) - centre)) * a_step;
    const Pack<T> a = magnitude(signed_a);
    const auto [outward, inward] = face_rates<T>(a, a < underflow ? exp<T>(-a) : Pack<T>{}, flux);
    const auto is_above = signed_a >= Pack<T>{};
    store(lower + first, rate * (is_above ? outward : inward));
    store(upper + first, rate * (is_above ? inward : outward));
  });
}

/// Face 0 lies between the first two points.
inline double face_number(const VelocityAxis& axis, double v) { return (v - axis.min) / axis.spacing() - 1; }

template <class T>
void fokker_planck_axis(const VelocityAxis& axis, double u, double temperature, Flux flux,
                        Tridiagonal<T>& j) {
  const Index faces = axis.size - 1;
  const double dv = axis.spacing();
  j.lower.resize(faces);
  j.upper.resize(faces);
  std::array<T, kLanes<T>> lower, upper;  // for a grid shorter than a vector
  const bool is_short = faces < kLanes<T>;
  set_face_rates(static_cast<T>(dv * dv / temperature), face_number(axis, u),
                 static_cast<T>(temperature / (dv * dv)), flux, is_short ? kLanes<T> : faces,
                 is_short ? lower.data() : j.lower.data(), is_short ? upper.data() : j.upper.data());
  if (is_short) {
    std::copy_n(lower.begin(), faces, j.lower.data());
    std::copy_n(upper.begin(), faces, j.upper.data());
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
    const auto place = [&](int axis) {
      return detail::face_number(grid.axis(axis), maxwellian.velocity[axis]);
    };
    const bool repeats = d > 0 && place(d) == place(d - 1) && grid.axis(d).size == grid.axis(d - 1).size &&
                         grid.axis(d).spacing() == grid.axis(d - 1).spacing();
    if (repeats) {
      j[d] = j[d - 1];
    } else {
      detail::fokker_planck_axis(grid.axis(d), maxwellian.velocity[d], maxwellian.temperature, flux, j[d]);
    }
  }
}

/// The same operators, in new memory.
template <class T = double>
AxisOperators<T> fokker_planck(const VelocityGrid& grid, const Primitives& maxwellian,
                               Flux flux = Flux::chang_cooper) {
  AxisOperators<T> j;
  set_fokker_planck(grid, maxwellian, flux, j);
  return j;
}

}  // namespace ttkin
