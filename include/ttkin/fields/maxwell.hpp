#pragma once

#include <ttkin/fields/differences.hpp>
#include <ttkin/fields/poisson.hpp>
#include <ttkin/parallel/value_halo.hpp>

namespace ttkin::detail {

/// Maxwell's equations for F = (E, cB), in a periodic box or between conducting walls:
///
///   ∂ₜF = L F − (J/ε₀, 0),      L F = c (∇×cB, −∇×E)
///
/// An explicit scheme would feed or damp light at any step. So each earlier stage, with its current, is
/// carried to the new stage's time by exp(tL), which is summed to rounding from differences between
/// neighbours. That keeps the scheme's order, and in vacuum the energy. What the current's steps leave over
/// goes to the particles.
///
/// The charge moves by the transport's fluxes, which differ a little from J. A current down the gradient of
/// Gauss's error makes that error diffuse away (Marder, J. Comput. Phys. 68, 1987).
class MaxwellField final : public FieldSolver {
 public:
  static constexpr FieldTraits kTraits{FieldTraits::acts | FieldTraits::is_stepped |
                                       FieldTraits::has_magnetic};

  MaxwellField(const Partition& partition, const FieldParameters& parameters)
      : partition_(partition),
        epsilon0_(parameters.epsilon0),
        c_(parameters.light_speed),
        first_electric_(parameters.starting_electric),
        first_magnetic_(parameters.starting_magnetic),
        differences_(partition),
        halo_(partition),
        missing_work_(partition.owned()),
        gauss_error_(partition.slots()) {
    for (FieldTable* table : {&carried_, &sum_, &term_, &next_term_}) table->setZero(6, partition.slots());
  }

  double frequency(double plasma_frequency) const override { return plasma_frequency; }
  double light_rate() const override { return c_ * differences_.per_spacing().sum(); }

  StartingDivergences start(FieldState& state, double time) override {
    PoissonField(partition_, {epsilon0_}).start(state, time);
    partition_.processes().together([&] {
      for (Index slot = 0; slot < partition_.owned(); ++slot) {
        const Vector3 added = first_electric_ ? first_electric_(partition_.position(slot)) : Vector3::Zero();
        state.magnetic[slot] = first_magnetic_ ? first_magnetic_(partition_.position(slot)) : Vector3::Zero();
        require_finite("the starting E", added.sum());
        require_finite("the starting B", state.magnetic[slot].sum());
        state.electric[slot] += added;
        carried_.col(slot) << added, state.magnetic[slot];
      }
    });
    halo_.fill(carried_);
    return {uncancelled_divergence(0), uncancelled_divergence(3)};
  }

  /// With U_j = w_j F_j − dt_j J_j/ε₀ and V_j = exp(tL) U_j, the new field is ΣV_j. Over the domain |V_j|²
  /// sums to what |U_j|² does, so the two may be set against each other, and the missing work has no part
  /// from light's flux.
  void begin_stage(const std::vector<FieldInput>& inputs, FieldState& next) override {
    sum_.setZero();
    std::fill(missing_work_.begin(), missing_work_.end(), 0.0);
    const double finest = differences_.per_spacing().maxCoeff();
    const double diffusivity = finest > 0 ? c_ / (2 * finest) : 0;  // stable wherever the step follows light
    for (const FieldInput& input : inputs) {
      const FieldState& state = *input.state;
      find_gauss_error(state);
      for (Index slot = 0; slot < partition_.owned(); ++slot) {
        const Vector3 rate =
            diffusivity * differences_.gradient(gauss_error_, slot) - state.current[slot] / epsilon0_;
        const Vector3 change = input.dt * rate;
        missing_work_[slot] -= epsilon0_ * change.dot(state.electric[slot] + change / (2 * input.weight)) +
                               input.dt * state.electric[slot].dot(state.current[slot]);
        carried_.col(slot) *= input.weight;
        carried_.col(slot).head<3>() += change;
      }
      carry(input.lag);
      sum_ += carried_;
      for (Index slot = 0; slot < partition_.owned(); ++slot) {
        missing_work_[slot] += epsilon0_ * carried_.col(slot).squaredNorm() / (2 * input.weight);
      }
    }
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      missing_work_[slot] -= epsilon0_ * sum_.col(slot).squaredNorm() / 2;
      next.electric[slot] = sum_.col(slot).head<3>();
      next.magnetic[slot] = sum_.col(slot).tail<3>() / c_;
    }
  }

  double missing_work(Index slot) const override { return missing_work_[slot]; }

  /// In each own cell: ε₀∇·E − charge, and ∇·B. Zeros beside a wall.
  std::vector<std::array<double, 2>> residuals(const FieldState& state) override {
    find_gauss_error(state);
    std::vector<std::array<double, 2>> all(partition_.owned());
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      if (!differences_.is_clear_of_walls(slot)) continue;
      all[slot] = {epsilon0_ * gauss_error_[slot],
                   differences_.divergence_parts(carried_, 3, slot).sum() / c_};
    }
    return all;
  }

 private:
  /// ∇·E − charge/ε₀. It leaves the state's F in `carried_`.
  void find_gauss_error(const FieldState& state) {
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      carried_.col(slot) << state.electric[slot], c_ * state.magnetic[slot];
    halo_.fill(carried_);
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      gauss_error_[slot] =
          differences_.is_clear_of_walls(slot)
              ? differences_.divergence_parts(carried_, 0, slot).sum() - state.charge[slot] / epsilon0_
              : 0;
    }
    halo_.fill(gauss_error_);
  }

  /// carried ← exp(time · L) carried, by Taylor's series, in pieces so short that its terms do not cancel.
  void carry(double time) {
    const double reach = std::abs(time) * c_ * Differences::kLargestGain * differences_.per_spacing().norm();
    require(reach < 1e4, "light crosses about ", reach,
            " cells in a step; use a shorter step or a lower speed of light");
    const int pieces = static_cast<int>(std::ceil(reach / 2));
    for (int piece = 0; piece < pieces; ++piece) {
      term_ = carried_;
      double size = 1;  // a bound on the term
      for (int k = 1; size > 1e-17; size *= reach / pieces / k++) {
        halo_.fill(term_);
        const double factor = c_ * time / pieces / k;
        for (Index slot = 0; slot < partition_.owned(); ++slot)
          next_term_.col(slot) = factor * differences_.curls(term_, slot);
        term_.swap(next_term_);
        carried_ += term_;
      }
    }
  }

  /// The largest divergence of the vector in `carried_` from row `first`, over the largest sum of its parts'
  /// sizes.
  double uncancelled_divergence(int first) const {
    std::array<double, 2> most{};
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      if (!differences_.is_clear_of_walls(slot)) continue;
      const Vector3 parts = differences_.divergence_parts(carried_, first, slot);
      const double rounding =
          1e-10 * carried_.col(slot).segment<3>(first).norm() * differences_.per_spacing().sum();
      most = {std::max(most[0], std::abs(parts.sum())), std::max(most[1], parts.lpNorm<1>() + rounding)};
    }
    communicator(partition_.processes()).maximum(most.data(), 2);
    return most[1] > 0 ? most[0] / most[1] : 0;
  }

  const Partition& partition_;
  double epsilon0_, c_;
  VectorOfPosition first_electric_, first_magnetic_;
  Differences differences_;
  ValueHalo halo_;
  std::vector<double> missing_work_;
  Eigen::RowVectorXd gauss_error_;
  FieldTable carried_, sum_, term_, next_term_;
};

}  // namespace ttkin::detail
