#pragma once

// Plain dense algebra in double, which shares no code with the library's kernels.

#include <ttkin/linalg/tridiagonal.hpp>
#include <ttkin/tt/tensor_train.hpp>

#include <Eigen/Dense>
#include <array>
#include <cmath>
#include <limits>

namespace support {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using ttkin::Index;

template <class T>
inline constexpr double kEpsilon = std::numeric_limits<T>::epsilon();
inline constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kPi = 3.14159265358979323846;

template <class Expression>
MatrixXd wide(const Expression& x) {
  return x.template cast<double>();
}

/// In the Frobenius norm. Infinite if the shapes differ or an entry is not finite, and 0 between two zeros.
inline double relative_error(const MatrixXd& got, const MatrixXd& wanted) {
  if (got.rows() != wanted.rows() || got.cols() != wanted.cols()) return kInfinity;
  if (!got.allFinite() || !wanted.allFinite()) return kInfinity;
  const double difference = VectorXd((got - wanted).reshaped()).stableNorm();
  return difference == 0 ? 0 : difference / VectorXd(wanted.reshaped()).stableNorm();
}

inline MatrixXd identity(Index n) { return MatrixXd::Identity(n, n); }

inline MatrixXd product(const MatrixXd& a, const MatrixXd& b) { return a * b; }

inline MatrixXd dense_solve(const MatrixXd& a, const MatrixXd& b) { return a.partialPivLu().solve(b); }

inline double orthonormality_error(const MatrixXd& columns) {
  return relative_error(product(columns.transpose(), columns), identity(columns.cols()));
}

inline MatrixXd kronecker(const MatrixXd& slow, const MatrixXd& fast) {
  MatrixXd all(slow.rows() * fast.rows(), slow.cols() * fast.cols());
  for (Index j = 0; j < slow.cols(); ++j) {
    for (Index i = 0; i < slow.rows(); ++i) {
      all.block(i * fast.rows(), j * fast.cols(), fast.rows(), fast.cols()) = slow(i, j) * fast;
    }
  }
  return all;
}

/// The matrix that applies m along one axis of an array whose first index runs fastest.
inline MatrixXd along_axis(const MatrixXd& m, int axis, const ttkin::Sizes& sizes) {
  const auto factor = [&](int d) { return d == axis ? m : identity(sizes[d]); };
  return kronecker(factor(2), kronecker(factor(1), factor(0)));
}

inline MatrixXd kronecker_sum(const MatrixXd& first, const MatrixXd& second, const MatrixXd& third) {
  const ttkin::Sizes n{first.rows(), second.rows(), third.rows()};
  return along_axis(first, 0, n) + along_axis(second, 1, n) + along_axis(third, 2, n);
}

template <class T>
MatrixXd dense_of(const ttkin::Tridiagonal<T>& a) {
  MatrixXd m = MatrixXd::Zero(a.size(), a.size());
  for (Index k = 0; k < a.size(); ++k) m(k, k) = a.diagonal[k];
  for (Index k = 0; k + 1 < a.size(); ++k) {
    m(k + 1, k) = a.lower[k];
    m(k, k + 1) = a.upper[k];
  }
  return m;
}

template <class T>
MatrixXd dense_of(const std::array<ttkin::Tridiagonal<T>, 3>& j) {
  return kronecker_sum(dense_of(j[0]), dense_of(j[1]), dense_of(j[2]));
}

/// Entry (a, k, b) is in row a + left·k and column b.
template <class T>
MatrixXd tall(const ttkin::Core<T>& core) {
  MatrixXd m(core.left() * core.size(), core.right());
  for (Index b = 0; b < m.cols(); ++b) {
    for (Index row = 0; row < m.rows(); ++row) m(row, b) = core(row % core.left(), row / core.left(), b);
  }
  return m;
}

/// Entry (a, k, b) is in row a and column k + size·b.
template <class T>
MatrixXd flat(const ttkin::Core<T>& core) {
  return tall(core).reshaped(core.left(), core.size() * core.right());
}

/// All entries of a train, the first index running fastest.
template <class T>
VectorXd entries(const ttkin::TensorTrain<T>& f) {
  const MatrixXd two = product(tall(f.core(0)), flat(f.core(1)));
  return product(two.reshaped(f.sizes()[0] * f.sizes()[1], f.ranks().r2), flat(f.core(2))).reshaped();
}

/// How far the cores beside `centre` are from orthonormal.
template <class T>
double form_error(const ttkin::TensorTrain<T>& f, int centre) {
  double error = 0;
  for (int d = 0; d < centre; ++d) error += orthonormality_error(tall(f.core(d)));
  for (int d = centre + 1; d < 3; ++d) error += orthonormality_error(flat(f.core(d)).transpose());
  return error;
}

/// The order in time, from the results of run(steps) for a count of steps, its double and its quadruple.
template <class Run>
double observed_order(int steps, const Run& run) {
  const MatrixXd middle = run(2 * steps);
  return std::log2(relative_error(run(steps), middle) / relative_error(run(4 * steps), middle));
}

}  // namespace support
