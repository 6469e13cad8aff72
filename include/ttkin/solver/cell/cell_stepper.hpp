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
        equations_(problem.species.size()) {
    for (std::size_t s = 0; s < equations_.size(); ++s)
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

  void advance(const StageInHand<T>& stage, Index slot) {
    for (const auto& one : species_) one->begin_cell();
    for (const StageInput& input : stage.plan.inputs) enter(stage, input, slot);
    for (std::size_t s = 0; s < species_.size(); ++s) {
      species_[s]->pose_stage(stage, slot, share_of_missing_work(stage, slot, s));
    }
    const double duration = collide(stage, slot, stage.plan.stiff_share);
    for (const auto& one : species_) one->finish(stage, slot, duration);
  }

 private:
  void enter(const StageInHand<T>& stage, const StageInput& input, Index slot) {
    const Level<T>& level = stage.level_of(input);
    if (input.relaxed_for.is_zero()) {
      for (const auto& one : species_) one->enter(level, slot);
      return;
    }
    for (const auto& one : species_) one->pose_relaxation(stage, level, slot);
    const double duration = collide(stage, slot, input.relaxed_for);
    for (const auto& one : species_) one->enter_relaxed(stage, duration);
  }

  /// Lets the models solve the equations that are posed, and returns for how long they have acted.
  double collide(const StageInHand<T>& stage, Index slot, Share share) {
    const CollisionSite site{problem_.position(slot), stage.at(stage.plan.stiff_time), share.of(stage.dt)};
    for (const auto& model : collisions_) model->exchange(site, equations_);
    for (const auto& one : species_) one->check_moments();
    for (const auto& model : collisions_) model->solve(site, equations_);
    return site.duration;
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

  const Problem& problem_;
  const FieldSolver& field_;
  CollisionModels<T> collisions_;
  std::vector<ImplicitStage<T>> equations_;
  std::vector<std::unique_ptr<SpeciesStepper<T>>> species_;
};

}  // namespace ttkin::detail
