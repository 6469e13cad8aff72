#pragma once

#include <ttkin/parallel/partition.hpp>

#include <functional>
#include <vector>

namespace ttkin::detail {

/// The field and its sources in a process's own cells, at one time or stage.
struct FieldState {
  std::vector<Vector3> electric, magnetic;
  std::vector<double> charge;
  std::vector<Vector3> current;

  void set_zero(Index cells) {
    electric.assign(cells, Vector3::Zero());
    magnetic.assign(cells, Vector3::Zero());
    charge.assign(cells, 0);
    current.assign(cells, Vector3::Zero());
  }
};

/// An earlier stage, which enters as weight · state + dt · (its rate of change).
struct FieldInput {
  const FieldState* state;
  double weight, dt;
  double lag;  // how long before the new stage it is
};

using VectorOfPosition = std::function<Vector3(const Vector3&)>;

/// What a solver is made from. Each reads those that it needs.
struct FieldParameters {
  double epsilon0 = 1, light_speed = 1;
  /// They may be empty, for zero.
  VectorOfPosition starting_electric{}, starting_magnetic{};
};

/// What the rest of a run must know of a solver. Each has its own as `kTraits`.
struct FieldTraits {
  enum Flag {
    acts = 1,  // there is a field
    is_stepped =
        2,  // it has a part that the charge does not decide, and that part is carried from a checkpoint
    has_magnetic = 4,  // it has B, and all three components of E
    has_potential = 8  // it holds walls at their potentials
  };
  int flags = 0;

  bool operator[](Flag flag) const { return (flags & flag) != 0; }
};

/// Of the fields that a run is given to start from: 0 if they have none, and 1 if nothing cancels.
struct StartingDivergences {
  double electric = 0, magnetic = 0;
};

/// Steps the field through a scheme's stages. This base is the run without a field. Every method that is not
/// const is collective.
class FieldSolver {
 public:
  static constexpr FieldTraits kTraits{};

  /// Throws InvalidInput for a box that the solver cannot have.
  static void check(const SpaceGrid& /*space*/) {}

  FieldSolver() = default;
  FieldSolver(const Partition& /*partition*/, const FieldParameters& /*parameters*/) {}
  virtual ~FieldSolver() = default;

  /// Of the fastest oscillation, which a step must follow.
  virtual double frequency(double /*plasma_frequency*/) const { return 0; }

  /// The cells that light crosses in a unit of time.
  virtual double light_rate() const { return 0; }

  /// Finds the first field from the charge.
  virtual StartingDivergences start(FieldState& /*state*/, double /*time*/) { return {}; }

  /// Before the cells are stepped: whatever follows from the earlier stages.
  virtual void begin_stage(const std::vector<FieldInput>& /*inputs*/, FieldState& /*next*/) {}

  /// What the particles of a cell gain in this stage beyond the work Σ dt E·J, for total energy to be kept.
  virtual double missing_work(Index /*slot*/) const { return 0; }

  /// After the cells are stepped: whatever follows from the new charge and current.
  virtual void end_stage(FieldState& /*next*/, double /*time*/) {}

  /// In each own cell, if it has one.
  virtual std::vector<double> potential(const FieldState& /*state*/, double /*time*/) { return {}; }

  /// In each own cell, by how much Gauss's law and ∇·B = 0 fail. Empty if the solver does not step them.
  virtual std::vector<std::array<double, 2>> residuals(const FieldState& /*state*/) { return {}; }
};

}  // namespace ttkin::detail
