#pragma once

#include <ttkin/fields/boltzmann.hpp>
#include <ttkin/fields/side_potentials.hpp>

namespace ttkin::detail {

/// The sides of Poisson's equation by finite volumes: held at a potential, floating, or closed to the field.
///
/// A floating wall is a conductor. With c = 2ε₀/Δx, its potential V and the mean φ beside it obey c (V − φ) =
/// σ, where σ is the charge that has reached a unit of its area. Boltzmann species add to σ by backward
/// Euler, since they charge it faster than ions move. Collective.
class ChargedWalls {
 public:
  /// With `are_closed`, no side lets the field through.
  ChargedWalls(const Partition& partition, const FieldParameters& parameters, bool are_closed)
      : partition_(partition),
        epsilon0_(parameters.epsilon0),
        carriers_(6, BoltzmannCharges(parameters.prescribed)) {
    for (int side = 0; side < 6; ++side) {
      const Boundary& boundary = boundary_at(partition.space(), side);
      kinds_[side] = are_closed || boundary.kind() == Boundary::Kind::periodic ? Electrode::no_field
                                                                               : boundary.electrode();
    }
  }

  bool has(Electrode kind) const { return std::find(kinds_.begin(), kinds_.end(), kind) != kinds_.end(); }

  /// Evaluates the given potentials, and starts the floating ones at the φ beside them.
  void begin(const SlotValues& phi, double time, FieldState& state) {
    state.side_potentials.setZero(6, partition_.slots());
    for (int side = 0; side < 6; ++side) {
      if (kinds_[side] == Electrode::no_field) continue;
      const Boundary::Potential& given = boundary_at(partition_.space(), side).potential();
      partition_.processes().together([&] {
        for_each_beside(partition_, side, [&](Index slot) {
          const Vector3 face = partition_.face_position(slot, side / 2, side % 2);
          if (kinds_[side] == Electrode::floating) carriers_[side].sample(slot, face, time);
          if (given)
            require_finite("the potential of a side", state.side_potentials(side, slot) = given(face, time));
        });
      });
      if (kinds_[side] == Electrode::floating) set_floating(side, mean_phi(phi, side), state);
    }
  }

  /// Puts the walls' part of a Newton step into the operator and the residual.
  void linearise(const SlotValues& phi, const FieldState& state, EllipticOperator& a, SlotValues& residual) {
    for (int side = 0; side < 6; ++side) {
      a.sides[side] = {kinds_[side] != Electrode::no_field, 0};
      if (kinds_[side] != Electrode::floating) continue;
      const double spacing = partition_.space().axis(side / 2).spacing();
      const double c = 2 * epsilon0_ / spacing;
      const BoltzmannCharges::Sum arrived = arriving(side, state);
      const double missing =
          state.wall_charges[side] + arrived.value - c * (floating_[side] - mean_phi(phi, side));
      follows_[side] = a.sides[side].follows = c / (c + arrived.slope);
      own_change_[side] = missing / (c + arrived.slope);
      for_each_beside(partition_, side,
                      [&](Index slot) { residual[slot] += c / spacing * own_change_[side]; });
    }
  }

  /// Moves the floating walls along with a change of φ. Returns the largest change of an exponent on them.
  double follow(const SlotValues& change, FieldState& state) {
    double most = 0;
    for (int side = 0; side < 6; ++side) {
      if (kinds_[side] != Electrode::floating) continue;
      const double step = own_change_[side] + follows_[side] * mean_phi(change, side);
      std::array<double, 2> growth{};
      for_each_beside(partition_, side, [&](Index slot) {
        const auto here = carriers_[side].growth(slot, step);
        growth = {std::max(growth[0], here[0]), std::max(growth[1], here[1])};
      });
      communicator(partition_.processes()).maximum(growth.data(), 2);
      set_floating(side, floating_[side] + tamed(step, growth[0]), state);
      most = std::max(most, growth[1]);
    }
    return most;
  }

  /// Once φ is found.
  void end(const SlotValues& phi, FieldState& state) const {
    for (int side = 0; side < 6; ++side) {
      if (kinds_[side] == Electrode::floating) state.wall_charges[side] += arriving(side, state).value;
      if (kinds_[side] == Electrode::no_field) close_side(partition_, side, phi, state);
    }
    state.charging_time = 0;
  }

  /// The floating walls' charge, spread over the box.
  double charge_density(const FieldState& state) const {
    double sum = 0;
    for (int side = 0; side < 6; ++side) sum += per_length(side) * state.wall_charges[side];
    return sum;
  }

  /// Adds as much to each unit of their area as changes charge_density() by this.
  void add_charge(double density, FieldState& state) const {
    double sum = 0;
    for (int side = 0; side < 6; ++side) sum += per_length(side);
    for (int side = 0; side < 6; ++side)
      state.wall_charges[side] += kinds_[side] == Electrode::floating ? density / sum : 0;
  }

  /// A Newton step that would raise an exponent by `rise` overshoots, so it is cut to where the density gains
  /// that factor.
  static double tamed(double step, double rise) {
    return rise > 1 ? step * (1 + std::log(rise)) / rise : step;
  }

 private:
  double per_length(int side) const {
    const SpaceAxis& axis = partition_.space().axis(side / 2);
    return kinds_[side] == Electrode::floating ? 1 / (axis.max - axis.min) : 0;
  }

  double mean_phi(const SlotValues& phi, int side) const {
    return mean_beside(partition_, side, [&](Index slot) { return phi[slot]; });
  }

  void set_floating(int side, double potential, FieldState& state) {
    state.side_potentials.row(side).setConstant(floating_[side] = potential);
  }

  BoltzmannCharges::Sum arriving(int side, const FieldState& state) const {
    if (carriers_[side].empty()) return {};
    const auto mean = [&](double BoltzmannCharges::Sum::*part) {
      return state.charging_time * mean_beside(partition_, side, [&](Index slot) {
               return carriers_[side].current(slot, floating_[side]).*part;
             });
    };
    return {mean(&BoltzmannCharges::Sum::value), mean(&BoltzmannCharges::Sum::slope)};
  }

  const Partition& partition_;
  double epsilon0_;
  std::array<Electrode, 6> kinds_{};
  std::vector<BoltzmannCharges> carriers_;  // on each side's faces
  std::array<double, 6> floating_{}, follows_{}, own_change_{};
};

}  // namespace ttkin::detail
