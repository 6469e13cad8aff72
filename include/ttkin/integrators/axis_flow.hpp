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
    for (int d = 0; d < 3; ++d) {
      require(solvers_[d].factor(j[d], order == 2 ? kGamma * tau : tau),
              "the split step needs operators with off-diagonals >= 0 and column sums <= 0; for others use "
              "Implicit::projected");
    }
  }

  void apply(TensorTrain<T>& f) {
    if (order_ == 0) return;
    for (int d = 0; d < 3; ++d) {
      Fibres<T>& core = f.edit_core(d);
      if (order_ == 2) {
        // y₁ = A⁻¹y, then A⁻¹(y + c (y₁ − y)), with A = I − γτJ and c = (1 − γ)/γ
        constexpr T c = (1 - kGamma) / kGamma;
        scale_fibres(c, core, stage_[d]);
        solvers_[d].solve(stage_[d]);
        scale_fibres(1 - c, core, stage_[d], Update::add);
        swap(core, stage_[d]);
      }
      solvers_[d].solve(core);
    }
  }

 private:
  static constexpr T kGamma = static_cast<T>(0.29289321881345247560);  // 1 − 1/√2

  int order_ = 0;
  std::array<ConservativeThomas<T>, 3> solvers_;
  std::array<Fibres<T>, 3> stage_;
};

}  // namespace ttkin::detail
