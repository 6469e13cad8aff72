#pragma once

#include <ttkin/solver/stepping/collision_schedule.hpp>
#include <ttkin/solver/stepping/energy_return.hpp>
#include <ttkin/solver/stepping/future_drives.hpp>
#include <ttkin/solver/stepping/stage_loop.hpp>
#include <ttkin/solver/stepping/step_control.hpp>
#include <ttkin/solver/watch/likely_cause.hpp>
#include <ttkin/solver/watch/steady_watch.hpp>
#include <ttkin/solver/watch/watch.hpp>

namespace ttkin::detail {

template <class T>
struct State {
  Level<T> level;
  Clock clock;
  Records records;
};

/// Where a new state's field comes from.
enum class FirstField {
  solved,     ///< from the charge and the starting fields
  as_stored,  ///< it is that of this very run
  carried     ///< it is another run's
};

/// Holds a run's state, and steps it. A new state is written beside the present one, so whatever fails leaves
/// the run as it was. Every method that is not const is collective.
template <class T>
class Engine {
 public:
  /// The problem is made in place, which spares the compiler a move of all its parts.
  template <class MakeProblem>
  Engine(const MakeProblem& make_problem, const MakeCollisions<T>& make_collisions, int threads)
      : problem_(make_problem()),
        make_collisions_(make_collisions),
        books_(problem_),
        return_(problem_, threads),
        steady_(problem_, history_),
        future_(problem_, threads) {
    equip(threads);
  }

  /// For a state that is about to be adopted.
  void change_scheme(Scheme scheme) {
    problem_.description.scheme = scheme;
    problem_.method.set_scheme(scheme);
    tell_field(problem_.space, problem_.species, problem_.method, problem_.field);
    equip(threads());
  }

  const Problem& problem() const { return problem_; }
  int threads() const { return stages_->threads(); }
  const std::vector<Warning>& warnings() const { return log_.all(); }
  /// Of the last step, for each species.
  const std::vector<Findings>& findings() const { return stages_->findings(); }
  const Clock& clock() const { return state_.clock; }
  std::int64_t halo_bytes_sent() const { return stages_->halo_bytes_sent(); }

  FieldSolver& field() const { return stages_->field(); }

  /// A new state has none.
  SteadyHistory& steady_history() { return history_; }
  const SteadyHistory& steady_history() const { return history_; }

  const State<T>& state() const {
    require(!state_.level.species.empty(),
            "the simulation has no f yet; call set_maxwellian or set_distribution first");
    return state_;
  }

  /// The last state that a later end time would have led to as well, unless that is the present one.
  const State<T>* before_shortened_step() const { return shortened_ ? &earlier_ : nullptr; }

  /// Room for a new state, which adopt() then makes the present one.
  State<T>& blank_state() {
    spare_.level.make_room(problem_);
    spare_.clock = {};
    spare_.records.set_zero(problem_.species.size(), problem_.prescribed().size());
    return spare_;
  }

  /// There are findings for each species.
  void adopt(std::vector<Findings> findings, FirstField origin, std::vector<Warning> earlier_warnings = {}) {
    const double time = first_time(spare_.clock);
    find_field_sources(problem_, time, spare_.level);
    spare_.level.field.charging_time = 0;
    StartingFaults faults;
    if (origin == FirstField::solved) faults = field().start(spare_.level.field, time);
    if (origin == FirstField::as_stored) field().resume(spare_.level.field, time);
    if (origin == FirstField::carried) field().carry_over(spare_.level.field, time);
    std::swap(state_, spare_);
    shortened_ = false;
    history_ = {};
    log_.reset(std::move(earlier_warnings));
    check_start(faults);
    findings.resize(problem_.species.size());
    for (std::size_t s = 0; s < findings.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      for (const Primitives& gas : kind.backgrounds) findings[s].note_maxwellian(kind.velocity, gas);
      for (const Sides& sides : kind.sides) {
        for (const Boundary& side : sides) {
          if (emits(side) && !side.variation()) findings[s].note_maxwellian(kind.velocity, side.gas());
        }
      }
      findings[s].share(problem_.processes);
    }
    watch_->check_species(findings, clock(), state_.records, false);
  }

  /// A step that fails is taken again: first by the positive plan, if there is one, and then shorter, if it
  /// is automatic. So is an automatic one that proves too long.
  void step(double end_time) {
    const Method& method = problem_.method;
    const Horizon horizon(clock().time(), end_time, method.step_ends);
    StepChoice choice = control_->choose(state().level, horizon);
    const StagePlan* plan = &method.plan;
    for (int retaken = 0;; ++retaken) {
      Clock next = clock();
      next.advance(choice, horizon);
      next.counts.retaken += retaken;
      StepInHand step{horizon.span(choice.dt), clock().counts.total(), *plan};
      step.after = first_time(next);
      const CollisionTurn turn =
          CollisionTurn::of(method, control_->frequency(), step.step, step.dt, horizon, state_.records);
      step.coulomb_share = turn.share;
      step.ends_with_kick = turn.is_kick;
      step.inverse_free_path = inverse_free_path(step);
      const bool may_shorten = control_->is_automatic() && retaken < kMostRetakes;
      const bool has_other_plan = method.positive_plan && plan == &method.plan;
      double shorter = step.dt / 2;
      if (attempt(step, may_shorten || has_other_plan)) {
        shorter = control_->replacement(step.dt, step.dt * courant_rate());
        if (shorter == 0 || !may_shorten) {
          spare_.clock = next;
          return accept(step, turn, end_time);
        }
      } else if (has_other_plan) {
        plan = &*method.positive_plan;
        continue;
      }
      choice = {shorter, &StepCounts::by_retaking};
      control_->follow_drives(state_.level, horizon, choice);
    }
  }

  /// The estimate gets a margin, since samples may miss the crests of an oscillation.
  bool check_steady(double tolerance, double end_time) {
    return 1.5 * steady_.distance(state().level, clock().counts.total()) < tolerance &&
           future_.stay(state_.level, clock().time(), end_time, tolerance);
  }

  /// Side 2·axis is the lower one, and the next the upper.
  double side_potential(int side) {
    const FieldState& field = state().level.field;
    if (problem_.has_sheath(side)) return -stages_->sheath_drop(state_.level, side, clock().time());
    return mean_beside(problem_.partition, side, [&](Index slot) {
      return potential_on_side(problem_, field, slot, side, first_time(clock()));
    });
  }

  void check_start(const StartingFaults& faults) {
    for (const auto& check : kStartChecks) log_.run(check, faults, clock().time());
  }

 private:
  /// Six halvings. A step that fails at a 64th of its length has another cause.
  static constexpr int kMostRetakes = 6;

  void equip(int threads) {
    stages_ = std::make_unique<StageLoop<T>>(problem_, make_collisions_, threads);
    control_ = std::make_unique<StepControl<T>>(problem_, field(), log_, threads);
    watch_ = std::make_unique<Watch<T>>(problem_, field(), books_, log_);
  }

  double first_time(const Clock& now) const {
    return Horizon(now.time(), now.time(), problem_.method.step_ends).first_time();
  }

  double courant_rate() const { return stages_->merged_findings().worst[Findings::courant_rate]; }

  /// The hybrid transport needs it. Before the first step, a trial of its first stage finds it.
  double inverse_free_path(const StepInHand& step) {
    if (step.step > 0 || problem_.method.transport != Transport::hybrid || !problem_.method.has_collisions)
      return state_.records.of_run[Records::inverse_free_path];
    StagePlan trial = step.scheme;
    trial.stages.resize(1);
    trial.stages[0].output = kResult;
    constexpr double fluid = std::numeric_limits<double>::max();
    return attempt({step, 0, trial, 1, false, fluid}, true)
               ? stages_->merged_findings().worst[Findings::inverse_free_path]
               : fluid;
  }

  /// False if a cell broke down, and that may be.
  bool attempt(const StepInHand& step, bool may_fail) try {
    Level<T>& result = blank_state().level;
    stages_->run(state_.level, step, result, [this](const Failure& failure) { explain(failure); });
    spare_.records = state_.records;
    const double defect = books_.enter(state_.level, result, step, spare_.records);
    const double of_light = field().close_light_books(state_.level.field, result.field);
    const double returned =
        problem_.method.restores && field().owes_energy()
            ? return_.take(defect - of_light + books_.given_up_by_neutrals(result), result)
            : 0;
    spare_.records.of_run[Records::energy_defect] += defect - returned;
    spare_.records.of_run[Records::light_defect] += of_light;
    spare_.records.of_run[Records::energy_returned] += returned;
    result.add_earlier_ledgers(state_.level);
    return true;
  } catch (const NumericalError&) {
    if (!may_fail) throw;
    return false;
  }

  void accept(const StepInHand& step, const CollisionTurn& turn, double end_time) {
    Clock& next = spare_.clock;
    spare_.records.of_run[Records::collision_lead] = turn.lead;
    if (turn.share > 0 && problem_.method.collision_interval > 0)
      spare_.records.of_run[Records::collision_rate] =
          stages_->merged_findings().worst[Findings::collision_rate];
    spare_.records.of_run[Records::inverse_free_path] =
        stages_->merged_findings().worst[Findings::inverse_free_path];
    next.mass_error += stages_->merged_findings().worst[Findings::mass_error];
    if (!control_->is_automatic() || control_->replacement(step.dt, step.dt * courant_rate()) > 0) {
      const StepEvidence taken{problem_.method, step.time, step.dt, courant_rate()};
      for (const auto& check : kStepChecks) log_.run(check, taken, taken.time);
    }
    for (std::size_t s = 0; s < problem_.species.size() && &step.scheme != &problem_.method.plan; ++s) {
      // Backward Euler misses a rate by τ/2, until the step is so long that the rate no longer matters.
      const double tau = step.dt * stages_->findings()[s].worst[Findings::collision_rate];
      spare_.records.of_species[s][Records::blurred_time] += step.dt * tau / (2 * (1 + tau * tau));
    }
    watch_->check_run(spare_.level, next, spare_.records);
    watch_->check_species(stages_->findings(), next, spare_.records, next.has_reached(end_time));
    const bool felt_it_before = shortened_ && end_time == felt_end_;
    shortened_ = felt_it_before || turn.feels_end || next.counts.by_end_time > clock().counts.by_end_time;
    felt_end_ = end_time;
    std::swap(state_, spare_);
    if (shortened_ && !felt_it_before) std::swap(spare_, earlier_);
  }

  /// Rethrows a cell's failure with its time, place and likely cause.
  [[noreturn]] void explain(const Failure& failure) const {
    const auto broke_down = [&](const NumericalError& error, bool negative) {
      return text("the run broke down in the step from t = ", clock().time(), ", in ",
                  problem_.describe_cell(failure.index), ": ", error.what(), ". Likely cause: ",
                  likely_cause(problem_, log_, stages_->merged_findings(), negative,
                               stages_->least_share_of_densest(state_.level, failure.index)));
    };
    try {
      std::rethrow_exception(failure.error);
    } catch (const NegativeDistribution& error) {
      throw NumericalError(broke_down(error, true));
    } catch (const NumericalError& error) {
      throw NumericalError(broke_down(error, false));
    } catch (const InvalidInput& error) {
      fail<InvalidInput>("at t = ", clock().time(), " in ", problem_.describe_cell(failure.index), ": ",
                         error.what());
    } catch (const std::bad_alloc&) {
      fail<Error>("memory ran out in the step from t = ", clock().time(),
                  "; use a lower rank or rank cap, or fewer cells");
    }
  }

  Problem problem_;
  MakeCollisions<T> make_collisions_;
  WarningLog log_;
  EnergyBooks<T> books_;
  EnergyReturn<T> return_;
  SteadyHistory history_;
  SteadyWatch<T> steady_;
  FutureDrives<T> future_;
  std::unique_ptr<StageLoop<T>> stages_;
  std::unique_ptr<StepControl<T>> control_;
  std::unique_ptr<Watch<T>> watch_;
  State<T> state_, spare_;
  State<T> earlier_;  // takes memory only once a run goes on after a shortened step
  bool shortened_ = false;
  double felt_end_ = 0;
};

}  // namespace ttkin::detail
