#pragma once

#include <ttkin/velocity/flux_terms.hpp>

namespace ttkin {

/// The term ∇·(D ∇f − A f) of a species' equation, with no flux out of its box. Each entry is a train on the
/// species' velocity grid, and an empty one is zero.
struct FokkerPlanckTerm {
  DiffusionTensor<double> diffusion{};         ///< D, which must have no negative eigenvalue
  std::array<TensorTrain<double>, 3> drift{};  ///< A, an acceleration
};

}  // namespace ttkin
