#pragma once

#include <ttkin/fields/side_potentials.hpp>
#include <ttkin/solver/cell/level.hpp>

// What a field solver is told of the particles.

namespace ttkin::detail {

inline void add_response(double charge, double mass, const Moments& moments, double temperature,
                         Response& response) {
  if (!(moments.density > 0)) return;
  const double weight = charge * charge / mass;
  response.of_all += weight * moments.density;
  if (charge > 0) {
    response.of_ions += weight * moments.density;
    response.ion_charge += charge * moments.density;
    response.ion_flow += weight * moments.momentum;
  } else if (temperature > 0) {
    response.screening += weight * moments.density / temperature;
    response.carriers -= charge * moments.density;
  }
}

inline void add_fixed_charges(const Problem& problem, double time, FieldState& field) {
  field.fixed_current.assign(problem.partition.owned(), Vector3::Zero());
  for (const PrescribedSpecies& kind : problem.prescribed()) {
    for (Index slot = 0; slot < problem.partition.owned() && !kind.is_boltzmann && kind.charge != 0; ++slot) {
      const Moments charged = kind.charge * Moments::of(kind.gas(problem.position(slot), time));
      field.charge[slot] += charged.density;
      field.current[slot] += charged.momentum;
      field.fixed_current[slot] += charged.momentum;
      field.charge_size = std::max(field.charge_size, std::abs(charged.density));
    }
  }
}

/// Sums the species' charge, current and response. Collective.
template <class T>
void find_field_sources(const Problem& problem, double time, Level<T>& level) {
  if (!problem.field.traits[FieldTraits::acts]) return;
  FieldState& field = level.field;
  field.charge_size = 0;
  field.response.assign(problem.field.traits[FieldTraits::needs_response] ? problem.partition.owned() : 0,
                        {});
  for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
    Moments charged;
    for (std::size_t s = 0; s < level.species.size(); ++s) {
      const SpeciesSetup& kind = problem.species[s];
      const Cell<T>& cell = level.species[s][slot];
      const Moments of_species = kind.charge * cell.conserved;
      charged += of_species;
      field.charge_size = std::max(field.charge_size, std::abs(of_species.density));
      if (!field.response.empty())
        add_response(kind.charge, kind.mass, cell.conserved, cell.gas.temperature, field.response[slot]);
    }
    field.charge[slot] = charged.density;
    field.current[slot] = charged.momentum;
  }
  if (!problem.prescribed().empty())
    problem.processes.together([&] { add_fixed_charges(problem, time, field); });
}

/// Gives the floating walls of a stage what has reached them in the time since the start of the step.
/// Collective.
template <class T>
void charge_walls(const Problem& problem, const FieldState& start, double elapsed, Level<T>& level) {
  level.field.charging_time = elapsed;
  for (int side = 0; side < 6; ++side) {
    if (boundary_at(problem.space, side).electrode() != Electrode::floating) continue;
    const double arrived = mean_beside(problem.partition, side, [&](Index slot) {
      double sum = 0;
      for (std::size_t s = 0; s < level.species.size(); ++s)
        sum += problem.species[s].charge * level.ledgers[s][slot][side].density;
      return sum;
    });
    level.field.wall_charges[side] =
        start.wall_charges[side] + problem.space.axis(side / 2).spacing() * arrived;
  }
}

}  // namespace ttkin::detail
