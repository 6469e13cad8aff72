#pragma once

#include <ttkin/solver/clock.hpp>
#include <ttkin/solver/stage_loop.hpp>
#include <ttkin/solver/step_control.hpp>
#include <ttkin/solver/warnings.hpp>

namespace ttkin::detail {

template <class T>
struct State {
  Level<T> level;
  Clock clock;
};

/// Holds a run's state, and steps it. A step writes beside the state, so one that fails leaves the state as
/// it was. Every method that is not const is collective.
template <class T>
class Engine {
 public:
  Engine(Problem problem, const MakeCollisions<T>& make_collisions, int threads)
      : problem_(std::move(problem)), stages_(problem_, make_collisions, threads), monitor_(problem_) {}

  const Problem& problem() const { return problem_; }
  int threads() const { return stages_.threads(); }
  const std::vector<Warning>& warnings() const { return monitor_.warnings(); }
  const Clock& clock() const { return state_.clock; }
  std::int64_t halo_bytes_sent() const { return stages_.halo_bytes_sent(); }

  const State<T>& state() const {
    require(!state_.level.species.empty(),
            "the simulation has no f yet; call set_maxwellian or set_distribution first");
    return state_;
  }

  /// Where the last step began, if it was shortened to meet an end time.
  const State<T>* before_shortened_step() const { return shortened_ ? &spare_ : nullptr; }

  /// Room for a new state, which adopt() then makes the present one.
  State<T>& blank_state() {
    shortened_ = false;
    spare_.level.make_room(problem_);
    spare_.clock = {};
    return spare_;
  }

  void adopt(Findings findings, bool solve_for_field, std::vector<Warning> earlier_warnings = {}) {
    spare_.level.find_field_sources(problem_);
    if (solve_for_field) stages_.field().start(spare_.level.field);
    std::swap(state_, spare_);
    for (const SpeciesSetup& kind : problem_.species) {
      for (const Primitives& gas : kind.backgrounds) findings.note_maxwellian(kind.velocity, gas);
      for (const Sides& sides : kind.sides) {
        for (const Boundary& side : sides) {
          if (emits(side)) findings.note_maxwellian(kind.velocity, side.gas());
        }
      }
    }
    monitor_.reset(std::move(earlier_warnings));
    monitor_.check(shared(findings), clock().mass_error, clock().time());
  }

  void step(double end_time) {
    Clock next = state().clock;
    const CourantRates rates = courant_rates(problem_, state_.level, clock().time());
    const double dt = choose_step(problem_.method, rates, end_time, next);
    monitor_.check_courant_number(dt * rates.total(), dt, clock().time());
    findings_ = {};
    stages_.run(state_.level, clock().time(), dt, blank_state().level,
                [this](const Failure& failure, const Findings& found) { conclude(failure, found); });
    findings_ = shared(findings_);
    next.mass_error += findings_.worst[Findings::mass_error];
    monitor_.check(findings_, next.mass_error, next.time());
    shortened_ = next.counts.by_end_time > clock().counts.by_end_time;
    spare_.clock = next;
    std::swap(state_, spare_);
  }

 private:
  /// Collects a stage's findings, and throws on all processes if a cell failed on any.
  void conclude(const Failure& failure, const Findings& found) {
    findings_.merge(found);
    problem_.processes.together([&] {
      try {
        if (failure.error) std::rethrow_exception(failure.error);
      } catch (const NumericalError& error) {
        fail<NumericalError>("the run broke down in the step from t = ", clock().time(), ", in ",
                             problem_.describe_cell(failure.index), ": ", error.what(),
                             ". Likely cause: ", monitor_.likely_cause(findings_));
      } catch (const InvalidInput& error) {
        fail<InvalidInput>("at t = ", clock().time(), " in ", problem_.describe_cell(failure.index), ": ",
                           error.what());
      } catch (const std::bad_alloc&) {
        fail<Error>("memory ran out in the step from t = ", clock().time(),
                    "; use a lower rank or rank cap, or fewer cells");
      }
    });
  }

  Findings shared(Findings findings) const {
    communicator(problem_.processes).maximum(findings.worst.data(), Findings::kinds);
    return findings;
  }

  const Problem problem_;
  StageLoop<T> stages_;
  State<T> state_, spare_;
  bool shortened_ = false;
  Monitor monitor_;
  Findings findings_;
};

}  // namespace ttkin::detail
