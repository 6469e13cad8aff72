#pragma once

#include <ttkin/integrators/projection_loss.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <optional>

namespace ttkin::detail {

/// One species' equation (I − τJ) f = K in one cell. The solver poses it with K, and a collision model solves
/// it with its J, by the method that the time scheme has chosen.
template <class T>
class ImplicitStage {
 public:
  /// What a solve has seen.
  struct Report {
    double tau = 0;
    bool rank_capped = false;
    /// If asked for, the norm of what the fixed rank has lost.
    double loss = 0;
    /// The Maxwellian that f is driven to, if the model says so. The velocity grid must hold it.
    std::optional<Primitives> equilibrium;
  };

  /// K's, and then those that f must have.
  Moments moments;
  /// If not, the moments give no Maxwellian, as in vacuum, and models leave the stage alone.
  bool has_gas = true;
  /// A larger τ is lowered to this.
  double most_tau = std::numeric_limits<double>::infinity();
  Report report;

  /// K is the sum of the terms or, if they are null, the train itself. The train's bases start the sweep.
  void pose(const TensorTrain<T>& train, const TermList<T>* terms, const StepOptions& options,
            TensorTrain<T>& result) {
    train_ = &train;
    terms_ = terms;
    options_ = options;
    result_ = &result;
    solved_ = wants_loss_ = false;
    report = {};
  }

  void ask_for_loss() { wants_loss_ = true; }

  /// J must last until the stage is posed anew.
  void solve(const AxisOperators<T>& j, double tau) {
    operators_ = &j;
    report.tau = tau;
    tau = std::min(tau, most_tau);
    if (terms_ == nullptr) {
      *result_ = *train_;
      sweep_.relax(*result_, j, static_cast<T>(tau), options_.implicit == Implicit::sdirk2 ? 2 : 1);
    } else {
      report.rank_capped = !sweep_.run(*train_, *terms_, j, static_cast<T>(tau), options_, *result_);
      if (wants_loss_) report.loss = loss_(*train_, *terms_, j, static_cast<T>(tau), options_.implicit);
    }
    solved_ = true;
  }

  /// Repeats the sweep from better bases. The first time they are the old ones relaxed core by core, which
  /// hold J's equilibrium to within 1/τ. After that they are those that the last sweep has found.
  void solve_again() {
    if (train_ == &bases_) {
      std::swap(*result_, bases_);
    } else {
      bases_ = *train_;
      sweep_.relax(bases_, *operators_, static_cast<T>(std::min(report.tau, most_tau)), 1);
    }
    mover_.move_centre(bases_, 0);
    train_ = &bases_;
    solve(*operators_, report.tau);
  }

  /// f = K, unless a model has solved the stage.
  void conclude() {
    if (!solved_) solve(none_, 0);
  }

 private:
  const TensorTrain<T>* train_ = nullptr;
  const TermList<T>* terms_ = nullptr;
  StepOptions options_;
  TensorTrain<T>* result_ = nullptr;
  bool solved_ = false, wants_loss_ = false;
  const AxisOperators<T>* operators_ = nullptr;
  AxisOperators<T> none_;
  TensorTrain<T> bases_;
  Orthogonalizer<T> mover_;
  Sweep<T> sweep_;
  ProjectionLoss<T> loss_;
};

}  // namespace ttkin::detail
