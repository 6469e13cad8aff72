#pragma once

#include <ttkin/fields/field_solver.hpp>
#include <ttkin/fields/potential_solver.hpp>

namespace ttkin::detail {

/// Gauss's law, ε₀∇·E = charge, at every stage: between walls at given potentials, or in a periodic box with
/// a background that makes it neutral.
class PoissonField final : public FieldSolver {
 public:
  static constexpr FieldTraits kTraits{FieldTraits::acts | FieldTraits::has_potential};

  /// NonlinearPoissonField takes the others.
  static bool suits(const SpaceGrid& space, const FieldParameters& parameters) {
    bool is_plain = !parameters.has_boltzmann_species();
    for (int d = 0; d < 3; ++d)
      is_plain = is_plain && space.axis(d).lower.electrode() == Electrode::held &&
                 space.axis(d).upper.electrode() == Electrode::held;
    return is_plain;
  }

  PoissonField(const Partition& partition, const FieldParameters& parameters)
      : has_one_cell_(partition.space().cell_count() == 1),
        epsilon0_(parameters.epsilon0),
        solver_(partition.space(), wall_potentials(partition.space()), partition.processes()) {}

  /// A single cell is always neutral.
  double frequency(double plasma_frequency) const override { return has_one_cell_ ? 0 : plasma_frequency; }

  StartingFaults start(FieldState& state, double time) override {
    end_stage(state, time, true);
    return {};
  }

  void resume(FieldState& state, double time) override { find_electrostatic(state, time); }

  void end_stage(FieldState& next, double time, bool ends_step) override {
    solver_.solve(source_of(next), time, ends_step ? &next.potential : nullptr, next.electric);
  }

  /// For the solvers that step the rest of the field.
  void find_electrostatic(FieldState& state, double time, bool with_potential = true) {
    solver_.solve(source_of(state), time, with_potential ? &state.potential : nullptr, state.electrostatic);
  }

 private:
  static WallPotentials wall_potentials(const SpaceGrid& space) {
    WallPotentials walls;
    for (int d = 0; d < 3; ++d) walls[d] = {space.axis(d).lower.potential(), space.axis(d).upper.potential()};
    return walls;
  }

  const std::vector<double>& source_of(const FieldState& state) {
    source_ = state.charge;
    for (double& charge : source_) charge /= epsilon0_;
    return source_;
  }

  bool has_one_cell_;
  double epsilon0_;
  PotentialSolver solver_;
  std::vector<double> source_;
};

}  // namespace ttkin::detail
