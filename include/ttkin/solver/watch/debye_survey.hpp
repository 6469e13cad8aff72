#pragma once

#include <ttkin/fields/elliptic_operator.hpp>
#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/cell/vacuum.hpp>

namespace ttkin::detail {

/// The Debye length beside the grid. In each cell it is that of the Boltzmann species or, without them, of
/// the species with the highest plasma frequency, whose drift along an axis counts with its thermal speed.
struct DebyeSurvey {
  double cells = 0;  ///< the largest Δx/λ
  double separated_cells =
      0;  ///< the same, where the potential changes over a cell by more than the particles' energy
  double inverse_length = 0;  ///< the largest 1/λ
  double thermal_speed = 0;   ///< the largest
  /// Over the largest charge density of a species: the largest departure from the mean, and the mean.
  double local_charge = 0, net_charge = 0;

  /// Collective.
  template <class T>
  static DebyeSurvey of(const Problem& problem, const Level<T>& level) {
    const FieldState& field = level.field;
    const double mean = mean_over_cells(problem.partition, [&](Index slot) { return field.charge[slot]; });
    std::array<double, 6> most{0, 0, 0, 0, 0, field.charge_size};
    const bool has_light = problem.field.traits[FieldTraits::has_magnetic];
    for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
      const auto [quickest, frequency_squared] = quickest_species(problem, level, slot);
      if (frequency_squared == 0) continue;
      const SpeciesSetup& kind = problem.species[quickest];
      const Primitives& gas = level.species[quickest][slot].gas;
      // The particles' energy over their charge, and 1/λ².
      const auto screening = [&, squared = frequency_squared](double speed_squared) -> std::array<double, 2> {
        if (!problem.field.has_boltzmann_species())
          return {kind.mass * speed_squared / std::abs(kind.charge), squared / speed_squared};
        return {field.response[slot].thermal_voltage(),
                field.response[slot].screening / problem.field.epsilon0};
      };
      for (int d = 0; d < 3; ++d) {
        if (!has_transport(problem.space.axis(d))) continue;
        const double spacing = problem.space.axis(d).spacing();
        const auto [voltage, per_area] = screening(gas.temperature + gas.velocity[d] * gas.velocity[d]);
        most[0] = std::max(most[0], spacing * std::sqrt(per_area));
        if (std::abs((has_light ? field.electrostatic : field.electric)[slot][d]) * spacing > voltage)
          most[1] = std::max(most[1], spacing * std::sqrt(per_area));
      }
      most[2] = std::max(most[2], std::sqrt(screening(gas.temperature)[1]));
      most[3] = std::max(most[3], std::sqrt(gas.temperature));
      most[4] = std::max(most[4], std::abs(field.charge[slot] - mean));
    }
    communicator(problem.processes).maximum(most.data(), 6);
    const double per_size = most[5] > 0 ? 1 / most[5] : 0;
    return {most[0], most[1], most[2], most[3], per_size * most[4], per_size * std::abs(mean)};
  }

 private:
  /// And its squared plasma frequency, which is 0 if all are sparse.
  template <class T>
  static std::pair<std::size_t, double> quickest_species(const Problem& problem, const Level<T>& level,
                                                         Index slot) {
    std::pair<std::size_t, double> quickest{};
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      const SpeciesSetup& kind = problem.species[s];
      const double density = level.species[s][slot].gas.density;
      const double squared = kind.charge * kind.charge / kind.mass * density / problem.field.epsilon0;
      if (squared > quickest.second && density > kSparse * level.peak_density[s]) quickest = {s, squared};
    }
    return quickest;
  }
};

}  // namespace ttkin::detail
