#pragma once

#include <ttkin/parallel/exact_sum.hpp>
#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/watch/records.hpp>

namespace ttkin::detail {

/// Compares what a step has done to the energy with what has come in and gone out. The particles gain what
/// sources and external forces bring, less what leaves through the sides, and the work that their own field
/// owes them:
///
///   a stepped field    −Δ(its energy) + ∫ φ Δρ_sources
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
    for (const SpeciesSetup& kind : problem.species) has_ledgers_ = has_ledgers_ || kind.keeps_ledger;
  }

  /// Returns the step's defect. The ledgers of `end` must still count from the start of the step.
  double enter(const Level<T>& start, const Level<T>& end, const StepSpan& step, Records& records) const {
    if (!are_kept_) return 0;
    if (records.of_run[Records::energy_peak] == 0) records.of_run[Records::energy_peak] = content(start);
    ExactSum defect, outflow;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      const Flows flows = flows_of(start, end, step, slot);
      defect.add(flows.unexplained - work_of_field(start.field, end.field, slot, flows.charge_added));
      if (has_ledgers_) outflow.add(flows.outflow);
    }
    if (has_ledgers_) records.of_run[Records::energy_outflow] += total(outflow);
    return total(defect);
  }

  /// What a defect is measured against: the most that the box has held, and what has passed through it.
  double turnover(const Level<T>& level, Records& records) const {
    double& peak = records.of_run[Records::energy_peak];
    peak = std::max(peak, content(level));
    return peak + records.of_run[Records::energy_outflow];
  }

 private:
  struct Flows {
    double unexplained = 0;  // by all but the field within the cell
    double outflow = 0;
    double charge_added = 0;
  };

  double total(const ExactSum& sum) const {
    return problem_.space.cell_volume() * sum.total(problem_.processes);
  }

  double field_energy(const FieldState& field, Index slot) const {
    return problem_.field.epsilon0 / 2 *
           (field.electric[slot].squaredNorm() +
            (problem_.field.light_speed * field.magnetic[slot]).squaredNorm());
  }

  double content(const Level<T>& level) const {
    ExactSum sum;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      sum.add(field_energy(level.field, slot));
      for (std::size_t s = 0; s < level.species.size(); ++s)
        sum.add(problem_.species[s].mass * level.species[s][slot].conserved.energy);
    }
    return total(sum);
  }

  Flows flows_of(const Level<T>& start, const Level<T>& end, const StepSpan& step, Index slot) const {
    Flows flows;
    for (std::size_t s = 0; s < end.species.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      flows.unexplained +=
          kind.mass * (end.species[s][slot].conserved.energy - start.species[s][slot].conserved.energy);
      if (kind.force) flows.unexplained -= kind.mass * end.outside_work[s][slot];
      if (!kind.keeps_ledger) continue;
      const Ledger& ledger = end.ledgers[s][slot];
      flows.unexplained -= kind.mass * ledger[Ledger::kSources].energy;
      flows.charge_added += kind.charge * ledger[Ledger::kSources].density;
      for (int side = 0; side < 2 * problem_.space.dimensions(); ++side) {
        if (!problem_.is_beside(slot, side / 2, side % 2)) continue;
        flows.unexplained += kind.mass * ledger[side].energy +
                             kind.charge * ledger[side].density * side_potential(slot, side, step);
        flows.outflow += std::max(0.0, kind.mass * ledger[side].energy);
      }
    }
    return flows;
  }

  double side_potential(Index slot, int side, const StepSpan& step) const {
    const SpaceAxis& axis = problem_.space.axis(side / 2);
    const Boundary::Potential& potential = (side % 2 == 0 ? axis.lower : axis.upper).potential();
    if (!potential) return 0;
    const Vector3 face = problem_.face_position(slot, side / 2, side % 2);
    return (potential(face, step.at(0)) + potential(face, step.after())) / 2;
  }

  double work_of_field(const FieldState& start, const FieldState& end, Index slot,
                       double charge_added) const {
    if (!problem_.field.traits[FieldTraits::acts]) return 0;
    const auto potential = [&] { return (start.potential[slot] + end.potential[slot]) / 2; };
    if (!problem_.field.traits[FieldTraits::is_stepped])
      return potential() * (charge_added - (end.charge[slot] - start.charge[slot]));
    return field_energy(start, slot) - field_energy(end, slot) +
           (charge_added != 0 ? potential() * charge_added : 0);
  }

  const Problem& problem_;
  bool are_kept_, has_ledgers_ = false;
};

}  // namespace ttkin::detail
