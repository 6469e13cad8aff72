#pragma once

#include <ttkin/linalg/simd.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

// The parts of a real Schur form A = U W Uᵀ that have closed forms: blocks of size 2, and matrices of size 3.
// Entries are scaled to at most 1.

namespace ttkin::detail {

template <class T>
inline constexpr T kNegligible = std::numeric_limits<T>::epsilon();

/// A smaller square has lost digits to underflow.
template <class T>
inline constexpr T kLeastSquare = std::numeric_limits<T>::min() / kNegligible<T>;

/// The n × n matrix W, with U below it.
template <class T>
struct SchurStack {
  T* data;
  Index step;

  T& operator()(Index i, Index j) const { return data[i + j * step]; }
};

/// I − τ u uᵀ, which takes v to β times its first axis.
template <class T>
struct Reflector {
  std::array<T, 3> u;
  T beta, tau = 0;

  explicit Reflector(std::array<T, 3> v) : u(v), beta(v[0]) {
    const T tail = v[1] * v[1] + v[2] * v[2];
    if (tail < kLeastSquare<T>) return;
    const T square = v[0] * v[0] + tail;
    const T norm = std::sqrt(square);
    beta = -std::copysign(norm, v[0]);
    u[0] -= beta;
    tau = 1 / (square + norm * std::abs(v[0]));
  }

  void apply(T& x, T& y, T& z) const {
    const T share = tau * (u[2] * z + u[1] * y + u[0] * x);
    x -= share * u[0];
    y -= share * u[1];
    z -= share * u[2];
  }
};

/// Calls body(i) for i in 0..count, unrolled if N is above 0, and is then the count.
template <int N, class Body>
[[gnu::always_inline]] inline void for_each_index(Index count, const Body& body) {
  if constexpr (N > 0) {
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < N; ++i) body(i);
  } else {
    for (Index i = 0; i < count; ++i) body(i);
  }
}

/// The similarity by the rotation, on indices k and k + 1, whose first column lies along (x, y).
template <int N, class T>
[[gnu::always_inline]] inline void rotate_block(SchurStack<T> w, Index n, Index k, T x, T y) {
  if (y * y < kLeastSquare<T>) return;
  const T scale = 1 / std::sqrt(x * x + y * y);
  const auto mix = [cosine = x * scale, sine = y * scale](T& first, T& second) {
    second = cosine * second - sine * std::exchange(first, cosine * first + sine * second);
  };
  for_each_index<N == 0 ? 0 : 2>(n - k, [&](Index j) { mix(w(k, k + j), w(k + 1, k + j)); });
  for_each_index<2 * N>(2 * n, [&](Index i) { mix(w(i, k), w(i, k + 1)); });
}

/// Gives the block at k equal diagonal entries if its eigenvalues are complex, else makes it triangular. An N
/// above 0 says that n is N, and the block the last.
template <int N, class T>
[[gnu::always_inline]] inline void standardize_block(SchurStack<T> w, Index n, Index k) {
  const auto half_gap = [&] { return (w(k, k) - w(k + 1, k + 1)) / 2; };
  const auto discriminant = [&] { return half_gap() * half_gap() + w(k, k + 1) * w(k + 1, k); };
  if (std::abs(w(k + 1, k)) > kNegligible<T>) {
    if (discriminant() < 0) {
      const T sum = w(k, k + 1) + w(k + 1, k);
      const T gap = 2 * half_gap();
      rotate_block<N>(w, n, k, std::sqrt(sum * sum + gap * gap) + std::abs(sum), sum < 0 ? gap : -gap);
      w(k, k) = w(k + 1, k + 1) = (w(k, k) + w(k + 1, k + 1)) / 2;
      if (discriminant() < 0) return;
    }
    rotate_block<N>(w, n, k, half_gap() + std::copysign(std::sqrt(discriminant()), half_gap()), w(k + 1, k));
  }
  w(k + 1, k) = 0;
}

/// The real root of t³ + p t = q that lies furthest from the other two.
template <class T>
T outer_root(T p, T q) {
  const T third = p * (T(1) / 3);
  const T discriminant = q * q / 4 + third * third * third;
  if (discriminant < 0) {
    const T radius = std::sqrt(-third);
    const T cosine = std::min(T(1), std::abs(q) / (-2 * third * radius));
    return std::copysign(2 * radius * std::cos(std::acos(cosine) * (T(1) / 3)), q);
  }
  const T cube_root = std::cbrt(q / 2 + std::copysign(std::sqrt(discriminant), q));
  return cube_root == 0 ? 0 : cube_root - third / cube_root;
}

/// For n = 3 and U = I: reflects a real eigenvector onto the first axis, which leaves a block of size 2. The
/// vector is normal to two rows of W − λ. False if it proves too inexact, as where eigenvalues nearly meet.
template <class T>
[[gnu::always_inline]] inline bool deflate_real_eigenvalue(SchurStack<T> w) {
  using Row = std::array<T, 3>;
  const auto dot = [](Row a, Row b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; };
  const auto normals = [&w](T shift) {
    const auto cross = [](Row a, Row b) {
      return Row{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    };
    const Row x{w(0, 0) - shift, w(0, 1), w(0, 2)};
    const Row y{w(1, 0), w(1, 1) - shift, w(1, 2)};
    const Row z{w(2, 0), w(2, 1), w(2, 2) - shift};
    return std::array{cross(y, z), cross(z, x), cross(x, y)};
  };
  const T mean = (w(0, 0) + w(1, 1) + w(2, 2)) * (T(1) / 3);
  const auto cofactors = normals(mean);
  const T root = outer_root(cofactors[0][0] + cofactors[1][1] + cofactors[2][2],
                            dot(cofactors[0], {w(0, 0) - mean, w(0, 1), w(0, 2)}));
  const auto [a, b, c] = normals(mean + root);
  const Row longer = dot(a, a) > dot(b, b) ? a : b;
  const Reflector<T> h(dot(longer, longer) > dot(c, c) ? longer : c);
  for_each_index<3>(3, [&](Index j) { h.apply(w(0, j), w(1, j), w(2, j)); });
  for_each_index<6>(6, [&](Index i) { h.apply(w(i, 0), w(i, 1), w(i, 2)); });
  return std::abs(std::exchange(w(1, 0), T(0))) + std::abs(std::exchange(w(2, 0), T(0))) <=
         8 * kNegligible<T>;
}

}  // namespace ttkin::detail
