#pragma once

#include <ttkin/integrators/stage_plan.hpp>

namespace ttkin::detail {

/// (I − Δt Q) fⁿ⁺¹ = fⁿ + Δt T fⁿ. Forward Euler amplifies the long waves that a stencil of high order hardly
/// damps, so the Courant number falls with the order.
inline StagePlan euler_plan(Implicit implicit, bool restores) {
  return {{{{{kStart, 1, 1}}, kResult, implicit, {1}}}, 1, {0.5, 0.3, 0.1, 0.25}, restores};
}

/// The paper's scheme.
inline StagePlan imex_plan(bool /*stiff*/) { return euler_plan(Implicit::projected, false); }

inline StagePlan split_plan(bool /*stiff*/) { return euler_plan(Implicit::backward_euler, true); }

}  // namespace ttkin::detail
