#pragma once

#include <ttkin/integrators/projection_loss.hpp>
#include <ttkin/velocity/gaussian_train.hpp>

#include <optional>

namespace ttkin::detail {

/// τ ∇·(θ∇f + (v − u) f). A sum of such operators is one, with the means of their u and θ.
struct Drift {
  double tau = 0;
  Vector3 velocity = Vector3::Zero();
  double temperature = 0;

  void add(double more, const Vector3& u, double theta) {
    if (more == 0) return;
    tau += more;
    velocity += more / tau * (u - velocity);
    temperature += more / tau * (theta - temperature);
  }
};

/// One species' equation (I − τJ) f = K in one cell. The solver poses it with K, and a collision model solves
/// it with its J, by the method that the time scheme has chosen.
///
/// The five substeps' rounding grows with τ. So a very stiff equation is scaled by some s < 1, and the small
/// (1 − s)(f − M) is added to its left side, where M is the new Maxwellian:
///
///   (I − sτJ) f = sK + (1 − s) M
///
/// That changes f − M, and with it viscosity and conduction, only by the share 1/(sτ).
template <class T>
class ImplicitStage {
 public:
  /// What a solve has seen.
  struct Report {
    /// Of all collisions together.
    double tau = 0;
    bool rank_capped = false;
    /// If asked for, the norm of what the fixed rank has lost.
    double loss = 0;
    /// The energy that a term of the user's has given to f.
    double outside_work = 0;
    /// The Maxwellian that f is driven to, if the model says so. The velocity grid must hold it.
    std::optional<Primitives> equilibrium;
  };

  /// K's, and then those that f must have.
  Moments moments;
  /// If not, the moments give no Maxwellian, as in vacuum, and models leave the stage alone.
  bool has_gas = true;
  /// Then the stage fails unless the exchange leaves moments of a gas, though K's may be none.
  bool needs_gas = false;
  /// What other species do to this one, once their moments are exchanged.
  Drift drift;
  /// What adaptive ranks must not drop, however faint it is.
  Signal signal;
  /// Adaptive ranks stay as they are in solve().
  bool holds_ranks = false;
  Report report;
  /// Of a fixed species: its gas, and the momentum and energy that it has taken up, with its mass in them.
  Primitives held;
  Moments taken_up;

  /// For a fixed species, in place of pose().
  void hold(const Primitives& gas) {
    moments = posed_ = Moments::of(held = gas);
    has_gas = gas.density > 0;
    drift = {};
    taken_up = {};
  }

  /// K is the sum of the terms or, if they are null, the train itself. The train's bases start the sweep.
  void pose(const TensorTrain<T>& train, TermList<T>* terms, const Moments& of_k, const StepOptions& options,
            TensorTrain<T>& result) {
    train_ = &train;
    terms_ = posed_terms_ = terms;
    moments = posed_ = of_k;
    options_ = options;
    result_ = &result;
    solved_ = wants_loss_ = has_swept_ = false;
    tau_share_ = 1;
    drift = {};
    report = {};
  }

  /// From now on solve() scales an equation whose τ is above `most`.
  void limit_tau(double most, const VelocityGrid& grid) {
    most_tau_ = most;
    grid_ = &grid;
  }

  void ask_for_loss() { wants_loss_ = true; }

  Implicit method() const { return options_.implicit; }
  StepOptions options() const { return holds_ranks ? StepOptions{method()} : options_; }
  const TensorTrain<T>& train() const { return *train_; }
  bool wants_loss() const { return wants_loss_; }
  bool is_solved() const { return solved_; }
  /// The factor on J, after a relaxation has been mixed in.
  double tau_share() const { return tau_share_; }
  const Moments& posed_moments() const { return posed_; }

  /// K as a list, also if it is one train.
  TermList<T>& terms() {
    if (terms_ == nullptr) {
      alone_.clear();
      alone_.add(*train_, 1);
      terms_ = &alone_;
    }
    return *terms_;
  }

  /// K ← kept · K + train, for a relaxation over `tau`. An implicit one has divided the whole equation by
  /// 1/kept, so J is scaled too. The train must last until the stage is posed anew.
  void mix_in(const TensorTrain<T>& train, double kept, double tau) {
    terms().scale(static_cast<T>(kept));
    terms().add(train, 1);
    if (method() == Implicit::projected) tau_share_ *= kept;
    report.tau += tau;
  }

  /// J must last until the stage is posed anew.
  void solve(const AxisOperators<T>& j, double tau) {
    operators_ = &j;
    report.tau += tau;
    tau_ = static_cast<T>(std::min(tau * tau_share_, most_tau_));
    if (tau * tau_share_ > most_tau_) scale(most_tau_ / (tau * tau_share_));
    solved_ = true;
    run();
  }

  /// Takes the f that a model has found by its own means.
  void accept(const TensorTrain<T>& f, double tau) {
    *result_ = f;
    report.tau += tau;
    tau_ = 0;  // there is no J to solve again with
    solved_ = true;
  }

  /// Takes an f that a model has found as a sum, which must last until the stage is posed anew.
  void accept(TermList<T>& sum) {
    terms_ = &sum;
    solve(none_, 0);
  }

  /// f ← 2f − K, which turns backward Euler over half of a time into the midpoint rule over all of it.
  void go_as_far_again() {
    moments = 2 * moments + -1 * posed_;
    taken_up = 2 * taken_up;
    if (!solved_) return;
    std::swap(*result_, bases_);
    mover_.move_centre(bases_, 0);
    terms_ = posed_terms_;
    terms().scale(-1);
    terms().add(bases_, 2);
    train_ = &bases_;
    solve(none_, 0);
  }

  /// f = K, unless a model has solved the stage.
  void conclude() {
    if (!solved_) solve(none_, 0);
  }

  /// Whether the last sweep was one of adaptive ranks that has kept them.
  bool has_held_ranks() const { return holds_ranks && has_swept_; }

  /// Repeats it, and lets them change.
  void review_ranks() {
    holds_ranks = false;
    run();
  }

  bool was_stiff() const { return tau_ > 1; }

  /// Repeats the sweep from better bases. The first time they are the old ones relaxed core by core, which
  /// hold J's equilibrium to within 1/τ. After that they are those that the last sweep has found.
  void solve_again() {
    if (train_ == &bases_) {
      std::swap(*result_, bases_);
    } else {
      bases_ = *train_;
      sweep_.relax(bases_, *operators_, tau_, 1);
    }
    mover_.move_centre(bases_, 0);
    train_ = &bases_;
    run();
  }

 private:
  void scale(double share) {
    const Primitives gas = moments.primitives();
    if (maxwellian_.sizes() != grid_->sizes()) maxwellian_ = TensorTrain<T>(grid_->sizes());
    double mass = 1;
    for (int d = 0; d < 3; ++d) {
      mass *= sample_gaussian(grid_->axis(d), gas.velocity[d], gas.temperature,
                              fibre(maxwellian_.edit_core(d), 0));
    }
    if (!(mass > 1e-3)) return;  // the grid misses thin gas, or the solver warns of it
    terms().scale(static_cast<T>(share));
    terms().add(maxwellian_, static_cast<T>((1 - share) * gas.density / mass));
  }

  void run() {
    if (terms_ == nullptr) {
      *result_ = *train_;
      return sweep_.relax(*result_, *operators_, tau_, method() == Implicit::sdirk2 ? 2 : 1);
    }
    report.rank_capped = !sweep_.run(*train_, *terms_, *operators_, tau_, options(), *result_, signal);
    has_swept_ = true;
    if (wants_loss_) report.loss = loss_(*train_, *terms_, *operators_, tau_, method());
  }

  const TensorTrain<T>* train_ = nullptr;
  TermList<T>* terms_ = nullptr;
  TermList<T>* posed_terms_ = nullptr;
  Moments posed_;
  StepOptions options_;
  TensorTrain<T>* result_ = nullptr;
  bool solved_ = false, has_swept_ = false, wants_loss_ = false;
  const AxisOperators<T>* operators_ = nullptr;
  T tau_ = 0;
  double tau_share_ = 1, most_tau_ = std::numeric_limits<double>::infinity();
  const VelocityGrid* grid_ = nullptr;

  AxisOperators<T> none_;
  TermList<T> alone_;
  TensorTrain<T> bases_, maxwellian_;
  Orthogonalizer<T> mover_;
  Sweep<T> sweep_;
  ProjectionLoss<T> loss_;
};

/// One for each species.
template <class T>
using Stages = std::vector<ImplicitStage<T>>;

}  // namespace ttkin::detail
