#pragma once

#include <ttkin/fields/poisson.hpp>

namespace ttkin::detail {

/// ε₀∂ₜE₁ = −J₁ in one dimension, stepped as the scheme steps f, from a first field by Gauss's law.
///
/// A stage's work Σ dt E·J differs by O(Δt²) from the energy that the field loses. The particles are given
/// the difference, so total energy is kept to rounding.
class AmpereField final : public FieldSolver {
 public:
  static constexpr FieldTraits kTraits{FieldTraits::acts | FieldTraits::is_stepped};

  static void check(const SpaceGrid& space) {
    require(space.dimensions() == 1, "Ampere's law alone does not keep E a gradient in ", space.dimensions(),
            " dimensions; use the poisson field");
    require(
        space.axis(0).is_periodic(),
        "Ampere's law cannot hold walls at their potentials, and axis x has walls; use the poisson field");
  }

  AmpereField(const Partition& partition, const FieldParameters& parameters)
      : gauss_(partition, parameters), epsilon0_(parameters.epsilon0), missing_work_(partition.owned()) {}

  double frequency(double plasma_frequency) const override { return plasma_frequency; }

  StartingDivergences start(FieldState& state, double time) override { return gauss_.start(state, time); }

  void begin_stage(const std::vector<FieldInput>& inputs, FieldState& next) override {
    for (std::size_t slot = 0; slot < missing_work_.size(); ++slot) {
      Vector3& field = next.electric[slot] = Vector3::Zero();
      double energy_before = 0;
      for (const FieldInput& input : inputs) {
        field += input.weight * input.state->electric[slot];
        energy_before += input.weight * input.state->electric[slot].squaredNorm() / 2;
      }
      for (const FieldInput& input : inputs)
        field -= input.dt / epsilon0_ * Vector3(input.state->current[slot][0], 0, 0);
      double& missing = missing_work_[slot] = epsilon0_ * (energy_before - field.squaredNorm() / 2);
      for (const FieldInput& input : inputs) {
        missing -= input.dt * input.state->electric[slot].dot(input.state->current[slot]);
      }
    }
  }

  double missing_work(Index slot) const override { return missing_work_[slot]; }

 private:
  PoissonField gauss_;
  double epsilon0_;
  std::vector<double> missing_work_;
};

}  // namespace ttkin::detail
