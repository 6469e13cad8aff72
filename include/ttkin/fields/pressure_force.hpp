#pragma once

#include <ttkin/fields/boltzmann.hpp>
#include <ttkin/fields/elliptic_operator.hpp>

namespace ttkin::detail {

/// Mends E in a cell where the plasma is neutral, so that its force is the Boltzmann species' pressure
/// gradient. Each face's difference of pressure, shared by its two cells' charges, gives T tanh(Δφ/2T) in
/// place of Δφ/2. That keeps the momentum at a steep edge, where Δφ itself would push several times too hard.
inline void bound_by_pressure(const Partition& partition, const SlotValues& phi, Index slot,
                              const BoltzmannCharges::Sum& boltzmann, double epsilon0, Vector3& electric) {
  if (!(boltzmann.slope > 0)) return;
  const double voltage = boltzmann.size / boltzmann.slope;
  for (int d = 0; d < partition.space().dimensions(); ++d) {
    const double spacing = partition.space().axis(d).spacing();
    const double neutrality = boltzmann.slope / (boltzmann.slope + epsilon0 / (spacing * spacing));
    for (const int direction : {-1, 1}) {
      const Index other = partition.neighbour(slot, d, direction);
      if (other == Partition::kBeyond) continue;
      const double rise = (phi[other] - phi[slot]) / 2;
      electric[d] += neutrality * direction * (rise - voltage * std::tanh(rise / voltage)) / spacing;
    }
  }
}

}  // namespace ttkin::detail
