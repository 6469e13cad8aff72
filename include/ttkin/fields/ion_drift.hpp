#pragma once

#include <ttkin/fields/field_solver.hpp>
#include <ttkin/parallel/value_halo.hpp>

namespace ttkin::detail {

/// Damps a density of slow ions that alternates from cell to cell. A central force does not see it, and
/// Boltzmann electrons do nothing against it. So along each axis all ions drift at one velocity, which gives
/// their charge ρ the flux
///
///   (3/16) δ(c_s δ²ρ)
///
/// with δ the difference between neighbours. It is of third order, and fades at a steep edge. None passes a
/// side, or the face next to it.
class IonDrift {
 public:
  IonDrift(const Partition& partition, double epsilon0)
      : partition_(partition),
        epsilon0_(epsilon0),
        halo_(partition),
        charge_(partition.slots()),
        bend_(3, partition.slots()) {}

  /// Collective.
  void apply(FieldState& state) {
    const int dimensions = partition_.space().dimensions();
    for (Index slot = 0; slot < partition_.owned(); ++slot) charge_[slot] = state.response[slot].ion_charge;
    halo_.fill(charge_);
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      for (int d = 0; d < 3; ++d) bend_(d, slot) = d < dimensions ? bend(state.response[slot], slot, d) : 0;
    }
    halo_.fill(bend_);
    state.drift_of_ions.resize(partition_.owned());
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      for (int face = 0; face < 2 * dimensions; ++face)
        state.drift_of_ions[slot][face] = outward_velocity(slot, face / 2, face % 2 == 0 ? -1 : 1);
    }
  }

 private:
  bool has_cell(Index slot, int d, int offset) const {
    return partition_.neighbour(slot, d, offset) != Partition::kBeyond;
  }

  /// c_s δ²ρ, times the least of the three charges over the most.
  double bend(const Response& response, Index slot, int d) const {
    if (!has_cell(slot, d, -1) || !has_cell(slot, d, 1)) return 0;
    const double behind = charge_[partition_.neighbour(slot, d, -1)];
    const double ahead = charge_[partition_.neighbour(slot, d, 1)];
    const auto [least, most] = std::minmax({behind, charge_[slot], ahead});
    if (!(least > 0)) return 0;
    return response.sound_speed(epsilon0_, partition_.space().axis(d).spacing()) * least / most *
           (behind + ahead - 2 * charge_[slot]);
  }

  double outward_velocity(Index slot, int d, int direction) const {
    if (!has_cell(slot, d, -direction) || !has_cell(slot, d, 2 * direction)) return 0;
    const Index other = partition_.neighbour(slot, d, direction);
    const double outflow = 3 * (bend_(d, other) - bend_(d, slot)) / 16;
    return outflow == 0 ? 0 : outflow / charge_[outflow > 0 ? slot : other];
  }

  const Partition& partition_;
  double epsilon0_;
  ValueHalo halo_;
  Eigen::RowVectorXd charge_;
  Eigen::Matrix3Xd bend_;
};

}  // namespace ttkin::detail
