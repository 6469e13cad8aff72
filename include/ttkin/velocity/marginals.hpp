#pragma once

#include <ttkin/tt/build.hpp>
#include <ttkin/velocity/grid.hpp>

namespace ttkin {
namespace detail {

/// Integrates the axes that are not kept, which leaves each with one point.
template <class T>
TensorTrain<T> integrate_out(TensorTrain<T> f, const VelocityGrid& grid, int keep, int keep_too) {
  detail::require_shape(f, grid.sizes());
  for (int d = 0; d < 3; ++d) {
    if (d == keep || d == keep_too) continue;
    Core<T> sums(f.core(d).left(), 1, f.core(d).right());
    sums.matrix() = static_cast<T>(grid.axis(d).spacing()) * f.core(d).matrix().colwise().sum();
    f.edit_core(d) = std::move(sums);
  }
  return f;
}

}  // namespace detail

/// f integrated over the other two velocities.
template <class T>
Vector<T> marginal(const TensorTrain<T>& f, const VelocityGrid& grid, int axis) {
  detail::require_axis(axis);
  return to_full(detail::integrate_out(f, grid, axis, axis));
}

/// f integrated over the third velocity, with one axis down the rows and one along the columns.
template <class T>
Matrix<T> marginal(const TensorTrain<T>& f, const VelocityGrid& grid, int row_axis, int column_axis) {
  const Index rows = grid.axis(row_axis).size;
  const Index cols = grid.axis(column_axis).size;
  detail::require(row_axis != column_axis, "both axes of a marginal are ", row_axis, "; give two");
  const Vector<T> values = to_full(detail::integrate_out(f, grid, row_axis, column_axis));
  if (row_axis < column_axis) return Eigen::Map<const Matrix<T>>(values.data(), rows, cols);
  return Eigen::Map<const Matrix<T>>(values.data(), cols, rows).transpose();
}

/// ∫ max(−f, 0) dv / ∫ |f| dv, on at most `samples` evenly spread points of each axis. It is exact if no axis
/// has more, and costs O(r·samples³).
template <class T>
double negative_part(const TensorTrain<T>& f, Index samples = 32) {
  detail::require_shape(f);
  detail::require_finite_entries(f);
  detail::require(samples >= 1, "samples is ", samples, "; give 1 or more");
  TensorTrain<T> coarse;
  for (int d = 0; d < 3; ++d) {
    const Core<T>& fine = f.core(d);
    const Index count = std::min(samples, fine.size());
    Core<T>& core = coarse.edit_core(d) = Core<T>(fine.left(), count, fine.right());
    for (Index k = 0; k < count; ++k) {
      core.matrix().row(k) = fine.matrix().row((2 * k + 1) * fine.size() / (2 * count));
    }
  }
  double sum = 0;
  double negative = 0;
  detail::for_each_plane(coarse, [&](Index /*k*/, const detail::Fibres<T>& plane) {
    const auto [of_all, of_negative] = detail::sums_by_sign(plane);
    sum += of_all;
    negative -= of_negative;
  });
  return negative == 0 ? 0 : negative / (sum + 2 * negative);
}

}  // namespace ttkin
