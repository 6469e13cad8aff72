#pragma once

#include <ttkin/error.hpp>
#include <ttkin/linalg/pointwise.hpp>

#include <limits>
#include <vector>

namespace ttkin {
namespace detail {

/// A block tridiagonal matrix that acts on a left × n × right core. Band o holds the blocks (k, k + o − 1),
/// as a left² × n × right² array: entry (a + left·a', k, b + right·b') takes fibre (a', b') to fibre (a, b).
template <class T>
using BlockBands = std::array<Fibres<T>, 3>;

/// Thomas's algorithm on blocks of size m, in about 5m³n flops. Rows are exchanged within a block only.
/// Eigen's LU would start threads of its own on the larger blocks.
template <class T>
class BlockThomas {
 public:
  /// Solves (shift + factor · A) y = x, and overwrites x with y.
  void solve(T shift, T factor, const BlockBands<T>& a, Fibres<T>& x) {
    const Index n = x.size();
    const Index m = x.count();
    number_entries(x.left(), x.right(), stride(a[1]));
    if (static_cast<Index>(solved_.size()) < n) solved_.resize(n);
    reshape(row_, 1, m, 2 * m + 1);
    reshape(lower_, 1, m, m);
    for (Index k = 0; k < n; ++k) {
      read_block(a[1], k, factor, row_, 0);
      read_block(a[2], k, factor, row_, m + 1);
      for (Index i = 0; i < m; ++i) {
        fibre(row_, i)[i] += shift;
        fibre(row_, m)[i] = fibre(x, i)[k];
      }
      if (k > 0) {
        read_block(a[0], k, -factor, lower_, 0);
        combine(by_right(std::as_const(lower_)), solved_[k - 1].transposed(),
                by_right(row_).middle_columns(0, m + 1), Update::add);
      }
      eliminate(m);
      solved_[k].resize(m + 1, m);
      for (Index i = 0; i < m; ++i) {
        for (Index j = 0; j < m; ++j) solved_[k](j, i) = fibre(row_, m + 1 + j)[i];
        solved_[k](m, i) = fibre(row_, m)[i];
      }
    }
    later_.resize(m, 1);
    for (Index k = n - 1; k >= 0; --k) {
      for (Index i = 0; i < m; ++i) later_(i, 0) = k + 1 < n ? fibre(x, i)[k + 1] : 0;
      for (Index i = 0; i < m; ++i)
        fibre(x, i)[k] = solved_[k](m, i) - solved_[k].matrix().col(i).head(m).dot(later_.matrix().col(0));
    }
  }

 private:
  void number_entries(Index left, Index right, Index step) {
    rows_.clear();
    columns_.clear();
    for (Index b = 0; b < right; ++b) {
      for (Index a = 0; a < left; ++a) {
        rows_.push_back(step * (a + left * left * b));
        columns_.push_back(step * left * (a + left * right * b));
      }
    }
  }

  void read_block(const Fibres<T>& band, Index k, T factor, Fibres<T>& out, Index first) const {
    for (const Index column : columns_) {
      const T* from = fibre(band, 0) + column + k;
      T* to = fibre(out, first++);
      for (const Index row : rows_) *to++ = factor * from[row];
    }
  }

  /// Gauss–Jordan on [S | b | U], which leaves S⁻¹b and S⁻¹U.
  void eliminate(Index m) {
    const Index end = length(row_);
    for (Index p = 0; p < m; ++p) {
      const T* pivots = fibre(row_, p);
      Index best = p;
      for (Index i = p + 1; i < m; ++i) best = std::abs(pivots[i]) > std::abs(pivots[best]) ? i : best;
      for (Index j = p; j <= 2 * m && best != p; ++j) std::swap(fibre(row_, j)[p], fibre(row_, j)[best]);
      const T inverse = 1 / pivots[p];
      if (!std::isfinite(inverse)) fail<NumericalError>("a block tridiagonal equation has a singular block");
      for (Index j = p + 1; j <= 2 * m; ++j) {
        T* column = fibre(row_, j);
        const T value = inverse * column[p];
        for (Index i = 0; i < end; i += kLanes<T>)
          store(column + i, load(column + i) - value * load(pivots + i));
        column[p] = value;
      }
    }
  }

  std::vector<Index> rows_, columns_;  // the two parts of an entry's place in a band
  Fibres<T> row_, lower_;
  std::vector<SmallMatrix<T>> solved_;  // [S⁻¹U | S⁻¹b] of each row of blocks, transposed
  SmallMatrix<T> later_;
};

}  // namespace detail

/// An n × n matrix A of m × m blocks.
template <class T>
struct BlockTridiagonal {
  std::vector<Matrix<T>> lower;     ///< A(k+1, k)
  std::vector<Matrix<T>> diagonal;  ///< A(k, k)
  std::vector<Matrix<T>> upper;     ///< A(k, k+1)
};

/// Solves A X = R, where row k of the n × m arrays X and R belongs to block k. O(m³n). Rows are exchanged
/// only within a block, which is enough if A is definite or dominated by its diagonal blocks. Throws
/// NumericalError where it is not.
template <class T>
Matrix<T> solve_block_tridiagonal(const BlockTridiagonal<T>& a, const detail::Given<Matrix<T>>& r) {
  const Index n = r.rows();
  const Index m = r.cols();
  detail::require(r.size() > 0 && r.allFinite(), "the right-hand side is empty or not finite; give numbers");
  detail::BlockBands<T> bands;
  const std::array blocks{&a.lower, &a.diagonal, &a.upper};
  for (int o = 0; o < 3; ++o) {
    const Index count = o == 1 ? n : n - 1;
    detail::require(static_cast<Index>(blocks[o]->size()) == count, "a band has ", blocks[o]->size(),
                    " blocks; give ", count, " for a right-hand side of ", n, " rows");
    reshape(bands[o], m * m, n, 1);
    for (Index k = 0; k < count; ++k) {
      const Matrix<T>& block = (*blocks[o])[k];
      detail::require(block.rows() == m && block.cols() == m && block.allFinite(), "a block is ",
                      block.rows(), " x ", block.cols(), " or not finite; give ", m, " x ", m, " numbers");
      bands[o].matrix().row(o == 0 ? k + 1 : k) = block.reshaped().transpose();
    }
  }
  detail::Fibres<T> x(m, n, 1);
  x.matrix() = r;
  detail::BlockThomas<T>().solve(0, 1, bands, x);

  Matrix<T> residual = r;
  for (int o = 0; o < 3; ++o) {
    for (Index k = o == 0 ? 1 : 0; k < (o == 2 ? n - 1 : n); ++k) {
      for (Index j = 0; j < m; ++j)
        residual.row(k) -= x.matrix()(k + o - 1, j) * bands[o].matrix().row(k).segment(m * j, m);
    }
  }
  if (!(residual.stableNorm() <= std::sqrt(std::numeric_limits<T>::epsilon()) * r.stableNorm())) {
    detail::fail<NumericalError>("a block tridiagonal equation is left with a residual of ",
                                 residual.stableNorm() / r.stableNorm(),
                                 "; it is nearly singular, or needs rows exchanged between its blocks");
  }
  return x.matrix();
}

}  // namespace ttkin
