#pragma once

#include <ttkin/linalg/types.hpp>

#include <algorithm>
#include <vector>

namespace ttkin::detail {

/// A strided, read-only view of a small matrix.
template <class T>
struct SmallView {
  const T* data;
  Index rows, cols;
  Index row_step, col_step;

  T operator()(Index i, Index j) const { return data[i * row_step + j * col_step]; }
  SmallView transposed() const { return {data, cols, rows, col_step, row_step}; }
  SmallView block(Index i, Index j, Index height, Index width) const {
    return {data + i * row_step + j * col_step, height, width, row_step, col_step};
  }
};

/// A rank-sized matrix. Unlike Eigen's, it keeps its memory when it shrinks, so that workspace shared by
/// cells of different ranks stops allocating.
template <class T>
class SmallMatrix {
 public:
  void resize(Index rows, Index cols) {
    rows_ = rows;
    cols_ = cols;
    if (values_.size() < static_cast<std::size_t>(rows * cols)) values_.resize(rows * cols);
  }
  void set_zero(Index rows, Index cols) {
    resize(rows, cols);
    std::fill_n(values_.data(), rows * cols, T(0));
  }
  void set_identity(Index size) {
    set_zero(size, size);
    for (Index i = 0; i < size; ++i) (*this)(i, i) = 1;
  }
  void set_product(SmallView<T> a, SmallView<T> b) {
    resize(a.rows, b.cols);
    for (Index j = 0; j < cols_; ++j) {
      for (Index i = 0; i < rows_; ++i) {
        T sum = 0;
        for (Index k = 0; k < a.cols; ++k) sum += a(i, k) * b(k, j);
        (*this)(i, j) = sum;
      }
    }
  }

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  T& operator()(Index i, Index j) { return values_.data()[i + j * rows_]; }
  const T& operator()(Index i, Index j) const { return values_.data()[i + j * rows_]; }
  SmallView<T> view() const { return {values_.data(), rows_, cols_, 1, rows_}; }
  SmallView<T> transposed() const { return view().transposed(); }
  Eigen::Map<const Matrix<T>> matrix() const { return {values_.data(), rows_, cols_}; }

 private:
  Index rows_ = 0, cols_ = 0;
  std::vector<T> values_;
};

template <class T>
SmallView<T> view_of(const Matrix<T>& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols(), 1, matrix.rows()};
}

}  // namespace ttkin::detail
