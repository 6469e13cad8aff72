#pragma once

#include <ttkin/linalg/pointwise.hpp>
#include <ttkin/tt/canonical.hpp>

namespace ttkin {

/// Σ f(i,j,k) g(i,j,k), contracted from the left:
///
///   ○──○──○  f
///   │  │  │
///   ○──○──○  g
template <class T>
T inner(const TensorTrain<T>& f, const TensorTrain<T>& g) {
  detail::require_shape(f);
  detail::require_shape(g, f.sizes());
  detail::SmallMatrix<T> overlap;
  detail::Fibres<T> carried;
  overlap.set_identity(1);
  for (int d = 0; d < 3; ++d) {
    detail::multiply_left(overlap.view(), g.core(d), carried);
    detail::gram_right(f.core(d), carried, overlap);
  }
  return overlap(0, 0);
}

/// The Frobenius norm, read from a canonical form: √inner(f, f) would lose half the digits of a difference.
template <class T>
T norm(TensorTrain<T> f) {
  orthogonalize(f, 0);
  return Matrix<T>(f.core(0).matrix()).stableNorm();
}

/// Scales one core, so the ranks stay.
template <class T>
TensorTrain<T> operator*(detail::Given<T> factor, TensorTrain<T> f) {
  detail::require_shape(f);
  const int centre = f.centre();
  Core<T>& core = f.edit_core(std::max(centre, 0));
  core.matrix() *= factor;
  detail::TrainAccess::set_centre(f, centre);
  return f;
}

/// Exact, so the ranks add; rounded() brings them down again.
template <class T>
TensorTrain<T> operator+(const TensorTrain<T>& f, const TensorTrain<T>& g) {
  detail::require_shape(f);
  detail::require_shape(g, f.sizes());
  TensorTrain<T> sum(f.sizes(), {f.ranks().r1 + g.ranks().r1, f.ranks().r2 + g.ranks().r2});
  for (int d = 0; d < 3; ++d) {
    Core<T>& out = sum.edit_core(d);
    const auto place = [&out](const Core<T>& part, Index a, Index b) {
      for (Index j = 0; j < part.right(); ++j) {
        out.matrix().middleCols(a + out.left() * (b + j), part.left()) =
            part.matrix().middleCols(part.left() * j, part.left());
      }
    };
    place(f.core(d), 0, 0);
    place(g.core(d), out.left() - g.core(d).left(), out.right() - g.core(d).right());
  }
  return sum;
}

/// Exact, so the ranks add up, as in a sum.
template <class T>
TensorTrain<T> operator-(const TensorTrain<T>& f, const TensorTrain<T>& g) {
  return f + T(-1) * g;
}

}  // namespace ttkin
