#pragma once

#include <ttkin/fields/poisson.hpp>
#include <ttkin/parallel/exact_sum.hpp>

namespace ttkin::detail {

/// ε₀∂ₜE₁ = −J₁ in one dimension, stepped as the scheme steps f, from a first field by Gauss's law.
///
/// A stage's work Σ dt E·J differs by O(Δt²) from the energy that the field loses. The particles are given
/// the difference, so total energy is kept to rounding.
///
/// The charge moves by the transport's fluxes and by sources, not by J. So all of E but its mean is pulled
/// back to Gauss's law: wholly if there are sources, and otherwise as far as a front has led it astray.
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
      : partition_(partition),
        gauss_(partition, parameters),
        epsilon0_(parameters.epsilon0),
        has_sources_(parameters.has_charged_sources),
        expects_fronts_(parameters.expects_fronts),
        missing_work_(partition.owned()) {}

  double frequency(double plasma_frequency) const override { return plasma_frequency; }

  StartingFaults start(FieldState& state, double time) override {
    gauss_.find_electrostatic(state, time);
    state.electric = state.electrostatic;
    return {};
  }

  void carry_over(FieldState& state, double time) override {
    std::fill(state.magnetic.begin(), state.magnetic.end(), Vector3::Zero());
    for (Vector3& field : state.electric) field.tail<2>().setZero();
    gauss_.find_electrostatic(state, time);
    pull_back(state, 0);
  }

  void resume(FieldState& state, double time) override { gauss_.resume(state, time); }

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

  void end_stage(FieldState& next, double time, bool ends_step) override {
    has_pulled_ = false;
    if (!has_sources_ && !(expects_fronts_ && ends_step)) return;
    gauss_.find_electrostatic(next, time, has_sources_ && ends_step);
    has_pulled_ = pull_back(next, has_sources_ ? 0 : kAllowedError);
  }

  bool owes_energy() const override { return has_pulled_; }

  Residuals residuals(const FieldState& state) override {
    measured_ = state;
    gauss_.find_electrostatic(measured_, 0, false);
    return {largest_error(measured_, mean_of(measured_)), 0};
  }

 private:
  /// Of a species' charge density. A wave that the cells resolve stays below it, and keeps the paper's
  /// scheme.
  static constexpr double kAllowedError = 5e-3;

  double mean_of(const FieldState& state) const {
    ExactSum sum;
    for (const Vector3& field : state.electric) sum.add(field[0]);
    return sum.total(partition_.processes()) / static_cast<double>(partition_.space().cell_count());
  }

  /// As the charge density that would have to move by one cell.
  double largest_error(const FieldState& state, double mean) const {
    double most = 0;
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      most = std::max(most, std::abs(state.electrostatic[slot][0] + mean - state.electric[slot][0]));
    return epsilon0_ * most / partition_.space().axis(0).spacing();
  }

  /// Returns whether the error was above what is allowed.
  bool pull_back(FieldState& state, double allowed) const {
    const double mean = mean_of(state);
    std::array most{largest_error(state, mean), allowed * state.charge_size};
    communicator(partition_.processes()).maximum(most.data(), 2);
    if (most[0] <= most[1]) return false;
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      double& field = state.electric[slot][0];
      field += (1 - most[1] / most[0]) * (state.electrostatic[slot][0] + mean - field);
    }
    return true;
  }

  const Partition& partition_;
  PoissonField gauss_;
  double epsilon0_;
  bool has_sources_, expects_fronts_, has_pulled_ = false;
  FieldState measured_;
  std::vector<double> missing_work_;
};

}  // namespace ttkin::detail
