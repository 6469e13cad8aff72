#pragma once

#include <ttkin/fields/side_potentials.hpp>
#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/watch/records.hpp>

namespace ttkin::detail {

/// ∫ of_slot dx
template <class OfSlot>
Moments integral(const Problem& problem, const OfSlot& of_slot) {
  std::array<ExactSum, 5> sums;
  std::array<double, 5> values{};
  problem.processes.together([&] {
    for (Index slot = 0; slot < problem.partition.owned(); ++slot) {
      write_moments(of_slot(slot), values.data());
      for (int i = 0; i < 5; ++i) sums[i].add(values[i]);
    }
  });
  for (int i = 0; i < 5; ++i) values[i] = sums[i].total(problem.processes);
  return problem.space.cell_volume() * read_moments(values.data());
}

/// On the face of a cell beside the side.
inline double potential_on_side(const Problem& problem, const FieldState& field, Index slot, int side,
                                double time) {
  if (field.side_potentials.size() > 0) return field.side_potentials(side, slot);
  const Boundary::Potential& given = boundary_at(problem.space, side).potential();
  return given ? given(problem.partition.face_position(slot, side / 2, side % 2), time) : 0;
}

/// Compares what a step has done to the energy with what has come in and gone out. The particles gain what
/// sources and external forces bring, less what leaves through the sides or to fixed species, and the work
/// that their own field owes them:
///
///   a stepped field    −Δ(its energy) + ∫ φ Δρ_sources + the light that has entered, less what has left
///   Gauss's law        −∫ φ (Δρ − Δρ_sources) − Σ φ_side Δρ_side,      with φ the mean over the step
///
/// Collective.
template <class T>
class EnergyBooks {
 public:
  /// Linear collisions trade energy with something outside, and a Simulation keeps no ledger of its sides.
  explicit EnergyBooks(const Problem& problem) : problem_(problem), are_kept_(!problem.method.is_linear) {
    for (int d = 0; d < 3; ++d)
      are_kept_ = are_kept_ && (problem.space.axis(d).is_periodic() || problem.species[0].keeps_ledger);
    has_outflow_ = !problem.prescribed().empty();
    for (const SpeciesSetup& kind : problem.species) has_outflow_ = has_outflow_ || kind.keeps_ledger;
  }

  /// Returns the step's defect. The ledgers of `end` must still count from the start of the step.
  double enter(const Level<T>& start, const Level<T>& end, const StepSpan& step, Records& records) const {
    for (std::size_t b = 0; b < end.taken_up.size(); ++b)
      records.taken_up[b] += integral(problem_, [&](Index slot) { return end.taken_up[b][slot]; });
    if (!are_kept_) return 0;
    if (records.of_run[Records::energy_peak] == 0) note_peak(start, step.time, records);
    ExactSum defect, outflow;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      const Flows flows = flows_of(start, end, step, slot);
      defect.add(flows.unexplained - work_of_field(start.field, end.field, slot, flows, step.dt));
      if (has_outflow_) outflow.add(flows.outflow);
    }
    if (has_outflow_) records.of_run[Records::energy_outflow] += total(outflow);
    const LightLedger light = end.field.light - start.field.light;
    records.of_run[Records::energy_outflow] += light.row(kLeft).sum();
    return total(defect) + light.row(kLeft).sum() - light.row(kEntered).sum();
  }

  /// In that step. It is a part of the defect that the field has no share in.
  double given_up_by_neutrals(const Level<T>& end) const {
    double energy = 0;
    for (std::size_t s = 0; s < end.species.size(); ++s) {
      if (problem_.species[s].charge != 0) continue;
      ExactSum sum;
      for (const EnergyEntries& entries : end.energies[s]) sum.add(entries.given_up);
      energy += problem_.species[s].mass * total(sum);
    }
    return energy;
  }

  void note_peak(const Level<T>& level, double time, Records& records) const {
    double& peak = records.of_run[Records::energy_peak];
    peak = std::max(peak, content(level, time));
  }

 private:
  struct Flows {
    double unexplained = 0;  // by all but the field within the cell
    double outflow = 0;
    double charge_added = 0, charge_gained = 0;  // by sources, and by the kinetic species in all
  };

  double total(const ExactSum& sum) const {
    return problem_.space.cell_volume() * sum.total(problem_.processes);
  }

  double field_energy(const FieldState& field, Index slot) const {
    return problem_.field.epsilon0 / 2 *
           (field.electric[slot].squaredNorm() +
            (problem_.field.light_speed * field.magnetic[slot]).squaredNorm());
  }

  /// The heat of Boltzmann species counts, since it is what drives the others.
  double content(const Level<T>& level, double time) const {
    ExactSum sum;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      sum.add(field_energy(level.field, slot));
      for (const PrescribedSpecies& kind : problem_.prescribed()) {
        if (kind.is_boltzmann)
          sum.add(kind.mass *
                  Moments::of(kind.at(problem_.position(slot), time, level.field.potential[slot])).energy);
      }
      for (std::size_t s = 0; s < level.species.size(); ++s)
        sum.add(problem_.species[s].mass * level.species[s][slot].conserved.energy);
    }
    return total(sum);
  }

  Flows flows_of(const Level<T>& start, const Level<T>& end, const StepSpan& step, Index slot) const {
    Flows flows;
    for (const std::vector<Moments>& taken : end.taken_up) {
      flows.unexplained += taken[slot].energy;
      flows.outflow += std::max(0.0, taken[slot].energy);
    }
    for (std::size_t s = 0; s < end.species.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      flows.unexplained +=
          kind.mass * (end.species[s][slot].conserved.energy - start.species[s][slot].conserved.energy);
      flows.charge_gained +=
          kind.charge * (end.species[s][slot].conserved.density - start.species[s][slot].conserved.density);
      flows.unexplained -= kind.mass * end.energies[s][slot].outside_work;
      if (!kind.keeps_ledger) continue;
      const Ledger& ledger = end.ledgers[s][slot];
      flows.unexplained -= kind.mass * ledger[Ledger::kSources].energy;
      flows.charge_added += kind.charge * ledger[Ledger::kSources].density;
      for (int side = 0; side < 2 * problem_.space.dimensions(); ++side) {
        if (!problem_.is_beside(slot, side / 2, side % 2)) continue;
        const double potential = (potential_on_side(problem_, start.field, slot, side, step.at(0)) +
                                  potential_on_side(problem_, end.field, slot, side, step.after)) /
                                 2;
        flows.unexplained += kind.mass * ledger[side].energy + kind.charge * ledger[side].density * potential;
        flows.outflow += std::max(0.0, kind.mass * ledger[side].energy);
        // Boltzmann particles leave with the ions, and each carries 2T.
        if (problem_.field.has_boltzmann_species() && end.field.response[slot].screening > 0)
          flows.outflow += 2 * end.field.response[slot].thermal_voltage() *
                           std::max(0.0, kind.charge * ledger[side].density);
      }
    }
    return flows;
  }

  double work_of_field(const FieldState& start, const FieldState& end, Index slot, const Flows& flows,
                       double dt) const {
    if (!problem_.field.traits[FieldTraits::acts]) return 0;
    const auto potential = [&] { return (start.potential[slot] + end.potential[slot]) / 2; };
    if (!problem_.field.traits[FieldTraits::is_stepped])
      return potential() * (flows.charge_added - flows.charge_gained);
    double work = field_energy(start, slot) - field_energy(end, slot);
    if (!problem_.field.has_charged_sources) return work;
    // Whatever holds a fixed species to its charge and current works on the field.
    for (const FieldState* state : {&start, &end}) {
      if (!state->fixed_current.empty())
        work -= dt / 2 * state->fixed_current[slot].dot(state->electric[slot] - state->electrostatic[slot]);
    }
    return work +
           potential() * (flows.charge_added + (end.charge[slot] - start.charge[slot] - flows.charge_gained));
  }

  const Problem& problem_;
  bool are_kept_, has_outflow_ = false;
};

}  // namespace ttkin::detail
