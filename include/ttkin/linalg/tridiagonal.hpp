#pragma once

#include <ttkin/error.hpp>
#include <ttkin/linalg/pointwise.hpp>

namespace ttkin {

/// An n × n tridiagonal matrix A: lower[k] = A(k+1, k), diagonal[k] = A(k, k), upper[k] = A(k, k+1).
template <class T>
struct Tridiagonal {
  Vector<T> lower, diagonal, upper;

  static Tridiagonal zero(Index n) {
    detail::require(n >= 1, "a tridiagonal matrix has size ", n, "; give 1 or more");
    return {Vector<T>::Zero(n - 1), Vector<T>::Zero(n), Vector<T>::Zero(n - 1)};
  }

  Index size() const { return diagonal.size(); }
  Tridiagonal transposed() const { return {upper, diagonal, lower}; }

  /// Throws InvalidInput unless the matrix is n × n.
  void require_size(Index n) const {
    detail::require(n >= 1 && size() == n && lower.size() == n - 1 && upper.size() == n - 1,
                    "a tridiagonal matrix has diagonals of ", lower.size(), ", ", size(), " and ",
                    upper.size(), " entries; for vectors of ", n, " give n - 1, n and n - 1, with n >= 1");
  }

  Matrix<T> operator*(const Matrix<T>& x) const {
    require_size(x.rows());
    const Index inner = size() - 1;
    Matrix<T> y = diagonal.asDiagonal() * x;
    y.bottomRows(inner) += lower.asDiagonal() * x.topRows(inner);
    y.topRows(inner) += upper.asDiagonal() * x.bottomRows(inner);
    return y;
  }

  Matrix<T> dense() const { return *this * Matrix<T>::Identity(size(), size()); }
};

namespace detail {

/// A tridiagonal matrix in the kernels' layout: row k is lower[k], diagonal[k], upper[k], each padded.
template <class T>
class Bands {
 public:
  void assign(const Tridiagonal<T>& a, T factor) {
    const Index n = a.size();
    reshape(rows_, 1, n, 3);
    Eigen::Map<Vector<T>>(fibre(rows_, 0) + 1, n - 1) = factor * a.lower;
    Eigen::Map<Vector<T>>(fibre(rows_, 1), n) = factor * a.diagonal;
    Eigen::Map<Vector<T>>(fibre(rows_, 2), n - 1) = factor * a.upper;
  }

  Index size() const { return rows_.size(); }
  const T* lower() const { return fibre(rows_, 0); }
  const T* diagonal() const { return fibre(rows_, 1); }
  const T* upper() const { return fibre(rows_, 2); }

  /// Multiplies each fibre by the matrix.
  void apply(const Fibres<T>& in, Fibres<T>& out, Update update = Update::assign) const {
    transform_fibres(in, out, update, [l = lower(), d = diagonal(), u = upper()](const T* x, Index k) {
      return load(l + k) * load(x - 1) + load(d + k) * load(x) + load(u + k) * load(x + 1);
    });
  }

 private:
  Fibres<T> rows_;
};

}  // namespace detail
}  // namespace ttkin
