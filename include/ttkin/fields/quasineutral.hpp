#pragma once

#include <ttkin/fields/elliptic_solver.hpp>
#include <ttkin/fields/ion_viscosity.hpp>
#include <ttkin/fields/poisson.hpp>
#include <ttkin/fields/side_potentials.hpp>

namespace ttkin::detail {

/// An electrostatic field that lets the step pass the plasma period. With Ω = Σ q²n/m, and a time τ of about
/// one step,
///
///   ∇·(εE) = ρ − βτ ∇·(sJ),      E = −∇φ,      ε = √(ε₀² + τ⁴Ω²)
///
/// Where the step resolves the plasma frequency, s vanishes and this is Poisson's equation. Elsewhere s is 1,
/// and the plasma oscillation is slowed to 1/τ and damped, which holds the charge near zero. The price is a
/// Debye length of τ times the thermal speed, about a tenth of a cell.
class QuasineutralField final : public FieldSolver {
 public:
  static constexpr FieldTraits kTraits{FieldTraits::acts | FieldTraits::has_potential |
                                       FieldTraits::needs_response | FieldTraits::is_quasineutral};

  static void check(const SpaceGrid& space) {
    for (int side = 0; side < 6; ++side) {
      const Boundary& boundary = boundary_at(space, side);
      require(boundary.kind() == Boundary::Kind::periodic || rule_of(boundary).reflects,
              "a quasineutral plasma cannot have the ", to_string(boundary.kind()), " side of axis ",
              "xyz"[side / 2],
              ", through which a current would pass; make it a sheath or specular, or use the poisson field");
    }
  }

  QuasineutralField(const Partition& partition, const FieldParameters& parameters)
      : partition_(partition),
        epsilon0_(parameters.epsilon0),
        tau_(parameters.usual_step),
        is_first_order_(parameters.has_first_order_steps),
        operator_(partition),
        solver_(partition),
        viscosity_(partition, epsilon0_),
        halo_(partition),
        damping_(3, partition.slots()),
        source_(partition.slots()),
        spectral_potential_(partition.slots()) {
    for (int d = 0; d < 3; ++d) is_periodic_ = is_periodic_ && partition.space().axis(d).is_periodic();
    if (is_periodic_) spectral_.emplace(partition, parameters);
  }

  StartingFaults start(FieldState& state, double time) override {
    end_stage(state, time, true);
    return {};
  }

  /// The push on the ions was found before the step's energy was returned, so it is kept as stored.
  void resume(FieldState& state, double time) override {
    const std::vector<Vector3> stored = state.push_on_ions;
    end_stage(state, time, true);
    if (!stored.empty()) state.push_on_ions = stored;
  }

  void end_stage(FieldState& next, double time, bool /*ends_step*/) override {
    if (operator_.axes().empty()) return next.potential.assign(1, 0);  // a single cell is always neutral
    const double share = set_permittivity(next);
    set_source(next);
    if (share > 0) take_out_spectral_part(next, time, share);
    solver_.solve(operator_, source_, phi_, kTolerance);
    viscosity_.apply(next);
    close_sides(next);
    store_potential(partition_, phi_, next);
    for (Index slot = 0; slot < partition_.owned() && share > 0; ++slot) {
      next.potential[slot] += share * spectral_potential_[slot];
      next.electric[slot] += share * next.electrostatic[slot];
    }
  }

  bool owes_energy() const override { return true; }

 private:
  static constexpr double kBeta = 1.4;
  /// Of the largest Ω. Without this floor E would grow without bound in vacuum.
  static constexpr double kLeastResponse = 1e-4;
  static constexpr double kTolerance = 1e-9;

  /// Also sets βτ sJ. Returns how far the whole box obeys Poisson's equation, from 0 to 1, if it is periodic.
  double set_permittivity(const FieldState& state) {
    double peak = 0;
    for (const Response& response : state.response) peak = std::max(peak, response.of_all);
    communicator(partition_.processes()).maximum(&peak, 1);
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const double inertia = tau_ * tau_ * std::max(state.response[slot].of_all, kLeastResponse * peak);
      const double x = inertia / (operator_.permittivity[slot] = std::hypot(epsilon0_, inertia));
      // At the least, s makes up for what the explicit scheme feeds the plasma oscillation with.
      const double s = is_first_order_ ? 1 : x * (0.2 + 0.8 * x);
      damping_.col(slot) = kBeta * tau_ * s * state.current[slot];
    }
    operator_.fill_halo(operator_.permittivity);
    halo_.fill(damping_);
    const double share = std::pow(epsilon0_ / std::hypot(epsilon0_, tau_ * tau_ * peak), 2);
    return is_periodic_ && share > 1e-4 ? share : 0;
  }

  /// A periodic box has a uniform background that makes it neutral. A net charge that is only an error is
  /// taken from where the plasma is, since in vacuum it would make a huge field.
  void set_source(const FieldState& state) {
    double size = state.charge_size;
    communicator(partition_.processes()).maximum(&size, 1);
    mean_charge_ = mean_over_cells(partition_, [&](Index slot) { return state.charge[slot]; });
    const bool is_uniform = is_periodic_ && std::abs(mean_charge_) > 1e-3 * size;
    const double mean_permittivity =
        mean_over_cells(partition_, [&](Index slot) { return operator_.permittivity[slot]; });
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      source_[slot] = state.charge[slot] -
                      mean_charge_ * (is_uniform ? 1 : operator_.permittivity[slot] / mean_permittivity);
      for (const int d : operator_.axes()) {
        const auto on_face = [&](int direction) {
          const Index other = partition_.neighbour(slot, d, direction);
          return other == Partition::kBeyond ? 0 : (damping_(d, slot) + damping_(d, other)) / 2;
        };
        source_[slot] -= (on_face(1) - on_face(-1)) / partition_.space().axis(d).spacing();
      }
    }
  }

  /// So that a resolved plasma has the accuracy of the spectral solver, and the differences see only the
  /// rest.
  void take_out_spectral_part(FieldState& state, double time, double share) {
    if (spectral_) spectral_->find_electrostatic(state, time);
    std::copy(state.potential.begin(), state.potential.end(), spectral_potential_.data());
    operator_.fill_halo(spectral_potential_);
    kept_permittivity_ = operator_.permittivity;
    operator_.permittivity.array() -= epsilon0_;
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      source_[slot] -= share * (state.charge[slot] - mean_charge_ +
                                operator_.outflow(spectral_potential_, slot, [](int) { return 0.0; }));
    operator_.permittivity.swap(kept_permittivity_);
  }

  /// The potential is zero in the mean over the sheaths' edges or, without any, over the box. The electrons
  /// are held back by the sheath itself, so only the ions feel what Bohm's condition adds.
  void close_sides(FieldState& state) {
    if (!is_periodic_) state.side_potentials.setZero(6, partition_.slots());
    double level = 0, sheaths = 0;
    for (int side = 0; side < 6; ++side) {
      close_side(partition_, side, phi_, state);
      if (!rule_of(boundary_at(partition_.space(), side)).is_sheath) continue;
      ++sheaths;
      level += mean_beside(partition_, side, [&](Index slot) { return state.side_potentials(side, slot); });
      const double per_length = (side % 2 == 0 ? -1 : 1) / partition_.space().axis(side / 2).spacing();
      for_each_beside(partition_, side, [&](Index slot) {
        state.push_on_ions[slot][side / 2] += per_length * bohm_deficit(state, phi_, slot, side);
      });
    }
    level =
        sheaths > 0 ? level / sheaths : mean_over_cells(partition_, [&](Index slot) { return phi_[slot]; });
    phi_.array() -= level;
    state.side_potentials.array() -= level;
  }

  const Partition& partition_;
  double epsilon0_, tau_;
  bool is_first_order_, is_periodic_ = true;
  EllipticOperator operator_;
  EllipticSolver solver_;
  std::optional<PoissonField> spectral_;
  IonViscosity viscosity_;
  ValueHalo halo_;
  Eigen::Matrix3Xd damping_;
  SlotValues source_, phi_, spectral_potential_, kept_permittivity_;
  double mean_charge_ = 0;
};

}  // namespace ttkin::detail
