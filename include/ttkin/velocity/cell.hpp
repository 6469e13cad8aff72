#pragma once

#include <ttkin/velocity/quadrature.hpp>

#include <optional>
#include <vector>

namespace ttkin::detail {

/// One species in one cell of space.
template <class T>
struct Cell {
  TensorTrain<T> f;  // in form I
  /// The moment update's running total. Restoration aims at it, so f's rounding errors do not add up.
  Moments conserved;
  /// A velocity axis that restoration should not heat, in the step that has written this cell.
  std::optional<int> idle_axis;

  // These follow from f, by a CellGauge.
  TrainSums<T> sums;
  Moments measured;
  Primitives gas;
  std::array<Fibres<T>, 3> marginals;  // only where a limiter needs them

  /// Its f is zero, though its running total may hold a remainder that is too small to step.
  bool is_empty() const { return measured.density == 0; }
};

template <class T>
using Cells = std::vector<Cell<T>>;

}  // namespace ttkin::detail
