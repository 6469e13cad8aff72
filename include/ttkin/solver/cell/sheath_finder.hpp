#pragma once

#include <ttkin/solver/cell/level.hpp>
#include <ttkin/space/face.hpp>
#include <ttkin/space/sheath.hpp>

namespace ttkin::detail {

/// For each input of a stage, the drop of the sheath on each side that a cell is near.
using SheathDrops = std::array<std::array<double, 6>, kMostLevels>;

/// Finds a sheath's drop from the fluxes that the transport gives on the wall, so that no net charge passes,
/// to rounding. The two cells that feel the sheath each find the same drop by themselves.
template <class T>
class SheathFinder {
 public:
  explicit SheathFinder(const Problem& problem) : problem_(problem) {
    for (int side = 0; side < 6; ++side) {
      if (problem.has_sheath(side)) sides_.push_back(side);
    }
  }

  const SheathDrops& drops(const StageInHand<T>& stage, Index slot) {
    for (const int side : sides_) {
      if (problem_.partition.neighbour(slot, side / 2, side % 2 == 0 ? -2 : 2) != Partition::kBeyond)
        continue;
      for (std::size_t j = 0; j < stage.plan.inputs.size(); ++j) {
        const StageInput& input = stage.plan.inputs[j];
        if (input.explicit_share != 0)
          drops_[j][side] = drop(stage.level_of(input), slot, side, stage.at(input.time));
      }
    }
    return drops_;
  }

  /// The level has its halo.
  double drop(const Level<T>& level, Index slot, int side, double time) {
    const int d = side / 2;
    balance_.clear();
    for (std::size_t s = 0; s < level.species.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      if (kind.charge == 0) continue;
      find_flux(level.row(problem_.partition, s, slot, d, false), kind, d, side % 2 == 0 ? -1 : 1);
      balance_.add(kind.charge, kind.mass, kind.velocity.axis(d), side % 2, flux_);
    }
    const Index last = problem_.is_beside(slot, d, side % 2)
                           ? slot
                           : problem_.partition.neighbour(slot, d, side % 2 == 0 ? -1 : 1);
    for (const PrescribedSpecies& kind : problem_.prescribed()) {
      if (!kind.is_boltzmann) continue;
      const Primitives edge = kind.at(problem_.partition.face_position(slot, d, side % 2), time,
                                      level.field.side_potentials(side, last));
      if (edge.density > 0)
        balance_.add(kind.charge, kind.mass * edge.temperature, edge.density * wall_speed(edge));
    }
    return balance_.drop();
  }

 private:
  /// Of the particles at each velocity along the axis.
  void find_flux(Row<T> row, const SpeciesSetup& kind, int d, int outwards) {
    const VelocityGrid& grid = kind.velocity;
    row.courant_per_speed = problem_.courant_per_speed(kind, d);
    row.has_sheath[outwards > 0] = true;
    const Face<T> wall(row, d, outwards, outwards * row.reach(outwards), problem_.method.takes_vacuum(),
                       no_inlet_);
    const VelocityAxis& axis = grid.axis(d);
    flux_.assign(axis.size, 0);
    for (Index k = 0; k < axis.size; k += kLanes<T>) {
      alignas(64) std::array<T, kLanes<T>> values;
      for (Index i = 0; i < kLanes<T>; ++i) values[i] = static_cast<T>(std::abs(axis.point(k + i)));
      const FaceWeights<T> weights = wall.weights(k, load(values.data()));
      Pack<T> face{};
      for (int m = 0; m < 3; ++m)
        face += weights[m] * load(fibre(row[wall.offset(m)].cell->marginals[d], kMass) + k);
      store(values.data(), face);
      for (Index i = k; i < std::min(k + kLanes<T>, axis.size); ++i) {
        const double speed = outwards * axis.point(i);
        if (speed > 0) flux_[i] = speed * values[i - k] * grid.cell_volume();
      }
    }
  }

  const Problem& problem_;
  std::vector<int> sides_;
  SheathBalance balance_;
  SheathDrops drops_{};
  std::vector<double> flux_;
  Fibres<T> no_inlet_;
};

}  // namespace ttkin::detail
