#pragma once

#include <ttkin/fields/open_sides.hpp>
#include <ttkin/fields/poisson.hpp>
#include <ttkin/fields/transverse_projection.hpp>

#include <utility>

namespace ttkin::detail {

/// Maxwell's equations, in a periodic box or between conducting or open sides. E is the field of Gauss's law,
/// which is solved at every stage, plus a part E′ without a divergence. With F = (E′, cB), and J′ the same
/// part of J,
///
///   ∂ₜF = L F − (J′/ε₀, 0),      L F = c (∇×cB, −∇×E′)
///
/// An explicit scheme would feed or damp light at any step. So each earlier stage, with its current, is
/// carried to the new stage's time by exp(tL), which is summed to rounding from differences between
/// neighbours. That keeps the scheme's order, and in vacuum the energy. Open sides add their penalty to L,
/// and the incoming wave to the series.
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
        gauss_(partition, parameters),
        projection_(partition),
        open_(partition, c_) {
    for (FieldTable* table : {&carried_, &sum_, &term_, &next_term_}) table->setZero(6, partition.slots());
  }

  double frequency(double plasma_frequency) const override { return plasma_frequency; }
  double light_rate() const override { return c_ * differences_.per_spacing().sum(); }

  StartingFaults start(FieldState& state, double time) override {
    partition_.processes().together([&] {
      for (Index slot = 0; slot < partition_.owned(); ++slot) {
        const Vector3 electric =
            first_electric_ ? first_electric_(partition_.position(slot)) : Vector3::Zero();
        const Vector3 magnetic =
            first_magnetic_ ? first_magnetic_(partition_.position(slot)) : Vector3::Zero();
        require_finite("the starting E", electric.sum());
        require_finite("the starting B", magnetic.sum());
        sum_.col(slot) << electric, c_ * magnetic;
      }
    });
    halo_.fill(sum_);
    state.work_of_light = 0;
    const StartingFaults faults{uncancelled_divergence(kElectric), uncancelled_divergence(kMagnetic)};
    state.light.setZero();
    end_stage(state, time, true);
    return faults;
  }

  void carry_over(FieldState& state, double time) override {
    resume(state, time);
    load(state, sum_);
    projection_.apply(sum_, kMagnetic);
    state.light.setZero();
    end_stage(state, time, true);
  }

  void resume(FieldState& state, double time) override {
    state.work_of_light = 0;
    gauss_.resume(state, time);
  }

  /// The new F is Σ exp(tL) (w_j F_j − dt_j J_j/ε₀), less its divergence. That includes what an open side
  /// makes in its last cells, which would push the particles without their current acting back on it.
  void begin_stage(const std::vector<FieldInput>& inputs, FieldState& next) override {
    sum_.setZero();
    next.light.setZero();
    next.work_of_light = 0;
    for (const FieldInput& input : inputs) {
      load(*input.state, carried_);
      next.light += input.weight * input.state->light;
      next.work_of_light += input.weight * input.state->work_of_light;
      if (open_.are_any() && input.dt != 0) {
        halo_.fill(carried_);
        open_.add_passage(carried_, input.time, input.dt, epsilon0_, next.light);
        next.work_of_light += input.dt * integral([&](Index slot) {
                                return carried_.col(slot).head<3>().dot(input.state->current[slot]);
                              });
      }
      for (Index slot = 0; slot < partition_.owned(); ++slot) {
        carried_.col(slot) *= input.weight;
        carried_.col(slot).head<3>() -= input.dt / epsilon0_ * input.state->current[slot];
      }
      carry(input);
      sum_ += carried_;
    }
  }

  void end_stage(FieldState& next, double time, bool ends_step) override {
    projection_.apply(sum_, kElectric);
    gauss_.find_electrostatic(next, time, ends_step);
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      next.electric[slot] = next.electrostatic[slot] + sum_.col(slot).head<3>();
      next.magnetic[slot] = sum_.col(slot).tail<3>() / c_;
    }
  }

  bool owes_energy() const override { return true; }

  /// What passes an open side is summed only to the scheme's order, and a beam may hold far more energy than
  /// the particles. So they must not pay for its error.
  double close_light_books(const FieldState& start, FieldState& end) override {
    if (!open_.are_any()) return 0;
    const auto square = [&](const FieldState& state, Index slot) {
      return state.electric[slot].squaredNorm() - state.electrostatic[slot].squaredNorm() +
             (c_ * state.magnetic[slot]).squaredNorm();
    };
    const double gain =
        integral([&](Index slot) { return epsilon0_ / 2 * (square(end, slot) - square(start, slot)); });
    const LightLedger passed = end.light - start.light;
    return gain + std::exchange(end.work_of_light, 0) + passed.row(kLeft).sum() - passed.row(kEntered).sum();
  }

  Residuals residuals(const FieldState& state) override {
    load(state, carried_);
    halo_.fill(carried_);
    Residuals most{};
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const auto divergence = [&](FieldPart part) {
        return std::abs(differences_.divergence_parts(carried_, part, slot).sum());
      };
      most = {std::max(most[0], epsilon0_ * divergence(kElectric)),
              std::max(most[1], divergence(kMagnetic) / c_)};
    }
    return most;
  }

 private:
  template <class OfSlot>
  double integral(const OfSlot& of_slot) const {
    ExactSum sum;
    for (Index slot = 0; slot < partition_.owned(); ++slot) sum.add(of_slot(slot));
    return partition_.space().cell_volume() * sum.total(partition_.processes());
  }

  /// A state's F, in the own cells.
  void load(const FieldState& state, FieldTable& fields) const {
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      fields.col(slot) << state.electric[slot] - state.electrostatic[slot], c_ * state.magnetic[slot];
  }

  /// carried ← exp(lag · L) carried, by Taylor's series, in pieces so short that its terms do not cancel.
  void carry(const FieldInput& input) {
    const double time = input.lag;
    const double gain = open_.are_any() ? OpenSides::kLargestGain : Differences::kLargestGain;
    const double reach = std::abs(time) * c_ * gain * differences_.per_spacing().norm();
    // Backwards in time, an open side amplifies what it would absorb.
    require(!open_.are_any() || time >= 0 || reach < 3,
            "light crosses too many cells in a step for this scheme ",
            "and an open side; give no dt, a shorter one, or the ars2 scheme");
    require(reach < 1e4, "light crosses about ", reach,
            " cells in a step; use a shorter step or a lower speed of light");
    const int pieces = static_cast<int>(std::ceil(reach / 2));
    for (int piece = 0; piece < pieces; ++piece) {
      term_ = carried_;
      open_.follow_waves(input.time + time * piece / pieces, time / pieces, input.weight);
      double size = 1;  // a bound on the term
      for (int k = 1; size > 1e-17 || (k <= 3 && open_.are_any()); size *= reach / pieces / k++) {
        halo_.fill(term_);
        const double factor = c_ * time / pieces / k;
        for (Index slot = 0; slot < partition_.owned(); ++slot)
          next_term_.col(slot) = factor * differences_.curls(term_, slot);
        open_.add_rates(term_, k - 1, factor, next_term_);
        term_.swap(next_term_);
        carried_ += term_;
      }
    }
  }

  /// The largest divergence of a vector in `sum_`, over the largest sum of its parts' sizes.
  double uncancelled_divergence(FieldPart part) const {
    std::array<double, 2> most{};
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      const Vector3 parts = differences_.divergence_parts(sum_, part, slot);
      const double rounding =
          1e-10 * sum_.col(slot).segment<3>(part).norm() * differences_.per_spacing().sum();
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
  PoissonField gauss_;
  TransverseProjection projection_;
  OpenSides open_;
  FieldTable carried_, sum_, term_, next_term_;
};

}  // namespace ttkin::detail
