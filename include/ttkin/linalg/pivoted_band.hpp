#pragma once

#include <ttkin/linalg/tridiagonal.hpp>

#include <array>
#include <cmath>

namespace ttkin::detail {

/// Solves L x_i + Σ_j B(i, j) x_j = b_i for m ≤ 4 coupled fibres by Gaussian elimination with row
/// exchanges: the slow, always stable path. Interleaving the fibres gives a matrix of half-bandwidth m.
template <class T>
class PivotedBand {
 public:
  void reserve(Index size) { rows_.resize(3 * 4 + 2, 4 * size); }

  void solve(const Bands<T>& l, SmallView<T> b, const std::array<T*, 4>& fibres) {
    m_ = b.rows;
    const Index n = m_ * l.size();
    rows_.set_zero(3 * m_ + 2, n);
    for (Index row = 0; row < n; ++row) {
      const Index k = row / m_;
      const Index i = row % m_;
      for (Index j = 0; j < m_; ++j) at(row, k * m_ + j) = b(i, j);
      at(row, row - m_) = l.lower()[k];
      at(row, row) += l.diagonal()[k];
      at(row, row + m_) = l.upper()[k];
      rhs(row) = fibres[i][k];
    }
    for (Index row = 0; row < n; ++row) eliminate_below(row, n);
    for (Index row = n - 1; row >= 0; --row) {
      for (Index j = row + 1; j < std::min(n, row + 2 * m_ + 1); ++j) rhs(row) -= at(row, j) * rhs(j);
      fibres[row % m_][row / m_] = rhs(row) /= at(row, row);
    }
  }

 private:
  // Row exchanges widen the upper band to 2m. The right-hand side follows each row.
  T& at(Index row, Index column) { return rows_(column - row + m_, row); }
  T& rhs(Index row) { return rows_(3 * m_ + 1, row); }

  void eliminate_below(Index row, Index n) {
    const Index row_end = std::min(n, row + m_ + 1);
    const Index column_end = std::min(n, row + 2 * m_ + 1);
    Index best = row;
    for (Index i = row + 1; i < row_end; ++i) {
      if (std::abs(at(i, row)) > std::abs(at(best, row))) best = i;
    }
    if (at(best, row) == 0) {
      fail<NumericalError>("the equation is singular: eigenvalues of its matrices sum to zero");
    }
    for (Index j = row; j < column_end; ++j) std::swap(at(row, j), at(best, j));
    std::swap(rhs(row), rhs(best));
    for (Index i = row + 1; i < row_end; ++i) {
      const T factor = at(i, row) / at(row, row);
      for (Index j = row + 1; j < column_end; ++j) at(i, j) -= factor * at(row, j);
      rhs(i) -= factor * rhs(row);
    }
  }

  Index m_ = 1;
  SmallMatrix<T> rows_;
};

}  // namespace ttkin::detail
