#pragma once

#include <ttkin/integrators/faint_signal.hpp>
#include <ttkin/solver/cell/sheath_finder.hpp>
#include <ttkin/solver/cell/vacuum.hpp>
#include <ttkin/solver/watch/cold_ions.hpp>
#include <ttkin/space/drift.hpp>
#include <ttkin/space/five_point_transport.hpp>
#include <ttkin/space/hybrid_transport.hpp>
#include <ttkin/velocity/acceleration.hpp>
#include <ttkin/velocity/gyration.hpp>

namespace ttkin::detail {

/// One species' right-hand side in one cell, K = Σ_j (weight_j f_j + Δt_j T f_j), as a list of terms and as
/// moments. T is transport, the forces and the sources.
template <class T>
class RightHandSide {
 public:
  RightHandSide(const Problem& problem, std::size_t species)
      : problem_(problem),
        species_(species),
        kind_(problem.species[species]),
        transport_rate_(problem.transport_rate(kind_)),
        tied_density_(problem.tied_density(kind_)),
        terms_(kind_.velocity),
        through_side_(kind_.velocity),
        sources_(kind_.velocity),
        acceleration_(kind_.velocity, kind_of(problem.method.transport).order, problem.method.takes_vacuum()),
        gyration_(kind_.velocity, is_hybrid() ? 9 : kind_of(problem.method.transport).order,
                  problem.method.plan.order == 1) {
    for (int d = 0; d < 3; ++d) courant_per_speed_[d] = problem.courant_per_speed(kind_, d);
    const Transport transport = problem.method.transport;
    if (is_hybrid()) {
      transport_ = std::make_unique<HybridTransport<T>>(problem.space, kind_.velocity, kind_.sides);
    } else if (kind_of(transport).order == 5) {
      transport_ = std::make_unique<SevenPointTransport<T>>(transport == Transport::weno5, problem.space,
                                                            kind_.velocity, kind_.sides);
    } else {
      transport_ =
          std::make_unique<FivePointTransport<T>>(transport, problem.space, kind_.velocity, kind_.sides);
    }
  }

  TermList<T>& terms() { return terms_.list(); }
  void begin_stage() { terms_.list().overlaps().begin_row(); }

  /// entering[j] is what enters for input j: the level's own cell, or that cell relaxed. Returns K's moments,
  /// which is the paper's moment update.
  Moments assemble(const StageInHand<T>& stage, Index slot, const std::vector<const Cell<T>*>& entering,
                   const SheathDrops& drops, Findings& findings) {
    const std::vector<StageInput>& inputs = stage.plan.inputs;
    terms_.clear();
    terms_.list().set_own(entering[0]->f, slot);
    transport_->begin_cell();
    sources_.clear();
    Ledger* ledger = open_ledger(stage, slot);

    Moments moments;
    for (std::size_t j = 0; j < inputs.size(); ++j) moments += inputs[j].weight * entering[j]->conserved;
    for (std::size_t j = 0; j < inputs.size(); ++j)
      add_transport(stage, inputs[j], slot, drops[j], ledger, findings);
    // Forces and sources know their moments exactly. Without restoration f gets those of its terms instead.
    const bool exact = problem_.method.restores;
    if (exact) moments += terms_.moments();
    for (const StageInput& input : inputs) {
      add_force(stage, input, slot, exact ? &moments : nullptr, findings);
      add_sources(stage, input, slot, exact ? &moments : nullptr, ledger, findings);
    }
    if (!exact) moments += terms_.moments();
    for (std::size_t j = 0; j < inputs.size(); ++j) {
      terms_.list().add(entering[j]->f, static_cast<T>(inputs[j].weight));
    }
    return moments;
  }

  /// The stage's ledger and further energies, as its inputs' with their weights. Null if there is no ledger.
  Ledger* open_ledger(const StageInHand<T>& stage, Index slot) const {
    EnergyEntries sum;
    for (const StageInput& input : stage.plan.inputs) {
      if (input.level == kStart) continue;
      const EnergyEntries& earlier = stage.level_of(input).energies[species_][slot];
      sum = {sum.outside_work + input.weight * earlier.outside_work,
             sum.given_up + input.weight * earlier.given_up};
    }
    stage.output().energies[species_][slot] = sum;
    if (!kind_.keeps_ledger) return nullptr;
    Ledger& ledger = stage.output().ledgers[species_][slot];
    ledger.sums = {};
    for (const StageInput& input : stage.plan.inputs) {
      if (input.level != kStart) ledger.add(input.weight, stage.level_of(input).ledgers[species_][slot]);
    }
    return &ledger;
  }

 private:
  void add_transport(const StageInHand<T>& stage, const StageInput& input, Index slot,
                     const std::array<double, 6>& drops, Ledger* ledger, Findings& findings) {
    if (input.explicit_share == 0) return;
    const bool is_newest = &input == stage.plan.inputs.data();
    for (int d = 0; d < 3; ++d) {
      const SpaceAxis& axis = problem_.space.axis(d);
      if (!has_transport(axis)) continue;
      Row<T> row = stage.level_of(input).row(problem_.partition, species_, slot, d, is_newest);
      row.time = stage.at(input.time);
      row.tied_density = tied_density_;
      row.inverse_free_path = stage.inverse_free_path;
      row.least_limited = tied_density_ ? 1 : stage.nearness_to_vacuum[species_];
      row.courant_per_speed = courant_per_speed_[d];
      for (int side = 0; side < 2; ++side) {
        row.has_sheath[side] = kind_.charge != 0 && problem_.has_sheath(2 * d + side);
        if (drops[2 * d + side] > 0)
          row.cutoffs[side] = cutoff_speed(kind_.charge, kind_.mass, drops[2 * d + side]);
      }
      const double dt_over_dx = input.explicit_share * stage.dt / axis.spacing();
      transport_->add(row, d, dt_over_dx, {}, terms_);
      if (kind_.charge > 0 && is_quasineutral()) {
        const FieldState& field = stage.level_of(input).field;
        findings.note(Findings::expansion,
                      gain_of_slow_ions(row, d, field.response[slot], stage.densest[species_]));
        if (!field.drift_of_ions.empty())
          add_drift(row, d, {field.drift_of_ions[slot][2 * d], field.drift_of_ions[slot][2 * d + 1]},
                    dt_over_dx, terms_);
      }
      for (int side = 0; side < 2; ++side) {
        if (row[2 * side - 1].cell != nullptr) continue;
        const Boundary& boundary = kind_.sides[d][side];
        if (boundary.variation())
          findings.note_maxwellian(kind_.velocity,
                                   emitted_gas(boundary, axis, d, side, row.position, row.time));
        if (ledger == nullptr) continue;
        through_side_.clear();
        transport_->add(row, d, dt_over_dx, {side == 0, side == 1}, through_side_);
        ledger->book(2 * d + side, -1 * through_side_.moments());
      }
    }
  }

  void add_sources(const StageInHand<T>& stage, const StageInput& input, Index slot, Moments* exact,
                   Ledger* ledger, Findings& findings) {
    if (input.explicit_share == 0) return;
    const double dt = input.explicit_share * stage.dt;
    for (const auto& source : kind_.sources) {
      const Gaussian gas = source(problem_.position(slot), stage.at(input.time));
      if (gas.density == 0) continue;
      findings.note_gaussian(kind_.velocity, gas);
      const Cell<T>& cell = sources_.add(gas);
      const auto out = terms_.target(cell, 0);
      scale_fibres<T>(static_cast<T>(dt), cell.f.core(0), out.core, out.update);
      if (exact != nullptr) *exact += dt * moments_of(gas);
      ledger->book(Ledger::kSources, dt * (exact != nullptr ? moments_of(gas) : cell.measured));
    }
  }

  /// Adds the terms' exact moments to `exact`, unless that is null.
  void add_force(const StageInHand<T>& stage, const StageInput& input, Index slot, Moments* exact,
                 Findings& findings) {
    if (input.explicit_share == 0 || !(problem_.is_accelerated(kind_) || problem_.is_magnetised(kind_)))
      return;
    const Level<T>& level = stage.level_of(input);
    const Cell<T>& cell = level.species[species_][slot];
    if (cell.is_empty()) return;
    const double time = stage.at(input.time);
    const double dt = input.explicit_share * stage.dt;
    const Vector3 electric = level.field.felt_by(kind_.charge, slot);
    const Vector3 force = problem_.acceleration(kind_, slot, time, cell.gas, electric);
    if (kind_.force) {
      const Vector3 external = force - kind_.charge / kind_.mass * electric;
      stage.output().energies[species_][slot].outside_work += dt * external.dot(cell.conserved.momentum);
    }
    double rate = transport_rate_ + force_rate(kind_.velocity, force);
    if (problem_.is_magnetised(kind_)) {
      const Vector3 omega = problem_.gyrofrequency(kind_, slot, time, level.field.magnetic[slot]);
      rate += gyration_rate(kind_.velocity, omega, stage.scheme.has_long_steps);
      if (cell.gas.density > kSparse * stage.densest[species_])
        findings.note(Findings::smearing, gyration_.smearing_rate(omega, cell.gas.temperature));
      gyration_.add(cell, felt(omega, Vector3::Constant(1 / dt)), dt, terms_);
      if (exact != nullptr) add_gyration_moments(cell.conserved, dt * omega, *exact);
    }
    findings.note(Findings::courant_rate, rate);
    for (int d = 0; d < problem_.space.dimensions(); ++d) {
      if (force[d] != 0 && is_beside_mirror(slot, d, time)) findings.note(Findings::pressed_on_wall, 1);
    }
    const double least_limited = is_hybrid() && !is_quasineutral() ? stage.nearness_to_vacuum[species_] : 1;
    const auto spacing = [&](int d) { return kind_.velocity.axis(d).spacing(); };
    const Vector3 push = felt(force, Vector3(spacing(0), spacing(1), spacing(2)) / dt);
    acceleration_.add(cell, push, dt, least_limited, terms_);
    if (exact == nullptr) return;
    add_force_moments(cell.conserved, dt * force, *exact);
    if (is_quasineutral()) exact->energy += acceleration_.heat_of_thin_beam(cell, push, dt);
  }

  /// Rounding gives a field all three components. Those that f would not notice cost as much as the others.
  Vector3 felt(const Vector3& field, const Vector3& scale) const {
    if (!is_hybrid()) return field;
    return (field.array().abs() < kSweepNoise<T> * scale.array().abs()).select(0, field);
  }

  bool is_hybrid() const { return problem_.method.transport == Transport::hybrid; }
  bool is_quasineutral() const { return problem_.field.traits[FieldTraits::is_quasineutral]; }

  bool is_beside_mirror(Index slot, int d, double time) const {
    const auto on_side = [&](int side) {
      return problem_.is_beside(slot, d, side) &&
             mirrored_share(kind_.sides[d][side], problem_.partition.face_position(slot, d, side), time) == 1;
    };
    return on_side(0) || on_side(1);
  }

  const Problem& problem_;
  std::size_t species_;
  const SpeciesSetup& kind_;
  double transport_rate_;
  std::array<double, 3> courant_per_speed_{};
  std::optional<double> tied_density_;
  MeasuredTerms<T> terms_, through_side_;
  GaussianPool<T> sources_;
  std::unique_ptr<TransportTerms<T>> transport_;
  Acceleration<T> acceleration_;
  Gyration<T> gyration_;
};

}  // namespace ttkin::detail
