#pragma once

#include <ttkin/velocity/quadrature.hpp>

#include <vector>

namespace ttkin::detail {

/// One species in one cell of space.
template <class T>
struct Cell {
  TensorTrain<T> f;  // in form I
  /// The moment update's running total. Restoration aims at it, so f's rounding errors do not add up.
  Moments conserved;

  // These follow from f.
  FibreSums<T> sums;
  Moments measured;
  Primitives gas;

  void measure(const Quadrature<T>& quadrature) {
    measured = quadrature.measure(f, sums);
    gas = measured.primitives();
  }
};

template <class T>
using Cells = std::vector<Cell<T>>;

}  // namespace ttkin::detail
