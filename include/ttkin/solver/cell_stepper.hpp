#pragma once

#include <ttkin/collisions/model.hpp>
#include <ttkin/solver/cell_finisher.hpp>
#include <ttkin/solver/rank_watch.hpp>
#include <ttkin/solver/right_hand_side.hpp>

namespace ttkin::detail {

/// Takes all species of one cell through a stage: terms and moments, collisions, restoration, checks. Each
/// thread has its own.
template <class T>
class CellStepper {
 public:
  CellStepper(const Problem& problem, const FieldSolver& field, CollisionModels<T> collisions)
      : problem_(problem),
        field_(field),
        collisions_(std::move(collisions)),
        implicit_(problem.species.size()),
        watch_(problem) {
    species_.reserve(problem.species.size());
    for (std::size_t s = 0; s < problem.species.size(); ++s) species_.emplace_back(problem, s);
  }

  void begin_stage() {
    for (Workspace& work : species_) work.k.begin_stage();
  }

  /// Merges what each species has seen since the last time.
  void hand_over(std::vector<Findings>& findings) {
    for (std::size_t s = 0; s < species_.size(); ++s)
      findings[s].merge(std::exchange(species_[s].findings, {}));
  }

  void advance(const StageInHand<T>& stage, Index slot) {
    Level<T>& next = stage.output();
    const bool watches = watch_.is_due(stage);
    find_entering_cells(stage, slot);
    for (std::size_t s = 0; s < species_.size(); ++s) {
      Workspace& work = species_[s];
      const Cell<T>& newest = *work.entering[0];
      if (stage.plan.has_explicit_terms()) {
        Moments moments = work.k.assemble(stage, slot, work.entering, work.findings);
        moments.energy += share_of_missing_work(stage, slot, s);
        pose(stage, s, newest.f, &work.k.terms(), moments, next.species[s][slot].f);
        if (watches && watch_.samples(slot)) implicit_[s].ask_for_loss();
      } else {
        pose(stage, s, newest.f, nullptr, newest.conserved, next.species[s][slot].f);
      }
    }
    collide(stage, slot, stage.plan.stiff_share);
    for (std::size_t s = 0; s < species_.size(); ++s) {
      Workspace& work = species_[s];
      work.finisher.finish(implicit_[s].moments, next.species[s][slot], work.findings);
      if (watches) watch_.note(stage, s, slot, implicit_[s].report.loss, work.findings);
    }
  }

 private:
  struct Workspace {
    Workspace(const Problem& problem, std::size_t s)
        : k(problem, s), finisher(problem.species[s].velocity, problem.method) {}

    RightHandSide<T> k;
    CellFinisher<T> finisher;
    Findings findings;
    std::vector<const Cell<T>*> entering;  // for each input of the stage
    Cell<T> relaxed;                       // a stage has one such input at most
  };

  /// An input that enters relaxed is not restored: the stage's own restoration covers it.
  void find_entering_cells(const StageInHand<T>& stage, Index slot) {
    for (Workspace& work : species_) work.entering.clear();
    for (const StageInput& input : stage.plan.inputs) {
      const bool relaxes = !input.relaxed_for.is_zero();
      for (std::size_t s = 0; s < species_.size(); ++s) {
        Workspace& work = species_[s];
        const Cell<T>& cell = stage.level_of(input).species[s][slot];
        work.entering.push_back(relaxes ? &work.relaxed : &cell);
        if (relaxes) pose(stage, s, cell.f, nullptr, cell.conserved, work.relaxed.f);
      }
      if (!relaxes) continue;
      collide(stage, slot, input.relaxed_for);
      for (std::size_t s = 0; s < species_.size(); ++s) species_[s].relaxed.conserved = implicit_[s].moments;
    }
  }

  /// Per unit of mass. Species share it as they share the square of the plasma frequency.
  double share_of_missing_work(const StageInHand<T>& stage, Index slot, std::size_t s) const {
    const double missing = problem_.method.restores ? field_.missing_work(slot) : 0;
    if (missing == 0) return 0;
    const Level<T>& newest = stage.level_of(stage.plan.inputs[0]);
    const auto response = [&](std::size_t r) {
      const SpeciesSetup& kind = problem_.species[r];
      return kind.charge * kind.charge / kind.mass * newest.species[r][slot].measured.density;
    };
    double total = 0;
    for (std::size_t r = 0; r < species_.size(); ++r) total += response(r);
    return total > 0 ? missing * (response(s) / total) / problem_.species[s].mass : 0;
  }

  void pose(const StageInHand<T>& stage, std::size_t s, const TensorTrain<T>& train, const TermList<T>* terms,
            const Moments& moments, TensorTrain<T>& result) {
    require_sound_gas(moments.primitives(), "the moment update");
    implicit_[s].moments = moments;
    implicit_[s].pose(train, terms,
                      {stage.plan.implicit, problem_.method.rank_tolerance, problem_.species[s].rank},
                      result);
  }

  /// Solves the stages that are posed.
  void collide(const StageInHand<T>& stage, Index slot, Share duration) {
    const CollisionSite site{problem_.position(slot), stage.time + stage.plan.stiff_time * stage.dt,
                             duration.of(stage.dt)};
    for (const auto& model : collisions_) model->solve(site, implicit_);
    for (std::size_t s = 0; s < species_.size(); ++s) {
      implicit_[s].conclude();
      const auto& report = implicit_[s].report;
      const SpeciesSetup& kind = problem_.species[s];
      Findings& findings = species_[s].findings;
      if (report.equilibrium) {
        findings.note_maxwellian(kind.velocity, *report.equilibrium);
      } else if (problem_.is_accelerated(kind)) {
        findings.note_driven_gas(kind.velocity, implicit_[s].moments.primitives());
      }
      findings.note(Findings::stiffness, report.tau);
      findings.note(Findings::rank_capped, report.rank_capped ? 1 : 0);
    }
  }

  const Problem& problem_;
  const FieldSolver& field_;
  CollisionModels<T> collisions_;
  std::vector<Workspace> species_;
  std::vector<ImplicitStage<T>> implicit_;
  RankWatch<T> watch_;
};

}  // namespace ttkin::detail
