#pragma once

#include <ttkin/collisions/implicit_stage.hpp>
#include <ttkin/solver/cell/cell_finisher.hpp>
#include <ttkin/solver/cell/right_hand_side.hpp>
#include <ttkin/solver/watch/rank_watch.hpp>

namespace ttkin::detail {

/// One species' part in a cell's stage. It poses the equation that the collision models solve, and finishes
/// the cell from their answer.
template <class T>
class SpeciesStepper {
 public:
  SpeciesStepper(const Problem& problem, std::size_t species, ImplicitStage<T>& equation)
      : problem_(problem),
        species_(species),
        kind_(problem.species[species]),
        equation_(equation),
        k_(problem, species),
        finisher_(problem, kind_),
        watch_(problem, kind_) {}

  void begin_stage() { k_.begin_stage(); }
  void begin_cell() { entering_.clear(); }
  void measure(Cell<T>& cell) { finisher_.measure(cell); }
  Findings take_findings() { return std::exchange(findings_, {}); }

  /// The next input enters as it is.
  void enter(const Level<T>& level, Index slot) { entering_.push_back(&level.species[species_][slot]); }

  /// The next input is to be relaxed first. It is not restored: the stage's own restoration covers it.
  void pose_relaxation(const StageInHand<T>& stage, const Level<T>& level, Index slot) {
    const Cell<T>& cell = level.species[species_][slot];
    pose(stage, slot, cell.f, nullptr, cell.conserved, relaxed_.f);
  }

  void enter_relaxed(const StageInHand<T>& stage, double duration) {
    equation_.conclude();
    note_collisions(stage, duration);
    relaxed_.conserved = equation_.moments;
    entering_.push_back(&relaxed_);
  }

  /// Once all inputs have entered. `work` is added to the energy.
  void pose_stage(const StageInHand<T>& stage, Index slot, double work, const SheathDrops& drops) {
    TensorTrain<T>& result = stage.output().species[species_][slot].f;
    const Cell<T>& newest = *entering_[0];
    if (!stage.plan.has_explicit_terms()) k_.open_ledger(stage, slot);
    if (!stage.plan.has_explicit_terms())
      return pose(stage, slot, newest.f, nullptr, newest.conserved, result);
    Moments moments = k_.assemble(stage, slot, entering_, drops, findings_);
    moments.energy += work;
    pose(stage, slot, newest.f, &k_.terms(), moments, result);
    if (watch_.is_due(stage) && watch_.samples(slot)) equation_.ask_for_loss();
  }

  /// Once the species have exchanged their moments, which may mend a temperature that was posed below zero.
  void check_moments() {
    const Primitives gas = equation_.moments.primitives();
    if (fill_ >= Fill::sparse) require_sound_gas(gas, kind_, "the moment update");
    if (fill_ == Fill::thin) equation_.has_gas = is_physical(gas);
  }

  void finish(const StageInHand<T>& stage, Index slot, double duration) {
    Cell<T>& cell = stage.output().species[species_][slot];
    if (fill_ != Fill::empty) {
      equation_.conclude();
      if (equation_.has_held_ranks() && has_lost_much(stage, cell.f)) equation_.review_ranks();
      if (stage.scheme.keeps_departure) refine(cell.f);
    }
    note_collisions(stage, duration);
    stage.output().energies[species_][slot].outside_work += equation_.report.outside_work;
    cell.idle_axis = idle_axis(stage);
    const double mass_error = finisher_.finish(equation_.moments, fill_, cell, findings_);
    if (fill_ == Fill::thin || stage.scheme.has_long_steps)
      stage.output().energies[species_][slot].given_up += equation_.moments.energy - cell.conserved.energy;
    if (fill_ < Fill::sparse) return;
    if (!equation_.report.equilibrium && (problem_.is_accelerated(kind_) || problem_.is_magnetised(kind_))) {
      const Vector3 variances =
          kind_.grid_fits_each_axis ? finisher_.variances(cell) : Vector3::Constant(cell.gas.temperature);
      findings_.note_driven_gas(kind_.velocity, cell.gas.velocity, variances.cwiseMax(0).cwiseSqrt(),
                                [&] { return finisher_.edge_height(cell); });
    }
    findings_.note(Findings::mass_error, weight_of_mass_error(stage) * mass_error);
    if (watch_.is_due(stage)) watch_.note(stage, species_, slot, equation_.report, findings_);
  }

 private:
  /// A stiffer equation is scaled down to this τ, which changes the viscosity by about 1/(2τ) of itself.
  static constexpr double kMostTau = std::is_same_v<T, float> ? 1e2 : 1e5;
  /// From this ηΔt on, a scheme that does not keep the departure from equilibrium misses the viscosity by 5%.
  static constexpr double kLongStep = 0.9;
  static constexpr int kStepsToReview = 4;
  static constexpr double kFaintestHeld = std::min(1e5 * kFinestCut<T>, 1e-2);

  void pose(const StageInHand<T>& stage, Index slot, const TensorTrain<T>& train, TermList<T>* terms,
            const Moments& moments, TensorTrain<T>& result) {
    const Method& method = problem_.method;
    fill_ = method.takes_vacuum()
                ? fill_of<T>(moments.density, stage.levels[kStart]->species[species_][slot].conserved.density,
                             stage.densest[species_], stage.scheme.is_convex())
                : Fill::full;
    if (fill_ >= Fill::sparse && !(moments.density > 0))
      require_sound_gas(moments.primitives(), kind_, "the moment update");
    equation_.has_gas = fill_ != Fill::empty;
    equation_.needs_gas = fill_ >= Fill::sparse;
    equation_.signal = Signal::of_contrast<T>(stage.contrasts[species_]);
    equation_.signal.departure_tolerance = kind_.departure_tolerance;
    equation_.holds_ranks = may_hold_ranks(stage);
    const bool is_limited = stage.scheme.keeps_departure && method.restores;
    equation_.limit_tau(is_limited ? kMostTau : std::numeric_limits<double>::infinity(), kind_.velocity);
    equation_.pose(train, terms, moments, {stage.plan.implicit, kind_.rank_tolerance, kind_.rank}, result);
  }

  /// To choose ranks costs more than the stage itself, and they change slowly. A spare direction covers the
  /// time in between, but not for a wave so faint that the spare one is lost in rounding.
  bool may_hold_ranks(const StageInHand<T>& stage) const {
    if (kind_.rank_tolerance == 0 || !stage.scheme.has_long_steps || fill_ != Fill::full || stage.step == 0 ||
        stage.contrasts[species_] < kFaintestHeld)
      return false;
    const bool is_due = stage.step < kStepsToReview || stage.step % kStepsToReview == 0;
    return !(is_due && stage.is_last());
  }

  /// What comes suddenly, such as a front or a pulse, shows in the mass that a projection has lost.
  bool has_lost_much(const StageInHand<T>& stage, const TensorTrain<T>& f) {
    return weight_of_mass_error(stage) * std::abs(finisher_.mass_error(f, equation_.moments)) >
           equation_.signal.template loosest<T>(kind_.rank_tolerance);
  }

  /// The one velocity axis that nothing has acted on, if there is just one. To heat it in restoration, by
  /// another amount in each cell, would only raise the ranks.
  std::optional<int> idle_axis(const StageInHand<T>& stage) {
    if (!stage.scheme.has_long_steps || problem_.method.has_collisions) return {};
    std::array<bool, 3> is_idle{true, true, true};
    for (Index i = 0; i < k_.terms().size(); ++i)
      is_idle[k_.terms()[i].axis] = is_idle[k_.terms()[i].other_axis] = false;
    return is_idle[1] == is_idle[2] ? std::nullopt : std::optional(is_idle[1] ? 1 : 2);
  }

  /// A stiff solve errs by τ times the distance of the new Maxwellian from the old bases, which is large at a
  /// shock. The error shows in the mass, and after restoration it is the relative error of the viscosity.
  void refine(const TensorTrain<T>& f) {
    for (int again = 0; again < 2 && equation_.was_stiff(); ++again) {
      if (std::abs(finisher_.mass_error(f, equation_.moments)) < 1e-3) return;
      equation_.solve_again();
    }
  }

  /// The error of a stiff solve only scales a small departure from equilibrium, and that of a sparse cell is
  /// its neighbours'.
  double weight_of_mass_error(const StageInHand<T>& stage) const {
    double weight = 1;
    if (stage.scheme.keeps_departure && problem_.method.restores)
      weight /= 1 + std::min(equation_.report.tau, 100.0);
    if (fill_ == Fill::sparse) weight *= equation_.moments.density / (kSparse * stage.densest[species_]);
    return weight;
  }

  void note_collisions(const StageInHand<T>& stage, double duration) {
    if (fill_ < Fill::sparse) return;
    const auto& report = equation_.report;
    if (report.equilibrium) {
      findings_.note_maxwellian(kind_.velocity, *report.equilibrium);
      if (report.tau * stage.dt >= kLongStep * duration) {
        findings_.note(Findings::unresolved_viscosity,
                       report.equilibrium->temperature * duration / (2 * report.tau));
      }
    }
    findings_.note(Findings::stiffness, report.tau);
    findings_.note(Findings::collision_rate, report.tau / duration);
    if (fill_ == Fill::full && report.equilibrium)
      findings_.note(Findings::inverse_free_path,
                     report.tau / duration / std::sqrt(report.equilibrium->temperature));
    findings_.note(Findings::rank_capped, report.rank_capped ? 1 : 0);
  }

  const Problem& problem_;
  std::size_t species_;
  const SpeciesSetup& kind_;
  ImplicitStage<T>& equation_;
  RightHandSide<T> k_;
  CellFinisher<T> finisher_;
  RankWatch<T> watch_;
  Findings findings_;
  Fill fill_ = Fill::full;
  std::vector<const Cell<T>*> entering_;  // for each input of the stage
  Cell<T> relaxed_;                       // a stage has one such input at most
};

}  // namespace ttkin::detail
