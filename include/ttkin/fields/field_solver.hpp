#pragma once

#include <ttkin/parallel/partition.hpp>
#include <ttkin/velocity/prescribed_species.hpp>

#include <functional>
#include <vector>

namespace ttkin::detail {

/// How the particles of a cell answer a field.
struct Response {
  double of_all = 0, of_ions = 0;      // Σ q²n/m
  Vector3 ion_flow = Vector3::Zero();  // Σ q²nu/m
  double ion_charge = 0;               // Σ qn
  double screening = 0, carriers = 0;  // Σ q²n/T and Σ |q|n, of negative and Boltzmann species

  double thermal_voltage() const { return carriers / screening; }

  /// Of the shortest wave, which is no faster than a plasma oscillation of the ions over a cell.
  double sound_speed(double epsilon0, double spacing) const {
    return screening > 0 ? std::sqrt(of_ions / (screening + 4 * epsilon0 / std::pow(spacing, 2))) : 0;
  }
};

/// The energy of the light that has entered and left since t = 0, with a column for each side.
using LightLedger = Eigen::Matrix<double, 2, 6, Eigen::DontAlign>;
enum LightEntry { kEntered, kLeft };

/// The field and its sources in a process's own cells, at one time or stage.
struct FieldState {
  std::vector<Vector3> electric, magnetic;
  std::vector<double> charge;
  std::vector<Vector3> current;
  /// The largest charge density of any one species.
  double charge_size = 0;
  /// Those of Gauss's law alone. They follow from the charge, and are empty if the solver has no use for
  /// them. The potential is right only at the end of a step.
  std::vector<Vector3> electrostatic;
  std::vector<double> potential;

  // These are empty unless the run has a use for them.
  std::vector<Response> response;
  /// The part of the current that fixed species carry.
  std::vector<Vector3> fixed_current;
  /// A row for each side, and a column for each slot beside it.
  Eigen::Matrix<double, 6, Eigen::Dynamic> side_potentials;
  /// What Bohm's condition and the damping of short waves add to the E that positive particles feel.
  std::vector<Vector3> push_on_ions;
  /// The velocity at which they drift out through each face of a cell, numbered as the sides are.
  std::vector<std::array<double, 6>> drift_of_ions;

  /// On a unit of each floating wall's area, and for how long Boltzmann species have yet to add to it.
  std::array<double, 6> wall_charges{};
  double charging_time = 0;
  /// What sound adds to the Courant number of a unit of time.
  double sound_rate = 0;
  LightLedger light = LightLedger::Zero();
  /// ∫ J·(E − the electrostatic E) since the start of the step, if any side is open.
  double work_of_light = 0;

  Vector3 felt_by(double particle_charge, Index slot) const {
    return particle_charge > 0 && !push_on_ions.empty() ? electric[slot] + push_on_ions[slot]
                                                        : electric[slot];
  }

  void set_zero(Index cells) {
    electric.assign(cells, Vector3::Zero());
    magnetic.assign(cells, Vector3::Zero());
    charge.assign(cells, 0);
    current.assign(cells, Vector3::Zero());
    wall_charges = {};
    light.setZero();
  }
};

/// An earlier stage, which enters as weight · state + dt · (its rate of change).
struct FieldInput {
  const FieldState* state;
  double weight, dt;
  double lag;  // how long before the new stage it is
  double time = 0;
};

using VectorOfPosition = std::function<Vector3(const Vector3&)>;

/// What a solver is made from. Each reads those that it needs.
struct FieldParameters {
  double epsilon0 = 1, light_speed = 1;
  /// They may be empty, for zero.
  VectorOfPosition starting_electric{}, starting_magnetic{};
  std::vector<PrescribedSpecies> prescribed{};
  /// The longest step that the particles' flight allows, whatever is taken.
  double usual_step = 0;
  bool has_first_order_steps = false;
  /// Sources or fixed species add charge that no current has brought.
  bool has_charged_sources = false;
  /// The transport is made for steep fronts, where its fluxes are far from the cells' currents.
  bool expects_fronts = false;

  bool has_boltzmann_species() const {
    return std::any_of(prescribed.begin(), prescribed.end(),
                       [](const PrescribedSpecies& kind) { return kind.is_boltzmann; });
  }
};

/// What the rest of a run must know of a solver. Each has its own as `kTraits`.
struct FieldTraits {
  enum Flag {
    acts = 1,  // there is a field
    is_stepped =
        2,  // it has a part that the charge does not decide, and that part is carried from a checkpoint
    has_magnetic = 4,  // it has B, and all three components of E
    has_potential = 8,
    needs_response = 16,
    is_quasineutral =
        32  // it needs neither the plasma period nor the Debye length resolved, and its walls are sheaths
  };
  int flags = 0;

  bool operator[](Flag flag) const { return (flags & flag) != 0; }
};

/// What is wrong with the fields that a run is given to start from.
struct StartingFaults {
  /// Their divergences: 0 if they have none, and 1 if nothing cancels.
  double electric = 0, magnetic = 0;
  /// The energies of the parts of a stored field that the run has no place for.
  double dropped_electric = 0, dropped_magnetic = 0;
};

/// The largest errors of any cell in Gauss's law, as a charge density, and in ∇·B = 0.
using Residuals = std::array<double, 2>;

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
  virtual StartingFaults start(FieldState& /*state*/, double /*time*/) { return {}; }

  /// Keeps what it can of an E and a B from another run, and makes them agree with the charge.
  virtual void carry_over(FieldState& state, double time) {
    std::fill(state.electric.begin(), state.electric.end(), Vector3::Zero());
    std::fill(state.magnetic.begin(), state.magnetic.end(), Vector3::Zero());
    start(state, time);
  }

  /// Finds what a checkpoint leaves out, and keeps its E and B.
  virtual void resume(FieldState& /*state*/, double /*time*/) {}

  /// Before the cells are stepped: whatever follows from the earlier stages.
  virtual void begin_stage(const std::vector<FieldInput>& /*inputs*/, FieldState& /*next*/) {}

  /// What the particles of a cell gain in this stage beyond the work Σ dt E·J, for total energy to be kept.
  virtual double missing_work(Index /*slot*/) const { return 0; }

  /// After the cells are stepped: whatever follows from the new charge and current.
  virtual void end_stage(FieldState& /*next*/, double /*time*/, bool /*ends_step*/) {}

  /// Whether the particles are to be given what the step has left over in the books of energy.
  virtual bool owes_energy() const { return false; }

  /// After a step. Returns the part of that which light has left over by itself, and the particles are not
  /// given.
  virtual double close_light_books(const FieldState& /*start*/, FieldState& /*end*/) { return 0; }

  /// Of this process's cells. Zeros if the solver does not step its field.
  virtual Residuals residuals(const FieldState& /*state*/) { return {}; }
};

}  // namespace ttkin::detail
