#pragma once

#include <ttkin/tt/train_operator.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin::detail {

/// The momentum and energy of J f, without forming it.
template <class T>
class OperatorMoments {
 public:
  explicit OperatorMoments(const VelocityGrid& grid) : volume_(grid.cell_volume()), powers_(powers(grid)) {}

  Moments operator()(const TrainOperator<T>& j, const TensorTrain<T>& f) {
    Moments sum;
    for (std::size_t t = 0; t < j.size(); ++t) {
      near_.set_identity(1);
      for (int d = 0; d < 3; ++d) {
        contraction_.extend(OperatorContraction<T>::left, near_, powers_[d], j.core(t, d), f.core(d), far_);
        near_.assign(far_.view());
      }
      sum += Moments{0, Vector3(near_(0, 0), near_(1, 0), near_(2, 0)), near_(3, 0)};
    }
    return volume_ * sum;
  }

 private:
  /// Cores whose product is (v₁, v₂, v₃, |v|²/2). The bonds carry (1, |v|²/2, v₁) and (1, |v|²/2, v₁, v₂).
  static std::array<Core<T>, 3> powers(const VelocityGrid& grid) {
    const Sizes n = grid.sizes();
    std::array<Core<T>, 3> c{Core<T>(1, n[0], 3), Core<T>(3, n[1], 4), Core<T>(4, n[2], 4)};
    const auto set = [&](int d, Index a, Index b, int power) {
      for (Index k = 0; k < n[d]; ++k)
        c[d](a, k, b) = static_cast<T>(std::pow(grid.axis(d).point(k), power) / std::max(power, 1));
    };
    for (const int d : {0, 1}) {
      set(d, 0, 0, 0);
      set(d, 0, 1, 2);
      set(d, 0, 2 + d, 1);
    }
    for (const Index carried : {1, 2}) set(1, carried, carried, 0);
    for (const Index axis : {0, 1}) set(2, 2 + axis, axis, 0);
    set(2, 0, 2, 1);
    set(2, 0, 3, 2);
    set(2, 1, 3, 0);
    return c;
  }

  double volume_;
  std::array<Core<T>, 3> powers_;
  OperatorContraction<T> contraction_;
  SmallMatrix<T> near_, far_;
};

}  // namespace ttkin::detail
