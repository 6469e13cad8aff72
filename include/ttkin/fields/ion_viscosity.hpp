#pragma once

#include <ttkin/fields/field_solver.hpp>
#include <ttkin/parallel/value_halo.hpp>

namespace ttkin::detail {

/// Damps the shortest waves of ions in cells above the Debye length. Upwind fluxes beside a central force
/// feed the sound of a cold beam that is slower than c_s/2, and its own thermal speed damps that too little.
/// So along each axis the ions get
///
///   ∂ₜu = −δ²(c_s w δ²u)/(4 w Δx),      w = Σ q²n/m
///
/// with δ² the second difference. It is of third order, and keeps their momentum. A third of it suffices for
/// a linear transport, but not for weno5.
class IonViscosity {
 public:
  IonViscosity(const Partition& partition, double epsilon0)
      : partition_(partition),
        epsilon0_(epsilon0),
        halo_(partition),
        ions_(4, partition.slots()),
        stress_(3, partition.slots()) {}

  /// Sets the push on the ions. Collective.
  void apply(FieldState& state) {
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const Response& response = state.response[slot];
      ions_.col(slot) << (response.of_ions > 0 ? 1 / response.of_ions : 0) * response.ion_flow,
          response.of_ions;
    }
    halo_.fill(ions_);
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      for (int d = 0; d < 3; ++d) stress_(d, slot) = stress(state.response[slot], slot, d);
    }
    halo_.fill(stress_);
    state.push_on_ions.assign(partition_.owned(), Vector3::Zero());
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const Response& response = state.response[slot];
      for (int d = 0; d < 3 && response.of_ions > 0; ++d) {
        const auto at = [&](int offset) {
          const Index other = partition_.neighbour(slot, d, offset);
          return other == Partition::kBeyond ? 0 : stress_(d, other);
        };
        const double acceleration =
            (2 * at(0) - at(-1) - at(1)) / (4 * response.of_ions * partition_.space().axis(d).spacing());
        state.push_on_ions[slot][d] = acceleration * (response.ion_charge / response.of_ions);
      }
    }
  }

 private:
  /// c_s w δ²u, with the least w of the three cells.
  double stress(const Response& response, Index slot, int d) const {
    const Index behind = partition_.neighbour(slot, d, -1), ahead = partition_.neighbour(slot, d, 1);
    if (behind == Partition::kBeyond || ahead == Partition::kBeyond) return 0;
    const double sound = response.sound_speed(epsilon0_, partition_.space().axis(d).spacing());
    return sound * std::min({ions_(3, behind), ions_(3, slot), ions_(3, ahead)}) *
           (ions_(d, behind) - 2 * ions_(d, slot) + ions_(d, ahead));
  }

  const Partition& partition_;
  double epsilon0_;
  ValueHalo halo_;
  Eigen::Matrix4Xd ions_;  // u, and then w
  Eigen::Matrix3Xd stress_;
};

}  // namespace ttkin::detail
