#pragma once

#include <ttkin/linalg/pointwise.hpp>
#include <ttkin/tt/canonical.hpp>

namespace ttkin::detail {

/// Sums of two trains, without allocations. The ranks add.
template <class T>
class TrainAdder {
 public:
  /// a f + b g, in form I. It lasts until the next call.
  TensorTrain<T>& sum(T a, const TensorTrain<T>& f, T b, const TensorTrain<T>& g) {
    for (int d = 0; d < 3; ++d) {
      const Fibres<T>&x = f.core(d), &y = g.core(d);
      Fibres<T>& out = sum_.edit_core(d);
      reshape(out, d == 0 ? 1 : x.left() + y.left(), x.size(), d == 2 ? 1 : x.right() + y.right());
      set_zero(out);
      const auto place = [&](T factor, const Fibres<T>& part, Index left, Index right) {
        for (Index j = 0; j < part.right(); ++j) {
          out.matrix().middleCols(left + out.left() * (right + j), part.left()) =
              (d == 0 ? factor : 1) * part.matrix().middleCols(part.left() * j, part.left());
        }
      };
      place(a, x, 0, 0);
      place(b, y, out.left() - y.left(), out.right() - y.right());
    }
    mover_.move_centre(sum_, 0);
    return sum_;
  }

  /// ‖f − g‖, with all the digits that the trains have.
  double distance(const TensorTrain<T>& f, const TensorTrain<T>& g) {
    return sum(1, f, -1, g).core(0).matrix().norm();
  }

 private:
  TensorTrain<T> sum_;
  Orthogonalizer<T> mover_;
};

}  // namespace ttkin::detail
