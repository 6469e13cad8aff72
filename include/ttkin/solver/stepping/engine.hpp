#pragma once

#include <ttkin/solver/stepping/clock.hpp>
#include <ttkin/solver/stepping/stage_loop.hpp>
#include <ttkin/solver/stepping/step_control.hpp>
#include <ttkin/solver/watch/likely_cause.hpp>

namespace ttkin::detail {

template <class T>
struct State {
  Level<T> level;
  Clock clock;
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
        stages_(problem_, make_collisions, threads),
        control_(problem_, stages_.field(), log_, threads) {}

  const Problem& problem() const { return problem_; }
  int threads() const { return stages_.threads(); }
  const std::vector<Warning>& warnings() const { return log_.all(); }
  const Clock& clock() const { return state_.clock; }
  std::int64_t halo_bytes_sent() const { return stages_.halo_bytes_sent(); }

  FieldSolver& field() const { return stages_.field(); }

  const State<T>& state() const {
    require(!state_.level.species.empty(),
            "the simulation has no f yet; call set_maxwellian or set_distribution first");
    return state_;
  }

  /// Where the last step began, if it was shortened to meet an end time.
  const State<T>* before_shortened_step() const { return shortened_ ? &earlier_ : nullptr; }

  /// Room for a new state, which adopt() then makes the present one.
  State<T>& blank_state() {
    spare_.level.make_room(problem_);
    spare_.clock = {};
    return spare_;
  }

  /// There are findings for each species.
  void adopt(std::vector<Findings> findings, bool solve_for_field,
             std::vector<Warning> earlier_warnings = {}) {
    spare_.level.find_field_sources(problem_);
    const StartingDivergences divergences =
        solve_for_field ? stages_.field().start(spare_.level.field, spare_.clock.time())
                        : StartingDivergences{};
    std::swap(state_, spare_);
    shortened_ = false;
    log_.reset(std::move(earlier_warnings));
    for (const auto& check : kStartChecks) log_.run(check, divergences, 0);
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
    check_species(findings, clock());
  }

  /// A step that fails is taken again: first by the positive plan, if there is one, and then shorter, if it
  /// is automatic. So is an automatic one that proves too long.
  void step(double end_time) {
    const Method& method = problem_.method;
    StepChoice choice = control_.choose(state().level, clock().time(), end_time - clock().time());
    const StagePlan* plan = &method.plan;
    for (int retaken = 0;; ++retaken) {
      Clock next = clock();
      const double dt = next.advance(choice, end_time);
      const bool may_shorten = control_.is_automatic() && retaken < kMostRetakes;
      const bool has_other_plan = method.positive_plan && plan == &method.plan;
      if (!attempt(*plan, dt, may_shorten || has_other_plan)) {
        if (has_other_plan) {
          plan = &*method.positive_plan;
        } else {
          choice = {dt / 2, &StepCounts::by_retaking};
        }
        continue;
      }
      const double shorter =
          control_.replacement(dt, dt * stages_.merged_findings().worst[Findings::courant_rate]);
      if (shorter == 0 || !may_shorten) {
        next.counts.retaken += retaken;
        return accept(next, dt);
      }
      choice = {shorter, &StepCounts::by_retaking};
    }
  }

 private:
  /// Six halvings. A step that fails at a 64th of its length has another cause.
  static constexpr int kMostRetakes = 6;

  /// False if a cell broke down, and that may be.
  bool attempt(const StagePlan& plan, double dt, bool may_fail) try {
    stages_.run(state_.level, {clock().time(), dt, clock().counts.total(), plan}, blank_state().level,
                [this](const Failure& failure) { explain(failure); });
    return true;
  } catch (const NumericalError&) {
    if (!may_fail) throw;
    return false;
  }

  void accept(Clock next, double dt) {
    next.mass_error += stages_.merged_findings().worst[Findings::mass_error];
    const double courant_number = dt * stages_.merged_findings().worst[Findings::courant_rate];
    if (!control_.is_automatic() || control_.replacement(dt, courant_number) > 0) {
      const StepEvidence taken{problem_.method, clock().time(), dt,
                               stages_.merged_findings().worst[Findings::courant_rate]};
      for (const auto& check : kStepChecks) log_.run(check, taken, taken.time);
    }
    check_species(stages_.findings(), next);
    shortened_ = next.counts.by_end_time > clock().counts.by_end_time;
    spare_.clock = next;
    std::swap(state_, spare_);
    if (shortened_) std::swap(spare_, earlier_);
  }

  void check_species(const std::vector<Findings>& findings, const Clock& now) {
    for (std::size_t s = 0; s < findings.size(); ++s) {
      const SpeciesEvidence seen{problem_, problem_.species[s], findings[s], now.time(), now.mass_error};
      for (const auto& check : kSpeciesChecks) log_.run(check, seen, seen.time, seen.kind.label);
    }
  }

  /// Rethrows a cell's failure with its time, place and likely cause.
  [[noreturn]] void explain(const Failure& failure) const {
    const auto broke_down = [&](const NumericalError& error, bool negative) {
      return text("the run broke down in the step from t = ", clock().time(), ", in ",
                  problem_.describe_cell(failure.index), ": ", error.what(), ". Likely cause: ",
                  likely_cause(problem_, log_, stages_.merged_findings(), negative,
                               stages_.least_share_of_densest(state_.level, failure.index)));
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

  const Problem problem_;
  StageLoop<T> stages_;
  WarningLog log_;
  StepControl<T> control_;
  State<T> state_, spare_;
  State<T> earlier_;  // takes memory only once a run goes on after a shortened step
  bool shortened_ = false;
};

}  // namespace ttkin::detail
