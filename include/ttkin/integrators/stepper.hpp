#pragma once

#include <ttkin/integrators/sweep.hpp>

namespace ttkin {

/// What a step has met.
struct StepReport {
  /// The cap on the ranks cut deeper than the tolerance.
  bool rank_capped = false;
};

/// Steps one train through ∂ₜf = (explicit terms) + J f. It owns its workspace, so keep one for each thread;
/// at fixed rank it allocates nothing after its first steps.
template <class T = double>
class Stepper {
 public:
  /// Throws InvalidInput for a tolerance or a cap that makes no sense.
  explicit Stepper(const StepOptions& options = {}) : options_(options) {
    detail::require_rank_tolerance(options.rank_tolerance);
    detail::require_ranks(options.max_ranks);
  }

  /// Solves (I − τJ) next = k on the trains near f, where k is f plus Δt times the explicit terms, and τ is
  /// Δt times J's strength. With τ = 0, J is not read.
  ///
  /// `next` comes out in form I, and may be f or a train of the sum. If the step throws, it is unchanged.
  StepReport step(const TensorTrain<T>& f, const TermSum<T>& k, const AxisOperators<T>& j, double tau,
                  TensorTrain<T>& next) {
    detail::require_implicit_part(f, j, tau);
    detail::term_list(k).require_sizes(f.sizes());
    const detail::FlushSubnormals flush;
    if (f.centre() != 0) {
      canonical_ = f;
      mover_.move_centre(canonical_, 0);
    }
    const TensorTrain<T>& basis = f.centre() == 0 ? f : canonical_;
    const bool met = sweep_.run(basis, detail::term_list(k), j, static_cast<T>(tau), options_, result_);
    deliver(next);
    return {!met};
  }

  /// The step without explicit terms: f ← (I − τJ)⁻¹f, or exp(τJ) f to second order with Implicit::sdirk2.
  /// Only Implicit::projected can change the ranks here.
  StepReport relax(TensorTrain<T>& f, const AxisOperators<T>& j, double tau) {
    if (options_.implicit == Implicit::projected) {
      alone_.clear();
      alone_.add(f);
      return step(f, alone_, j, tau, f);
    }
    detail::require_implicit_part(f, j, tau);
    const detail::FlushSubnormals flush;
    result_ = f;
    sweep_.relax(result_, j, static_cast<T>(tau), options_.implicit == Implicit::sdirk2 ? 2 : 1);
    deliver(f);
    return {};
  }

 private:
  void deliver(TensorTrain<T>& next) {
    mover_.move_centre(result_, 0);
    if (!detail::all_finite(result_.core(0))) {
      detail::fail<NumericalError>("a step gave NaN or infinite values; check its terms and operators");
    }
    std::swap(result_, next);
  }

  StepOptions options_;
  detail::Sweep<T> sweep_;
  detail::Orthogonalizer<T> mover_;
  TensorTrain<T> canonical_, result_;
  TermSum<T> alone_;
};

}  // namespace ttkin
