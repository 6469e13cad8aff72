#pragma once

#include <ttkin/solver/options.hpp>
#include <ttkin/solver/partition.hpp>

namespace ttkin::detail {

/// All that stays fixed during a run.
struct Problem {
  SpaceGrid space;
  VelocityGrid velocity;
  SimulationOptions options;
  Processes processes;
  Partition partition;

  Vector3 position(Index slot) const { return space.position(partition.cells()[slot]); }

  Vector3 external_force(Index slot, double time, const Primitives& gas) const {
    if (!options.force) return Vector3::Zero();
    Vector3 force = options.force({position(slot), time, gas});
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
