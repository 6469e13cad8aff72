#pragma once

#include <ttkin/collisions/model.hpp>
#include <ttkin/solver/cell/species_stepper.hpp>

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
        equations_(problem.species.size() + problem.prescribed().size()),
        sheaths_(problem) {
    for (std::size_t s = 0; s < problem.species.size(); ++s)
      species_.push_back(std::make_unique<SpeciesStepper<T>>(problem, s, equations_[s]));
  }

  void begin_stage() {
    for (const auto& one : species_) one->begin_stage();
  }

  /// Merges what each species has seen since the last time.
  void hand_over(std::vector<Findings>& findings) {
    for (std::size_t s = 0; s < species_.size(); ++s) findings[s].merge(species_[s]->take_findings());
  }

  /// For a cell that another process has stepped.
  void measure(std::size_t s, Cell<T>& cell) { species_[s]->measure(cell); }

  SheathFinder<T>& sheaths() { return sheaths_; }

  void advance(const StageInHand<T>& stage, Index slot) {
    for (const auto& one : species_) one->begin_cell();
    for (std::vector<Moments>& taken : stage.output().taken_up) taken[slot] = {};
    for (const StageInput& input : stage.plan.inputs) enter(stage, input, slot);
    const SheathDrops& drops = sheaths_.drops(stage, slot);
    for (std::size_t s = 0; s < species_.size(); ++s) {
      species_[s]->pose_stage(stage, slot, share_of_missing_work(stage, slot, s), drops);
    }
    const double duration = collide(stage, slot, stage.plan.stiff_share, 1);
    for (const auto& one : species_) one->finish(stage, slot, duration);
  }

 private:
  void enter(const StageInHand<T>& stage, const StageInput& input, Index slot) {
    const Level<T>& level = stage.level_of(input);
    for (std::size_t b = 0; b < level.taken_up.size() && input.level != kStart; ++b)
      stage.output().taken_up[b][slot] += input.weight * level.taken_up[b][slot];
    if (input.relaxed_for.is_zero()) {
      for (const auto& one : species_) one->enter(level, slot);
      return;
    }
    for (const auto& one : species_) one->pose_relaxation(stage, level, slot);
    const double duration = collide(stage, slot, input.relaxed_for, input.weight);
    for (const auto& one : species_) one->enter_relaxed(stage, duration);
  }

  /// Lets the models solve the equations that are posed, and returns for how long they have acted. Their
  /// result enters the stage with this weight.
  double collide(const StageInHand<T>& stage, Index slot, Share share, double weight) {
    CollisionSite site{problem_.position(slot), stage.at(stage.plan.stiff_time), share.of(stage.dt),
                       stage.coulomb_share, stage.ends_with_kick};
    if (site.is_kick) site.coulomb_share *= stage.is_last() ? stage.dt / site.duration : 0;
    const std::vector<PrescribedSpecies>& partners = problem_.prescribed();
    for (std::size_t b = 0; b < partners.size() && !collisions_.empty(); ++b)
      equations_[species_.size() + b].hold(
          partners[b].is_boltzmann ? Primitives{0} : partners[b].gas(site.position, site.time));
    for (const auto& model : collisions_) model->exchange(site, equations_);
    for (const auto& one : species_) one->check_moments();
    for (const auto& model : collisions_) model->solve(site, equations_);
    for (std::size_t b = 0; b < partners.size(); ++b)
      stage.output().taken_up[b][slot] += weight * equations_[species_.size() + b].taken_up;
    return site.duration;
  }

  /// By the field that they alone feel.
  double work_on_ions(const StageInHand<T>& stage, Index slot) const {
    double work = 0;
    for (const StageInput& input : stage.plan.inputs) {
      const Level<T>& level = stage.level_of(input);
      for (std::size_t s = 0; s < species_.size() && !level.field.push_on_ions.empty(); ++s) {
        work += input.explicit_share * stage.dt * std::max(problem_.species[s].charge, 0.0) *
                level.field.push_on_ions[slot].dot(level.species[s][slot].conserved.momentum);
      }
    }
    return work;
  }

  /// Per unit of mass. Species share it as they share the square of the plasma frequency. The negative ones
  /// also pay for the work on the ions, as they would for any drop that speeds those up.
  double share_of_missing_work(const StageInHand<T>& stage, Index slot, std::size_t s) const {
    if (!problem_.method.restores) return 0;
    const Level<T>& newest = stage.level_of(stage.plan.inputs[0]);
    const auto share_of = [&](double work, bool is_for_negative) {
      const auto response = [&](std::size_t r) {
        const SpeciesSetup& kind = problem_.species[r];
        return is_for_negative && kind.charge > 0
                   ? 0
                   : kind.charge * kind.charge / kind.mass * newest.species[r][slot].measured.density;
      };
      double total = 0;
      for (std::size_t r = 0; r < species_.size() && work != 0; ++r) total += response(r);
      return total > 0 ? work * (response(s) / total) / problem_.species[s].mass : 0;
    };
    const bool pays = problem_.species[s].charge < 0 && !problem_.field.has_boltzmann_species();
    return share_of(field_.missing_work(slot), false) -
           (pays ? share_of(work_on_ions(stage, slot), true) : 0);
  }

  const Problem& problem_;
  const FieldSolver& field_;
  CollisionModels<T> collisions_;
  std::vector<ImplicitStage<T>> equations_;
  SheathFinder<T> sheaths_;
  std::vector<std::unique_ptr<SpeciesStepper<T>>> species_;
};

}  // namespace ttkin::detail
