#pragma once

#include <Eigen/Core>

static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0), "ttkin needs Eigen 3.4 or later");

namespace ttkin {

/// The signed type of sizes and indices.
using Index = Eigen::Index;

/// Of any size, stored column by column.
template <class T>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;

/// A column of any length.
template <class T>
using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;

namespace detail {

template <class T>
struct TypeIdentity {
  using type = T;
};

/// A parameter of this type takes no part in deduction, so that `1` and Eigen expressions convert to it.
template <class T>
using Given = typename TypeIdentity<T>::type;

}  // namespace detail
}  // namespace ttkin
