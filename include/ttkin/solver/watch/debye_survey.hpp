#pragma once

#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/cell/vacuum.hpp>

namespace ttkin::detail {

/// The Debye length beside the grid. In each cell it is that of the species with the highest plasma
/// frequency, and counts that species' drift along an axis with its thermal speed.
struct DebyeSurvey {
  double cells = 0;  ///< the largest Δx/λ
  double separated_cells =
      0;  ///< the same, where the potential changes over a cell by more than the particles' energy
  double inverse_length = 0;  ///< the largest 1/λ
  double thermal_speed = 0;   ///< the largest

  /// Collective.
  template <class T>
  static DebyeSurvey of(const Problem& problem, const Level<T>& level) {
    std::array<double, 4> most{};
    const bool has_light = problem.field.traits[FieldTraits::has_magnetic];
    for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
      const SpeciesSetup* quickest = nullptr;
      Primitives gas;
      double frequency_squared = 0;
      for (std::size_t s = 0; s < problem.species.size(); ++s) {
        const SpeciesSetup& kind = problem.species[s];
        const Primitives& own = level.species[s][slot].gas;
        const double squared = kind.charge * kind.charge / kind.mass * own.density / problem.field.epsilon0;
        if (squared <= frequency_squared || own.density <= kSparse * level.peak_density[s]) continue;
        quickest = &kind;
        gas = own;
        frequency_squared = squared;
      }
      if (quickest == nullptr) continue;
      const Vector3& field = (has_light ? level.field.electrostatic : level.field.electric)[slot];
      for (int d = 0; d < 3; ++d) {
        if (!has_transport(problem.space.axis(d))) continue;
        const double spacing = problem.space.axis(d).spacing();
        const double speed_squared = gas.temperature + gas.velocity[d] * gas.velocity[d];
        const double lengths = spacing * std::sqrt(frequency_squared / speed_squared);
        most[0] = std::max(most[0], lengths);
        if (std::abs(quickest->charge * field[d]) * spacing > quickest->mass * speed_squared)
          most[1] = std::max(most[1], lengths);
      }
      most[2] = std::max(most[2], std::sqrt(frequency_squared / gas.temperature));
      most[3] = std::max(most[3], std::sqrt(gas.temperature));
    }
    communicator(problem.processes).maximum(most.data(), 4);
    return {most[0], most[1], most[2], most[3]};
  }
};

}  // namespace ttkin::detail
