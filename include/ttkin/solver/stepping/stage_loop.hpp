#pragma once

#include <ttkin/parallel/halo.hpp>
#include <ttkin/parallel/threads.hpp>
#include <ttkin/solver/cell/cell_stepper.hpp>
#include <ttkin/solver/cell/field_sources.hpp>
#include <ttkin/solver/stepping/contrast.hpp>

namespace ttkin::detail {

/// Makes one thread's collision models.
template <class T>
using MakeCollisions = std::function<CollisionModels<T>()>;

/// Runs any scheme's plan. A stage reads some levels and writes another, so cells are independent within it.
template <class T>
class StageLoop {
 public:
  StageLoop(const Problem& problem, const MakeCollisions<T>& make_collisions, int threads)
      : problem_(problem),
        field_(problem.field.make_solver(problem.partition, problem.field)),
        runs_(threads),
        halo_(problem.partition, velocity_sizes(problem)),
        inner_(problem.method.plan.levels() - kFirstInner),
        levels_(kFirstInner),
        findings_(problem.species.size()),
        densest_(problem.species.size()),
        contrasts_(problem.species.size()),
        nearness_(problem.species.size()) {
    for (std::size_t s = 0; s < contrasts_.size(); ++s) contrast_gauges_.emplace_back(problem, s, threads);
    for (int i = 0; i < threads; ++i) {
      steppers_.push_back(std::make_unique<CellStepper<T>>(problem, *field_, make_collisions()));
    }
    for (Level<T>& level : inner_) levels_.push_back(&level);
  }

  int threads() const { return runs_.threads(); }
  FieldSolver& field() const { return *field_; }
  std::int64_t halo_bytes_sent() const { return halo_.bytes_sent(); }

  /// Of the last run(), for each species.
  const std::vector<Findings>& findings() const { return findings_; }

  Findings merged_findings() const {
    Findings all;
    for (const Findings& of_species : findings_) all.merge(of_species);
    return all;
  }

  /// A cell's density over the largest at the start of the last run(), for the species that has the least.
  double least_share_of_densest(const Level<T>& level, Index slot) const {
    double least = 1;
    for (std::size_t s = 0; s < densest_.size(); ++s) {
      least = std::min(least, level.species[s][slot].measured.density / densest_[s]);
    }
    return least;
  }

  /// One step. Of `start`, only the halo changes, and the result's ledgers count from it. If a cell fails,
  /// all processes throw what explain(failure) throws. Collective.
  template <class Explain>
  void run(Level<T>& start, const StepInHand& step, Level<T>& result, const Explain& explain) {
    std::fill(findings_.begin(), findings_.end(), Findings{});
    result.make_room(problem_);
    find_densest(start, step, result);
    if (problem_.method.transport == Transport::hybrid) find_vacuum(start, step, result.peak_density);
    for (std::size_t s = 0; s < contrasts_.size(); ++s) contrasts_[s] = contrast_gauges_[s](start, runs_);
    levels_[kStart] = &start;
    levels_[kResult] = &result;
    for (const Stage& plan : step.scheme.stages) {
      const StageInHand<T> stage{step, plan, levels_, densest_, contrasts_, nearness_};
      Level<T>& next = stage.output();
      next.make_room(problem_);
      begin_field(stage);
      const Failure failure = advance_cells(stage);
      for (const auto& stepper : steppers_) stepper->hand_over(findings_);
      problem_.processes.together([&] {
        if (failure.error) explain(failure);
      });
      end_field(stage);
    }
    for (Findings& of_species : findings_) of_species.share(problem_.processes);
  }

  /// The mean over a side. Of the level, only the halo changes. Collective.
  double sheath_drop(Level<T>& level, int side, double time) {
    const auto train = [&](Index slot, std::size_t s) -> TensorTrain<T>& { return level.species[s][slot].f; };
    const FlushSubnormals flush;
    halo_.begin(train);
    halo_.end(train, [&](Index slot, std::size_t s) { steppers_[0]->measure(s, level.species[s][slot]); });
    return mean_beside(problem_.partition, side,
                       [&](Index slot) { return steppers_[0]->sheaths().drop(level, slot, side, time); });
  }

 private:
  static std::vector<Sizes> velocity_sizes(const Problem& problem) {
    std::vector<Sizes> sizes;
    sizes.reserve(problem.species.size());
    for (const SpeciesSetup& kind : problem.species) sizes.push_back(kind.velocity.sizes());
    return sizes;
  }

  /// In the first step, which may start from vacuum, what inflows and sources bring counts too.
  void find_densest(const Level<T>& level, const StepInHand& step, Level<T>& result) {
    problem_.processes.together([&] {
      for (std::size_t s = 0; s < densest_.size(); ++s) {
        densest_[s] = 0;
        for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
          densest_[s] = std::max(densest_[s], level.species[s][slot].measured.density);
          if (level.peak_density[s] > 0 || !problem_.method.takes_vacuum()) continue;
          densest_[s] = std::max(densest_[s],
                                 density_brought(problem_, problem_.species[s], slot, step.at(1), step.dt));
        }
      }
    });
    communicator(problem_.processes).maximum(densest_.data(), static_cast<int>(densest_.size()));
    for (std::size_t s = 0; s < densest_.size(); ++s) {
      result.peak_density[s] = std::max(level.peak_density[s], densest_[s]);
      densest_[s] = std::max(densest_[s], kLeastShareOfPeak<T> * result.peak_density[s]);
    }
  }

  void find_vacuum(const Level<T>& level, const StepInHand& step, const std::vector<double>& peaks) {
    problem_.processes.together([&] {
      for (std::size_t s = 0; s < nearness_.size(); ++s) {
        nearness_[s] = 0;
        for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
          nearness_[s] =
              std::max(nearness_[s], nearness_to_vacuum(problem_, problem_.species[s], slot, step.at(0),
                                                        level.species[s][slot].measured.density, peaks[s]));
        }
      }
    });
    communicator(problem_.processes).maximum(nearness_.data(), static_cast<int>(nearness_.size()));
  }

  void begin_field(const StageInHand<T>& stage) {
    if (!stage.plan.has_explicit_terms()) {  // collisions alone leave the field as it is
      stage.output().field = stage.level_of(stage.plan.inputs[0]).field;
      return;
    }
    field_inputs_.clear();
    for (const StageInput& input : stage.plan.inputs) {
      field_inputs_.push_back({&stage.level_of(input).field, input.weight, input.explicit_share * stage.dt,
                               (stage.plan.time - input.time) * stage.dt, stage.at(input.time)});
    }
    field_->begin_stage(field_inputs_, stage.output().field);
  }

  void end_field(const StageInHand<T>& stage) {
    // Collisions alone change the current, but not the field.
    if (!stage.plan.has_explicit_terms())
      return find_field_sources(problem_, stage.at(stage.plan.inputs[0].time), stage.output());
    const bool ends_step = stage.is_last();
    const double time = ends_step ? stage.after : stage.at(stage.plan.time);
    find_field_sources(problem_, time, stage.output());
    charge_walls(problem_, levels_[kStart]->field, stage.plan.time * stage.dt, stage.output());
    field_->end_stage(stage.output().field, time, ends_step);
  }

  /// The newest level's halo travels while the interior cells are stepped.
  Failure advance_cells(const StageInHand<T>& stage) {
    Level<T>& newest = *levels_[stage.plan.inputs[0].level];
    const auto train = [&](Index slot, std::size_t s) -> TensorTrain<T>& {
      return newest.species[s][slot].f;
    };
    const bool needs_halo = stage.plan.has_explicit_terms();
    for (const auto& stepper : steppers_) stepper->begin_stage();
    if (needs_halo) halo_.begin(train);
    const Failure inside = advance(stage, problem_.partition.interior());
    if (needs_halo) {
      const FlushSubnormals flush;  // as on the process that measured these cells first
      halo_.end(train, [&](Index slot, std::size_t s) { steppers_[0]->measure(s, newest.species[s][slot]); });
    }
    const Failure on_rim = advance(stage, problem_.partition.rim());
    return inside.index < on_rim.index ? inside : on_rim;
  }

  /// A failure's index is its slot.
  Failure advance(const StageInHand<T>& stage, const std::vector<Index>& slots) {
    Communicator& group = communicator(problem_.processes);
    Failure failure = parallel_for(runs_, static_cast<Index>(slots.size()), [&](int thread, Index i) {
      steppers_[thread]->advance(stage, slots[i]);
      if (thread == 0) group.continue_exchange();
    });
    if (failure.error) failure.index = slots[failure.index];
    return failure;
  }

  const Problem& problem_;
  std::unique_ptr<FieldSolver> field_;
  std::vector<std::unique_ptr<CellStepper<T>>> steppers_;
  Runs runs_;
  HaloExchange halo_;
  std::vector<Level<T>> inner_;
  std::vector<Level<T>*> levels_;  // by the plan's numbers
  std::vector<FieldInput> field_inputs_;
  std::vector<Findings> findings_;
  std::vector<double> densest_, contrasts_, nearness_;
  std::vector<ContrastGauge<T>> contrast_gauges_;
};

}  // namespace ttkin::detail
