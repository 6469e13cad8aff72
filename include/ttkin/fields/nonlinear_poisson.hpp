#pragma once

#include <ttkin/fields/charged_walls.hpp>
#include <ttkin/fields/elliptic_solver.hpp>
#include <ttkin/fields/ion_drift.hpp>
#include <ttkin/fields/pressure_force.hpp>
#include <ttkin/fields/quasineutral.hpp>

namespace ttkin::detail {

/// Poisson's equation with what the spectral solver cannot have: floating sides, sides without a field, and
/// Boltzmann species,
///
///   −ε₀Δφ = ρ + Σ q n₀ exp(−qφ/T)
///
/// by finite volumes and Newton's method. Boltzmann species screen every wave to the speed of sound, so the
/// equation holds for any ε₀ as it is, and is their quasineutral field too.
template <bool IsQuasineutral>
class NonlinearPoissonField final : public FieldSolver {
 public:
  static constexpr FieldTraits kTraits{IsQuasineutral
                                           ? QuasineutralField::kTraits.flags
                                           : PoissonField::kTraits.flags | FieldTraits::needs_response};

  static void check(const SpaceGrid& space) {
    if (IsQuasineutral) QuasineutralField::check(space);
  }

  NonlinearPoissonField(const Partition& partition, const FieldParameters& parameters)
      : partition_(partition),
        epsilon0_(parameters.epsilon0),
        boltzmann_(parameters.prescribed),
        walls_(partition, parameters, IsQuasineutral),
        operator_(partition),
        solver_(partition),
        viscosity_(partition, epsilon0_),
        drift_(partition, epsilon0_),
        halo_(partition),
        phi_(partition.slots()),
        residual_(partition.slots()) {
    operator_.permittivity.setConstant(epsilon0_);
  }

  double frequency(double plasma_frequency) const override {
    return boltzmann_.empty() ? plasma_frequency : 0;
  }

  /// Floating walls that enclose a net charge have begun with its opposite.
  StartingFaults start(FieldState& state, double time) override {
    if (is_isolated() && walls_.has(Electrode::floating)) walls_.add_charge(-net_charge(state), state);
    end_stage(state, time, true);
    return {};
  }

  void resume(FieldState& state, double time) override { solve(state, time); }

  /// Where Boltzmann species have charged a wall, a step ends with the solve that a restart would begin with.
  void end_stage(FieldState& next, double time, bool ends_step) override {
    const bool charges_walls =
        next.charging_time > 0 && !boltzmann_.empty() && walls_.has(Electrode::floating);
    if (ends_step && charges_walls) {
      response_ = next.response;
      solve(next, time);
      next.response = response_;
    }
    solve(next, time);
  }

 private:
  /// Of an exponent. The round that moves none by more has left its square.
  static constexpr double kTolerance = 1e-6;
  static constexpr int kMostRounds = 200;
  /// Of the largest charge density. In quasineutral vacuum it keeps the potential finite.
  static constexpr double kLeastCharge = 1e-4;

  void solve(FieldState& state, double time) {
    prepare(state, time);
    walls_.begin(phi_, time, state);
    for (int round = 0; improve(state) > kTolerance; ++round) {
      if (round < kMostRounds) continue;
      fail<NumericalError>(
          "Newton's method finds no potential at which the Boltzmann species balance the charge; give "
          "the other species a net charge of the opposite sign, or hold a side at a potential");
    }
    if (is_isolated()) {
      const double level = mean_over_cells(partition_, [&](Index slot) { return phi_[slot]; });
      phi_.array() -= level;
      state.side_potentials.array() -= level;
    }
    walls_.end(phi_, state);
    if (!boltzmann_.empty()) add_screening(state);
    store_potential(partition_, phi_, state);
    if (!IsQuasineutral || boltzmann_.empty()) return;
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      bound_by_pressure(partition_, phi_, slot, boltzmann_.charge(slot, phi_[slot]), epsilon0_,
                        state.electric[slot]);
    drift_.apply(state);
  }

  /// Then nothing fixes the level of the potential, and the net charge must be zero.
  bool is_isolated() const { return boltzmann_.empty() && !walls_.has(Electrode::held); }

  double net_charge(const FieldState& state) const {
    return mean_over_cells(partition_, [&](Index slot) { return state.charge[slot]; }) +
           walls_.charge_density(state);
  }

  /// Sets the charge that the Boltzmann species or the walls must answer, and starts φ from neutrality in
  /// each cell.
  void prepare(const FieldState& state, double time) {
    phi_.setZero();
    charge_ = state.charge;
    if (is_isolated()) {
      const double background = net_charge(state);
      for (double& charge : charge_) charge -= background;
    }
    if (boltzmann_.empty()) return;
    partition_.processes().together([&] {
      for (Index slot = 0; slot < partition_.owned(); ++slot)
        boltzmann_.sample(slot, partition_.position(slot), time);
    });
    if (IsQuasineutral) keep_above_floor(state.charge_size);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      phi_[slot] = boltzmann_.guess(slot, charge_[slot], IsQuasineutral ? 1e-30 : 1e-3);
    operator_.fill_halo(phi_);
  }

  /// It is added in quadrature, so that gas of ten times its density feels 99% of its force.
  void keep_above_floor(double size) {
    communicator(partition_.processes()).maximum(&size, 1);
    const double own =
        mean_over_cells(partition_, [&](Index slot) { return boltzmann_.charge(slot, 0).value; });
    const double least = -kLeastCharge * (size > 0 ? std::copysign(size, own) : own);
    for (double& charge : charge_)
      charge = charge * least > 0 ? std::copysign(std::hypot(charge, least), least) : charge + least;
  }

  /// One round of Newton's method. Returns the largest change of an exponent.
  double improve(FieldState& state) {
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const BoltzmannCharges::Sum own = boltzmann_.charge(slot, phi_[slot]);
      operator_.screening[slot] = own.slope;
      residual_[slot] = charge_[slot] + own.value;
    }
    walls_.linearise(phi_, state, operator_, residual_);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      residual_[slot] -=
          operator_.outflow(phi_, slot, [&](int side) { return state.side_potentials(side, slot); });
    solver_.solve(operator_, residual_, change_, boltzmann_.empty() ? 1e-11 : 1e-5);
    // Once the Boltzmann species are gone, only a held wall makes the equation solvable.
    std::array most{walls_.follow(change_, state),
                    boltzmann_.empty() || walls_.has(Electrode::held) ? 1 : operator_.screening.maxCoeff()};
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const auto [rise, move] = boltzmann_.growth(slot, change_[slot]);
      phi_[slot] += ChargedWalls::tamed(change_[slot], rise);
      most[0] = std::max(most[0], std::isfinite(phi_[slot]) ? move : 1);
    }
    operator_.fill_halo(phi_);
    communicator(partition_.processes()).maximum(most.data(), 2);
    return most[1] > 0 ? most[0] : 1;
  }

  /// Counts the Boltzmann species in the response, and with it finds the speed of sound and the sheaths'
  /// edges.
  void add_screening(FieldState& state) {
    double per_spacing = 0;
    for (const int d : operator_.axes()) per_spacing += 1 / partition_.space().axis(d).spacing();
    state.sound_rate = 0;
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const BoltzmannCharges::Sum own = boltzmann_.charge(slot, phi_[slot]);
      Response& response = state.response[slot];
      response.screening += own.slope;
      response.carriers += std::abs(own.value);
      // Cold ions hardly damp sound, so it counts twice. It is never faster than the plasma oscillation,
      // which a step may turn by 0.1.
      const double rate = std::min(2 * per_spacing * std::sqrt(response.of_all / own.slope),
                                   4.6 * std::sqrt(response.of_all / epsilon0_));
      if (response.of_all > 0) state.sound_rate = std::max(state.sound_rate, rate);
    }
    communicator(partition_.processes()).maximum(&state.sound_rate, 1);
    for (int side = 0; side < 6; ++side) {
      if (!rule_of(boundary_at(partition_.space(), side)).is_sheath) continue;
      for_each_beside(partition_, side, [&](Index slot) {
        state.side_potentials(side, slot) -= bohm_deficit(state, phi_, slot, side);
      });
    }
    viscosity_.apply(state);
    if (IsQuasineutral) halo_.fill(state.side_potentials);
  }

  const Partition& partition_;
  double epsilon0_;
  BoltzmannCharges boltzmann_;
  ChargedWalls walls_;
  EllipticOperator operator_;
  EllipticSolver solver_;
  IonViscosity viscosity_;
  IonDrift drift_;
  std::vector<Response> response_;  // without the Boltzmann species
  ValueHalo halo_;
  std::vector<double> charge_;
  SlotValues phi_, residual_, change_;
};

}  // namespace ttkin::detail
