#pragma once

#include <ttkin/integrators/axis_operators.hpp>
#include <ttkin/linalg/schur_sylvester.hpp>

namespace ttkin::detail {

/// Solves (I − τJ) f = k on a full grid, held as N₁ × (N₂N₃). In the Schur bases of axes 2 and 3 the system
/// is triangular, with one tridiagonal solve along axis 1 for each column. About 10 N⁴ flops.
template <class T>
class FullImplicitSolver {
 public:
  /// Overwrites k with f.
  void solve(const AxisOperators<T>& j, T tau, Matrix<T>& k) {
    first_.assign(j[0], -tau);
    second_.compute(view_of<T>(-tau * j[1].dense()));
    third_.compute(view_of<T>(-tau * j[2].dense()));
    solver_.factor(second_.w(), first_, third_.w(), 1);

    reshape(x_, j[1].size(), j[0].size(), j[2].size());
    x_.matrix() = k;
    rotate(second_.u().transposed(), third_.u());
    solver_.solve(x_);
    rotate(second_.u(), third_.u().transposed());
    k = x_.matrix();
  }

 private:
  void rotate(SmallView<T> left, SmallView<T> right) {
    multiply_left(left, x_, half_rotated_);
    multiply_right(half_rotated_, right, x_);
  }

  Bands<T> first_;
  RealSchur<T> second_, third_;
  SchurSylvester<T> solver_;
  Fibres<T> x_, half_rotated_;
};

}  // namespace ttkin::detail
