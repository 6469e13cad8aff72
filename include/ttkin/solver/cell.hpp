#pragma once

#include <ttkin/solver/options.hpp>
#include <ttkin/solver/partition.hpp>
#include <ttkin/velocity/quadrature.hpp>

namespace ttkin::detail {

template <class T>
struct Cell {
  TensorTrain<T> f;  // in form I
  /// The moment update's running total. Restoration aims at it, so f's rounding errors do not add up.
  Moments conserved;
  Vector3 field = Vector3::Zero();

  // These follow from f.
  FibreSums<T> sums;
  Moments measured;
  Primitives gas;

  void measure(const Quadrature<T>& quadrature) {
    measured = quadrature.measure(f, sums);
    gas = measured.primitives();
  }
};

/// The solution at one time or stage: a cell for each slot of the partition.
template <class T>
using Level = std::vector<Cell<T>>;

/// All that stays fixed during a run.
struct Problem {
  SpaceGrid space;
  VelocityGrid velocity;
  SimulationOptions options;
  Processes processes;
  Partition partition;

  Vector3 position(Index slot) const { return space.position(partition.cells()[slot]); }

  Vector3 external_force(Index slot, double time) const {
    if (!options.force) return Vector3::Zero();
    Vector3 force = options.force(position(slot), time);
    require_finite("the external force", force.sum());
    return force;
  }

  std::string describe_cell(Index slot) const {
    std::string place = text("cell ", partition.cells()[slot]);
    for (int d = 0; d < space.dimensions(); ++d)
      place += text(d == 0 ? " (" : ", ", "xyz"[d], " = ", position(slot)[d]);
    return place + ")";
  }
};

}  // namespace ttkin::detail
