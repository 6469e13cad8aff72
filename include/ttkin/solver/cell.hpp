#pragma once

#include <ttkin/solver/problem.hpp>
#include <ttkin/velocity/quadrature.hpp>

namespace ttkin::detail {

template <class T>
struct Cell {
  TensorTrain<T> f;  // in form I
  /// The moment update's running total. Restoration aims at it, so f's rounding errors do not add up.
  Moments conserved;
  Vector3 field = Vector3::Zero();

  // These follow from f.
  FibreSums<T> sums;
  Moments measured;
  Primitives gas;

  void measure(const Quadrature<T>& quadrature) {
    measured = quadrature.measure(f, sums);
    gas = measured.primitives();
  }
};

/// The solution at one time or stage: a cell for each slot of the partition.
template <class T>
using Level = std::vector<Cell<T>>;

}  // namespace ttkin::detail
