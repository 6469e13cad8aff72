#pragma once

#include <ttkin/tt/right_overlap.hpp>
#include <ttkin/tt/tensor_train.hpp>

namespace ttkin::detail {

/// Frobenius norms of trains in form I, without allocations.
template <class T>
class TrainMetric {
 public:
  double norm(const TensorTrain<T>& f) { return f.core(0).matrix().template cast<double>().norm(); }

  /// From ‖f − g‖² = ‖f‖² + ‖g‖² − 2⟨f, g⟩, so it is good to √ε ‖f‖ only, and never less than that.
  double distance(const TensorTrain<T>& f, const TensorTrain<T>& g) {
    overlap_.compute({&f.core(1), &f.core(2)}, {&g.core(1), &g.core(2)}, kernels_);
    gram_right(f.core(0), g.core(0), heads_);
    const double inner = heads_.matrix()
                             .template cast<double>()
                             .cwiseProduct(overlap_.both.matrix().template cast<double>())
                             .sum();
    const double squares = std::pow(norm(f), 2) + std::pow(norm(g), 2);
    return std::sqrt(std::max(squares - 2 * inner, squares * std::numeric_limits<T>::epsilon()));
  }

 private:
  RightOverlap<T> overlap_;
  SmallMatrix<T> heads_;
  FusedKernels<T> kernels_;
};

}  // namespace ttkin::detail
