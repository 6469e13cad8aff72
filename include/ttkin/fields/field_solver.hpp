#pragma once

#include <ttkin/parallel/partition.hpp>

#include <vector>

namespace ttkin::detail {

/// The field and its sources in a process's own cells, at one time or stage.
struct FieldState {
  std::vector<Vector3> electric;
  std::vector<double> charge;
  std::vector<Vector3> current;

  void set_zero(Index cells) {
    electric.assign(cells, Vector3::Zero());
    charge.assign(cells, 0);
    current.assign(cells, Vector3::Zero());
  }
};

/// An earlier stage, which enters as weight · state + dt · (its rate of change).
struct FieldInput {
  const FieldState* state;
  double weight, dt;
};

/// Steps the field through a scheme's stages. This base is the run without a field. Every method that is not
/// const is collective.
class FieldSolver {
 public:
  virtual ~FieldSolver() = default;

  /// Of the fastest oscillation, which a step must follow.
  virtual double frequency(double /*plasma_frequency*/) const { return 0; }

  /// Finds the first field from the charge.
  virtual void start(FieldState& /*state*/) {}

  /// Before the cells are stepped: whatever follows from the earlier stages.
  virtual void begin_stage(const std::vector<FieldInput>& /*inputs*/, FieldState& /*next*/) {}

  /// What the particles of a cell gain in this stage beyond the work Σ dt E·J, for total energy to be kept.
  virtual double missing_work(Index /*slot*/) const { return 0; }

  /// After the cells are stepped: whatever follows from the new charge and current.
  virtual void end_stage(FieldState& /*next*/, double /*time*/) {}
};

}  // namespace ttkin::detail
