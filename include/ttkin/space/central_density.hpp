#pragma once

#include <ttkin/velocity/face_weights.hpp>

#include <algorithm>

namespace ttkin::detail {

/// Upwinding diffuses a density at the thermal speed, which for electrons is far above that of the flow. A
/// quasineutral field cancels that flux with a false velocity in the cells. So on a face the electrons of
/// both directions get the same density, the mean of the two parabolas', by a change of the upwind cell's
/// weight.
template <class T>
class CentralDensity {
 public:
  /// n are the densities of a face's window, which has `behind` and `ahead` cells beside the upwind one, and
  /// that one's density in place of the others. Without cells behind, weight 1 is that of a mirror or a
  /// sheath.
  CentralDensity(std::array<double, 5> n, int behind, int ahead, bool follows_sheath, double tied_density) {
    const auto [least, most] = std::minmax({n[0], n[1], n[2], n[3], n[4]});
    if (!(most < 4 * least) || ahead == 0 || behind + ahead < 2) return;
    const double smoothness = std::min(1.0, 2 - most / (2 * least));  // a steep edge needs its upwinding
    share_ = static_cast<T>(kMostShare * smoothness * least / (least + tied_density));
    const double from_behind = (5 * n[2] + 2 * n[3] - n[1]) / 6;
    const double from_ahead = (5 * n[3] + 2 * n[2] - n[4]) / 6;
    const double central = behind == 0  ? from_ahead
                           : ahead == 1 ? from_behind
                                        : (from_behind + from_ahead) / 2;
    central_ = static_cast<T>(central / n[2]);
    if (behind == 0) n[1] = follows_sheath ? (3 * n[2] - n[3]) / 2 : (11 * n[2] - 7 * n[3] + 2 * n[4]) / 6;
    for (int m = 0; m < 5; ++m) densities_[m] = static_cast<T>(n[m] / n[2]);
  }

  void apply(FaceWeights<T>& weights) const {
    Pack<T> lack = broadcast(central_);
    for (int m = 0; m < 5; ++m) lack -= densities_[m] * weights[m];
    weights[2] += share_ * lack;
  }

 private:
  /// The rest of the diffusion damps the shortest wave of charge.
  static constexpr double kMostShare = 0.9;

  T share_ = 0;
  T central_ = 0;  // like the densities, over the upwind cell's
  std::array<T, 5> densities_{};
};

}  // namespace ttkin::detail
