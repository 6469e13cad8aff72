#pragma once

#include <ttkin/velocity/axis_marginals.hpp>

// f on a face is Σ_m w_m f_m, over five cells in the order in which the particles pass them:
//
//   0   1   2 │ 3   4
//
// The weights may depend on the velocity along one axis, and are then still an operator on one core. So a
// limiter can choose them for each such velocity, from the cells' marginals along that axis. Everything here
// works on one vector of velocities, from entry k on.

namespace ttkin::detail {

template <class T>
using FaceWeights = std::array<Pack<T>, 5>;

/// The five cells' marginals.
template <class T>
struct MarginalWindow {
  std::array<const T*, 5> cells{};
  Index stride = 0;  // from one marginal of a cell to the next

  FaceWeights<T> at(int marginal, Index k) const {
    const Index i = marginal * stride + k;
    return {load(cells[0] + i), load(cells[1] + i), load(cells[2] + i), load(cells[3] + i),
            load(cells[4] + i)};
  }
};

/// The face value of the parabolas through cells 0–2, 1–3 and 2–4, mixed in these shares.
template <class T>
FaceWeights<T> mix_parabolas(Pack<T> first, Pack<T> second, Pack<T> third) {
  const T sixth = T(1) / 6;
  return {2 * sixth * first, -sixth * (T(7) * first + second),
          sixth * (T(11) * first + T(5) * second + T(2) * third), sixth * (T(2) * second + T(5) * third),
          -sixth * third};
}

/// The shares that give fifth order.
inline constexpr std::array<double, 3> kFifthOrderShares{0.1, 0.6, 0.3};

/// Calls body(values, weight) for each marginal, with values relative to the largest density in the window
/// and the weight that makes their squares numbers without a unit. Returns the inverse of that density.
template <class T, class Body>
[[gnu::always_inline]] inline Pack<T> for_each_relative_marginal(const MarginalWindow<T>& window, Index k,
                                                                 const Body& body) {
  const auto size_of = [&](int marginal) {
    Pack<T> size = broadcast(std::numeric_limits<T>::min());
    for (const Pack<T>& value : window.at(marginal, k)) size = larger(size, magnitude(value));
    return size;
  };
  const Pack<T> per_mass = T(1) / size_of(kMass);
  const Pack<T> per_speed_squared = T(1) / (size_of(kHeat) * per_mass);
  TTKIN_DETAIL_UNROLL
  for (int marginal = 0; marginal < kMarginals; ++marginal) {
    FaceWeights<T> values = window.at(marginal, k);
    const Pack<T> scale = marginal == kHeat ? per_mass * per_speed_squared : per_mass;
    TTKIN_DETAIL_UNROLL
    for (Pack<T>& value : values) value *= scale;
    body(values, marginal == kMass || marginal == kHeat ? broadcast(T(1)) : per_speed_squared);
  }
  return per_mass;
}

/// WENO-Z (Borges et al., J. Comput. Phys. 227, 2008): parabola p gets its ideal share times
/// 1 + (τ/β_p)², where β_p is its roughness summed over the marginals, and τ the difference of the outer two.
/// An ideal share of zero leaves an outer parabola out. Differences in mass below `ripple` count as smooth.
template <class T>
FaceWeights<T> weno_weights(const MarginalWindow<T>& window, Index k, const std::array<double, 3>& ideal,
                            T ripple = 0) {
  std::array<Pack<T>, 3> beta{};
  const Pack<T> per_mass =
      for_each_relative_marginal(window, k, [&](const FaceWeights<T>& f, Pack<T> weight) {
        const auto roughness = [](Pack<T> slope, Pack<T> bend) {
          return T(0.25) * slope * slope + T(13. / 12) * bend * bend;
        };
        beta[0] += weight * roughness(f[0] - T(4) * f[1] + T(3) * f[2], f[0] - T(2) * f[1] + f[2]);
        beta[1] += weight * roughness(f[3] - f[1], f[1] - T(2) * f[2] + f[3]);
        beta[2] += weight * roughness(T(3) * f[2] - T(4) * f[3] + f[4], f[2] - T(2) * f[3] + f[4]);
      });
  // Relative differences of 1e-5 are always ripples, of rounding or of truncation.
  const Pack<T> smooth = T(1e-10) + (ripple * per_mass) * (ripple * per_mass);
  constexpr T roughest = T(1e6);  // marginals that are all noise must not overflow
  for (Pack<T>& value : beta) value = smaller(value, broadcast(roughest));
  const Pack<T> tau = beta[ideal[0] > 0 ? 0 : 1] - beta[ideal[2] > 0 ? 2 : 1];
  std::array<Pack<T>, 3> share;
  TTKIN_DETAIL_UNROLL
  for (int p = 0; p < 3; ++p) {
    const Pack<T> ratio = tau / (beta[p] + smooth);
    share[p] = static_cast<T>(ideal[p]) * (T(1) + ratio * ratio);
  }
  const Pack<T> per_sum = T(1) / (share[0] + share[1] + share[2]);
  return mix_parabolas<T>(share[0] * per_sum, share[1] * per_sum, share[2] * per_sum);
}

/// Keeps the share `trust` of the weights, and gives the rest to the upwind cell.
template <class T>
void blend_with_upwind(FaceWeights<T>& weights, Pack<T> trust) {
  TTKIN_DETAIL_UNROLL
  for (Pack<T>& weight : weights) weight *= trust;
  weights[2] += T(1) - trust;
}

/// Blends towards the upwind cell until the face, and twice the cell less the face, are each a gas: of
/// positive mass and temperature. An Euler step at a Courant number of ½ then leaves a gas. Where the cell's
/// own marginals are none, nothing passes if it `holds_back`, and otherwise the cell's own f.
///
/// In the frame of the cell's mean velocity it has the mass g, no shear, and the heat h. With δ the face's
/// excess over the cell, the blend is small enough if max(|δg|/g, |δh|/h) + |δshear|/√(gh) ≤ 1.
/// A `strictness` above 1 divides that bound.
template <class T>
void keep_positive(FaceWeights<T>& weights, const MarginalWindow<T>& window, Index k, Pack<T> strictness,
                   bool holds_back) {
  const Pack<T> mass = load(window.cells[2] + k);
  const Pack<T> per_mass = T(1) / larger(mass, broadcast(std::numeric_limits<T>::min()));
  std::array<Pack<T>, kMarginals> own, excess;  // both over the cell's mass
  TTKIN_DETAIL_UNROLL
  for (int marginal = 0; marginal < kMarginals; ++marginal) {
    const FaceWeights<T> f = window.at(marginal, k);
    Pack<T> face{};
    TTKIN_DETAIL_UNROLL
    for (int m = 0; m < 5; ++m) face += weights[m] * f[m];
    own[marginal] = f[2] * per_mass;
    excess[marginal] = (face - f[2]) * per_mass;
  }
  Pack<T> heat = own[kHeat];
  Pack<T> more_heat = excess[kHeat];
  Pack<T> shear_squared{};
  for (const int shear : {kFirstShear, kSecondShear}) {
    const Pack<T> mean = own[shear];
    const Pack<T> more_shear = excess[shear] - mean * excess[kMass];
    heat -= mean * mean;
    more_heat -= mean * (excess[shear] + more_shear);
    shear_squared += more_shear * more_shear;
  }
  const Pack<T> per_heat = T(1) / heat;
  const Pack<T> size = strictness * (larger(magnitude(excess[kMass]), magnitude(more_heat) * per_heat) +
                                     sqrt<T>(magnitude(shear_squared * per_heat)));
  const Pack<T> none{};
  blend_with_upwind<T>(weights,
                       size >= none ? T(1) / larger(size, broadcast(T(1))) : none);  // NaN trusts nothing
  const auto passes = (mass > none ? heat : none) > none;
  TTKIN_DETAIL_UNROLL
  for (Pack<T>& weight : weights) weight = passes ? weight : none;
  if (!holds_back) weights[2] = passes ? weights[2] : broadcast(T(1));
}

}  // namespace ttkin::detail
