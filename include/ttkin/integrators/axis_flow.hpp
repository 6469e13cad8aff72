#pragma once

#include <ttkin/integrators/axis_operators.hpp>
#include <ttkin/linalg/conservative_thomas.hpp>

namespace ttkin::detail {

/// Approximates exp(τJ) f. The three axis operators commute, so each acts on its own core, and the ranks
/// stay.
template <class T>
class AxisFlow {
 public:
  /// Order 1 is backward Euler, order 2 the L-stable two-stage SDIRK.
  void prepare(const AxisOperators<T>& j, T tau, int order) {
    order_ = tau > 0 ? order : 0;
    if (order_ == 0) return;
    require(ConservativeThomas<T>::factor(solvers_, j, order == 2 ? kGamma * tau : tau),
            "the split step needs operators with off-diagonals >= 0 and column sums <= 0; for others use "
            "Implicit::projected");
  }

  /// Order 2 is y₁ = A⁻¹y, then A⁻¹(y + c (y₁ − y)), with A = I − γτJ and c = (1 − γ)/γ.
  void apply(TensorTrain<T>& f) {
    if (order_ == 0) return;
    for (int d = 0; d < 3; ++d) solvers_[d].solve(f.core(d), order_ == 2 ? stage_[d] : f.edit_core(d));
    for (int d = 0; d < 3 && order_ == 2; ++d)
      solvers_[d].solve_towards(stage_[d], (1 - kGamma) / kGamma, f.edit_core(d));
  }

 private:
  static constexpr T kGamma = static_cast<T>(0.29289321881345247560);  // 1 − 1/√2

  int order_ = 0;
  std::array<ConservativeThomas<T>, 3> solvers_;
  std::array<Fibres<T>, 3> stage_;
};

}  // namespace ttkin::detail
