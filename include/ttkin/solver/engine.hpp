#pragma once

#include <ttkin/solver/cell_stepper.hpp>
#include <ttkin/solver/clock.hpp>
#include <ttkin/solver/halo.hpp>
#include <ttkin/solver/threads.hpp>
#include <ttkin/solver/warnings.hpp>
#include <ttkin/space/poisson.hpp>

namespace ttkin::detail {

template <class T>
struct State {
  Level<T> cells;
  Clock clock;
};

/// The time schemes. Each stage reads one level and writes another, so cells are independent within it, and
/// a step that fails leaves the state as it was. Every method that is not const is collective.
template <class T>
class Engine {
 public:
  Engine(Problem problem, int threads)
      : problem_(std::move(problem)),
        options_(problem_.options),
        runs_(threads),
        halo_(problem_),
        monitor_(options_) {
    if (options_.field != Field::none) poisson_.emplace(problem_.space);
    for (int i = 0; i < threads; ++i) steppers_.push_back(std::make_unique<CellStepper<T>>(problem_));
  }

  const Problem& problem() const { return problem_; }
  int threads() const { return static_cast<int>(steppers_.size()); }
  const std::vector<Warning>& warnings() const { return monitor_.warnings(); }
  const Clock& clock() const { return state_.clock; }
  std::int64_t halo_bytes_sent() const { return halo_.bytes_sent(); }

  const State<T>& state() const {
    require(!state_.cells.empty(),
            "the simulation has no f yet; call set_maxwellian or set_distribution first");
    return state_;
  }

  /// Where the last step began, if it was shortened to meet an end time.
  const State<T>* before_shortened_step() const { return shortened_ ? &spare_ : nullptr; }

  /// Room for a new state, which adopt() then makes the present one.
  State<T>& blank_state() {
    shortened_ = false;
    spare_.cells.resize(problem_.partition.slots());
    spare_.clock = {};
    return spare_;
  }

  void adopt(Findings findings, bool solve_for_field, std::vector<Warning> earlier_warnings = {}) {
    if (solve_for_field && poisson_) solve_gauss(spare_.cells);
    std::swap(state_, spare_);
    if (options_.background) findings.note_maxwellian(problem_.velocity, *options_.background);
    for (int d = 0; d < 3; ++d) {
      for (const Boundary& side : {problem_.space.axis(d).lower, problem_.space.axis(d).upper}) {
        if (emits(side)) findings.note_maxwellian(problem_.velocity, side.gas());
      }
    }
    monitor_.reset(std::move(earlier_warnings));
    monitor_.check(shared(findings), clock().mass_error, clock().time());
  }

  void step(double end_time) {
    Clock next = state().clock;
    const CourantRates rates = courant_rates(problem_, state_.cells, clock().time());
    const double dt = choose_step(options_, rates, end_time, next);
    monitor_.check_courant_number(dt * rates.total(), dt, clock().time());
    for (const auto& stepper : steppers_) stepper->begin_step(clock().time() + dt / 2);
    blank_state();
    findings_ = {};
    if (options_.scheme == Scheme::split2) {
      second_order_step(dt);
    } else {
      run_stage(state_.cells, {&state_.cells, nullptr, clock().time(), dt, dt}, spare_.cells);
    }
    findings_ = shared(findings_);
    next.mass_error += findings_.worst[Findings::mass_error];
    monitor_.check(findings_, next.mass_error, next.time());
    shortened_ = next.counts.by_end_time > clock().counts.by_end_time;
    spare_.clock = next;
    std::swap(state_, spare_);
  }

 private:
  ///   f₀ = R(Δt/3) fⁿ
  ///   f₁ = R(Δt/3) (f₀ + Δt T f₀)
  /// fⁿ⁺¹ = R(Δt/3) [ ½ (f₁ + Δt T f₁) + ½ R(2Δt/3) fⁿ ]
  void second_order_step(double dt) {
    const double now = clock().time();
    Level<T>& f0 = options_.eta > 0 ? spare_.cells : state_.cells;
    if (options_.eta > 0) {
      const Failure failure = parallel_for(runs_, problem_.partition.owned(), [&](int thread, Index slot) {
        steppers_[thread]->collide(state_.cells[slot], slot, dt / 3, f0[slot]);
      });
      conclude(failure);
    }
    f1_.resize(problem_.partition.slots());
    run_stage(f0, {&f0, nullptr, now, dt, dt / 3}, f1_);
    run_stage(f1_, {&f1_, &state_.cells, now + dt, dt, dt / 3}, spare_.cells);
  }

  /// The halo travels while the interior cells are stepped.
  void run_stage(Level<T>& source, const Stage<T>& stage, Level<T>& next) {
    Communicator& group = communicator(problem_.processes);
    const auto advance = [&](const std::vector<Index>& slots) {
      Failure failure = parallel_for(runs_, static_cast<Index>(slots.size()), [&](int thread, Index i) {
        steppers_[thread]->advance(stage, slots[i], next[slots[i]]);
        if (thread == 0) group.continue_exchange();
      });
      if (failure.error) failure.index = slots[failure.index];
      return failure;
    };
    for (const auto& stepper : steppers_) stepper->begin_stage();
    halo_.begin(source);
    const Failure inside = advance(problem_.partition.interior());
    halo_.end(source);
    const Failure on_rim = advance(problem_.partition.rim());
    conclude(inside.index < on_rim.index ? inside : on_rim);
    if (options_.field == Field::poisson) solve_gauss(next);
  }

  /// Collects the threads' findings, and throws on all processes if a cell failed on any.
  void conclude(const Failure& failure) {
    for (const auto& stepper : steppers_) findings_.merge(stepper->take_findings());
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

  /// Every process solves for the whole field, from one number for each cell.
  void solve_gauss(Level<T>& level) {
    const Partition& partition = problem_.partition;
    own_density_.resize(partition.owned());
    for (Index slot = 0; slot < partition.owned(); ++slot) own_density_[slot] = level[slot].conserved.density;
    partition.gather(own_density_, 1, density_);
    poisson_->solve(density_, field_);
    for (Index slot = 0; slot < partition.owned(); ++slot)
      level[slot].field = field_[partition.cells()[slot]];
  }

  const Problem problem_;
  const SimulationOptions& options_;
  State<T> state_, spare_;
  Level<T> f1_;
  bool shortened_ = false;
  std::vector<std::unique_ptr<CellStepper<T>>> steppers_;
  Runs runs_;
  HaloExchange<T> halo_;
  Monitor monitor_;
  Findings findings_;
  std::optional<PoissonSolver> poisson_;
  std::vector<double> own_density_, density_;
  std::vector<Vector3> field_;
};

}  // namespace ttkin::detail
