#pragma once

#include <ttkin/linalg/tridiagonal.hpp>
#include <ttkin/tt/term_sum.hpp>

#include <array>

namespace ttkin {

/// The operator J = J₁ + J₂ + J₃, where matrix d multiplies the fibres along axis d.
template <class T>
using AxisOperators = std::array<Tridiagonal<T>, 3>;

namespace detail {

template <class T>
void require_implicit_part(const TensorTrain<T>& f, const AxisOperators<T>& j, double tau) {
  detail::require_shape(f);
  require_non_negative("tau", tau);
  if (tau == 0) return;
  for (int d = 0; d < 3; ++d) detail::require_size(j[d], f.sizes()[d]);
}

}  // namespace detail
}  // namespace ttkin
