#pragma once

#include <ttkin/collisions/implicit_stage.hpp>
#include <ttkin/integrators/block_sweep.hpp>
#include <ttkin/tt/adder.hpp>
#include <ttkin/velocity/restoration.hpp>

namespace ttkin::detail {

/// One species' f, as the iteration for a stage with Coulomb collisions improves it.
template <class T>
class CoulombIterate {
 public:
  explicit CoulombIterate(const VelocityGrid& grid)
      : grid_(grid), quadrature_(grid), tilt_(grid), equilibrium_(grid.sizes()), relaxed_to_(grid.sizes()) {}

  /// The operator of the next improvement, times the stage's duration and the share.
  TrainOperator<T> j;

  const TensorTrain<T>& f() const { return f_; }
  double share() const { return share_; }
  /// In the last improvement, relative to f.
  double change() const { return change_; }
  /// Of f from its Maxwellian, relative to f.
  double departure() const { return departure_; }
  /// In some improvement of this stage, as an f with negative tails does.
  bool has_missed_moments() const { return has_missed_moments_; }

  /// Guesses (K + τM)/(1 + τ), with τ in collision times: from K itself a stiff iteration diverges. In a
  /// fluid the last f departs from its Maxwellian much as the new one will, and is the better guess.
  /// The equation is scaled by `share`, as ImplicitStage describes.
  void start(ImplicitStage<T>& stage, const Primitives& gas, double tau, double share) {
    capped_ = !sweep_.run(stage.train(), stage.terms(), j, 0, stage.options(), next_, stage.signal);
    restore(next_, gas);
    share_ = share;
    has_missed_moments_ = false;
    const auto kept = static_cast<T>(1 / (1 + tau));
    ranks_ = next_.ranks();
    set_maxwellian(grid_, gas, equilibrium_);
    f_ = adder_.sum(kept, next_, 1 - kept, equilibrium_);
    truncator_.truncate(f_, [&](int bond, const auto& svd) {
      return std::min(svd.rank_for(per_bond(kNoise)), bond == 0 ? ranks_.r1 : ranks_.r2);
    });
    restore(f_, gas);
    if (tau < 1) return;
    next_ = stage.train();
    if (!restore(next_, gas)) return;
    const double ratio = departure_of(next_, gas) / departure_of(f_, gas);
    if (ratio > 0.2 && ratio < 5) f_ = next_;
  }

  /// Solves (I − J) f = K, and gives f these moments. With frozen bases and
  /// ranks the result is smooth in J, so the iteration can converge below the rank's error. look(f) sees the
  /// solution before that, with the right mass.
  template <class Look>
  void improve(ImplicitStage<T>& stage, const Primitives& gas, bool frozen, const Look& look) {
    if (!std::exchange(was_frozen_, frozen) || !frozen)
      basis_ = f_.ranks() == ranks_ ? f_ : widener_.widen(f_, ranks_);
    if (is_changed(stage)) change_equation(stage, gas);
    const bool met =
        sweep_.run(basis_, terms(stage), j, 1, frozen ? StepOptions{} : stage.options(), next_, stage.signal);
    if (!frozen) capped_ = !met;
    scale_to(gas.density, next_);
    look(next_);
    if (!restore(next_, gas)) has_missed_moments_ = true;
    change_ = adder_.distance(next_, f_) / next_.core(0).matrix().norm();
    f_ = next_;
    ranks_ = f_.ranks();
    departure_ = departure_of(f_, gas);
  }

  void deliver(ImplicitStage<T>& stage, double tau) {
    stage.accept(f_, tau);
    stage.report.rank_capped = capped_;
    stage.report.equilibrium = stage.moments.primitives();
    if (stage.wants_loss()) stage.report.loss = loss_(f_, terms(stage), j, 1, Implicit::projected);
  }

 private:
  static constexpr double kNoise = 32 * std::numeric_limits<T>::epsilon();

  bool is_changed(const ImplicitStage<T>& stage) const { return share_ < 1 || stage.tau_share() < 1; }
  const TermList<T>& terms(ImplicitStage<T>& stage) const {
    return is_changed(stage) ? scaled_ : stage.terms();
  }

  /// Scales it. A relaxation that is mixed into K must aim at the new Maxwellian too.
  void change_equation(ImplicitStage<T>& stage, const Primitives& gas) {
    const double relaxed = share_ * (1 - stage.tau_share());
    set_maxwellian(grid_, gas, equilibrium_);
    scaled_ = stage.terms();
    scaled_.scale(static_cast<T>(share_));
    scaled_.add(equilibrium_, static_cast<T>(1 - share_ + relaxed));
    if (relaxed == 0 || !stage.report.equilibrium) return;
    set_maxwellian(grid_, *stage.report.equilibrium, relaxed_to_);
    scaled_.add(relaxed_to_, static_cast<T>(-relaxed));
  }

  /// A stiff solve fixes f only up to a factor, which may be negative.
  void scale_to(double density, TensorTrain<T>& f) {
    const double factor = density / quadrature_.measure(f, sums_).density;
    if (!std::isfinite(factor)) fail<NumericalError>("Coulomb collisions gave an f with no mass, or NaN");
    scale_fibres<T>(static_cast<T>(factor), f.core(0), f.edit_core(0));
  }

  /// Leaves form I. If the moments cannot be restored, as in the last gas of a cell, the solver judges the
  /// result.
  bool restore(TensorTrain<T>& f, const Primitives& gas) {
    scale_to(gas.density, f);
    const bool restored = tilt_.try_to_apply(f, gas).has_value();
    mover_.move_centre(f, 0);
    return restored;
  }

  /// Takes f in form I.
  double departure_of(const TensorTrain<T>& f, const Primitives& gas) {
    set_maxwellian(grid_, gas, equilibrium_);
    return adder_.distance(f, equilibrium_) / f.core(0).matrix().norm();
  }

  VelocityGrid grid_;
  Quadrature<T> quadrature_;
  TrainSums<T> sums_;
  ExponentialTilt<T> tilt_;
  Orthogonalizer<T> mover_;
  BlockSweep<T> sweep_;
  ProjectionLoss<T, BlockSweep<T>> loss_;
  TrainAdder<T> adder_;
  Truncator<T> truncator_;
  Widener<T> widener_;
  TensorTrain<T> f_, next_, basis_, equilibrium_, relaxed_to_;
  Ranks ranks_;  // of the next sweep
  TermList<T> scaled_;
  double share_ = 1, change_ = 0, departure_ = 0;
  bool capped_ = false, was_frozen_ = false, has_missed_moments_ = false;
};

}  // namespace ttkin::detail
