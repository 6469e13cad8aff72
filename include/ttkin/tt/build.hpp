#pragma once

#include <ttkin/tt/rounding.hpp>

#include <vector>

namespace ttkin {
namespace detail {

/// Calls body(k, plane) for each k, with f(i, j, k) as entry i of the plane's fibre j.
template <class T, class Body>
void for_each_plane(const TensorTrain<T>& f, const Body& body) {
  const Matrix<T> third = f.core(2).matrix();
  Fibres<T> slice;  // (a, j) at one k
  Fibres<T> plane;
  for (Index k = 0; k < third.rows(); ++k) {
    multiply_right(f.core(1), view_of(third).block(k, 0, 1, third.cols()).transposed(), slice);
    multiply_right(f.core(0), {fibre(slice, 0), slice.left(), slice.size(), stride(slice), 1}, plane);
    body(k, std::as_const(plane));
  }
}

}  // namespace detail

/// One factor for each axis: f(i, j, k) = x[i] y[j] z[k].
template <class T>
using SeparableTerm = std::array<Vector<T>, 3>;

/// The sum of the terms, exactly, with one rank for each.
template <class T>
TensorTrain<T> from_separable(const std::vector<SeparableTerm<T>>& terms) {
  detail::require(!terms.empty(), "the list of separable terms is empty; give one or more");
  const auto count = static_cast<Index>(terms.size());
  TensorTrain<T> f({terms[0][0].size(), terms[0][1].size(), terms[0][2].size()}, {count, count});
  for (Index t = 0; t < count; ++t) {
    for (int d = 0; d < 3; ++d) {
      const Vector<T>& factor = terms[t][d];
      detail::require(factor.size() == f.sizes()[d], "factor ", d, " of term ", t, " has ", factor.size(),
                      " entries; give ", f.sizes()[d], " as in the first term");
      detail::require(factor.allFinite(), "factor ", d, " of term ", t, " has NaN or infinite entries");
      f.edit_core(d).matrix().col(d == 1 ? t + count * t : t) = factor;
    }
  }
  return f;
}

/// Compresses a full array whose entry (i, j, k) is values[i + n₁(j + n₂k)]. O(n⁴).
template <class T>
TensorTrain<T> from_full(const Vector<T>& values, const Sizes& sizes, const RoundingOptions& options) {
  const auto [n1, n2, n3] = sizes;
  detail::require(n1 >= 1 && n2 >= 1 && n3 >= 1 && values.size() == n1 * n2 * n3, "a full array of ", n1,
                  " x ", n2, " x ", n3, " points has ", values.size(), " values; give one for each point");
  detail::require(values.allFinite(), "a full array has NaN or infinite entries; give finite ones");
  TensorTrain<T> f(sizes, {n1, n3});  // the array itself, between two identities
  f.edit_core(0).matrix().setIdentity();
  f.edit_core(2).matrix().setIdentity();
  for (Index k = 0; k < n3; ++k) {
    f.edit_core(1).matrix().middleCols(n1 * k, n1) =
        Eigen::Map<const Matrix<T>>(values.data() + n1 * n2 * k, n1, n2).transpose();
  }
  detail::TrainAccess::set_centre(f, 1);
  return rounded(std::move(f), options);
}

/// All n₁n₂n₃ entries, in the order that from_full() takes.
template <class T>
Vector<T> to_full(const TensorTrain<T>& f) {
  detail::require_shape(f);
  const Sizes n = f.sizes();
  Vector<T> values(n[0] * n[1] * n[2]);
  detail::for_each_plane(f, [&](Index k, const detail::Fibres<T>& plane) {
    Eigen::Map<Matrix<T>>(values.data() + n[0] * n[1] * k, n[0], n[1]) = plane.matrix();
  });
  return values;
}

}  // namespace ttkin
