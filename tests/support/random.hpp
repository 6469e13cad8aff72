#pragma once

#include <cstdint>
#include <random>

#include "support/dense.hpp"

namespace support {

/// Seeded inputs, the same with every standard library.
class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}

  /// In [−1, 1).
  double uniform() { return static_cast<double>(engine_()) * 0x1p-31 - 1; }
  Index between(Index least, Index most) {
    return least + static_cast<Index>(engine_() % (most - least + 1));
  }

  template <class T = double>
  ttkin::Matrix<T> matrix(Index rows, Index cols) {
    ttkin::Matrix<T> m(rows, cols);
    for (Index i = 0; i < m.size(); ++i) m.data()[i] = static_cast<T>(uniform());
    return m;
  }

  /// m in a random orthonormal basis.
  MatrixXd turned(MatrixXd m) {
    for (int reflection = 0; reflection < 3; ++reflection) {
      const MatrixXd v = matrix(m.rows(), 1).normalized();
      const MatrixXd mirror = identity(m.rows()) - 2 * product(v, v.transpose());
      m = product(mirror, product(m, mirror));
    }
    return m;
  }

  template <class T = double>
  ttkin::Tridiagonal<T> tridiagonal(Index n, double shift = 0) {
    return {matrix<T>(n - 1, 1), matrix<T>(n, 1).array() + static_cast<T>(shift), matrix<T>(n - 1, 1)};
  }

  /// Not symmetric, with off-diagonals above zero and columns that sum to zero, as a collision operator has.
  /// The entries are eighths, so that the sums are exact.
  template <class T = double>
  ttkin::Tridiagonal<T> rates(Index n) {
    auto j = ttkin::Tridiagonal<T>::zero(n);
    for (Index k = 0; k + 1 < n; ++k) {
      j.diagonal[k] -= j.lower[k] = static_cast<T>(between(4, 12)) / 8;
      j.diagonal[k + 1] -= j.upper[k] = static_cast<T>(between(4, 12)) / 8;
    }
    return j;
  }

  template <class T = double>
  std::array<ttkin::Tridiagonal<T>, 3> operators(const ttkin::Sizes& n) {
    return {rates<T>(n[0]), rates<T>(n[1]), rates<T>(n[2])};
  }

  template <class T = double>
  ttkin::Core<T> core(Index left, Index size, Index right) {
    ttkin::Core<T> c(left, size, right);
    c.matrix() = matrix<T>(size, left * right);
    return c;
  }

  template <class T = double>
  ttkin::TensorTrain<T> train(const ttkin::Sizes& n, ttkin::Ranks r) {
    return {core<T>(1, n[0], r.r1), core<T>(r.r1, n[1], r.r2), core<T>(r.r2, n[2], 1)};
  }

 private:
  std::mt19937 engine_;
};

}  // namespace support
