#pragma once

#include <ttkin/linalg/simd.hpp>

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
  /// With the rows and the columns in reverse order.
  SmallView reversed() const {
    return {block(rows - 1, cols - 1, 1, 1).data, rows, cols, -row_step, -col_step};
  }
  SmallView block(Index i, Index j, Index height, Index width) const {
    return {data + i * row_step + j * col_step, height, width, row_step, col_step};
  }
};

/// A rank-sized matrix. Unlike Eigen's, it keeps its memory when it shrinks, so that workspace shared by
/// cells of different ranks stops allocating.
template <class T>
class SmallMatrix {
 public:
  // A stepper holds dozens of these. Out of line, they are compiled once.
  [[gnu::noinline]] SmallMatrix() = default;
  [[gnu::noinline]] SmallMatrix(const SmallMatrix&) = default;
  [[gnu::noinline]] SmallMatrix(SmallMatrix&& other) noexcept { *this = std::move(other); }
  [[gnu::noinline]] SmallMatrix& operator=(const SmallMatrix&) = default;
  [[gnu::noinline]] SmallMatrix& operator=(SmallMatrix&& other) noexcept {
    std::swap(rows_, other.rows_);
    std::swap(cols_, other.cols_);
    std::swap(capacity_, other.capacity_);
    values_.swap(other.values_);
    return *this;
  }
  [[gnu::noinline]] ~SmallMatrix() = default;

  void resize(Index rows, Index cols) {
    rows_ = rows;
    cols_ = cols;
    if (rows * cols > capacity_) grow(rows * cols);
  }
  [[gnu::noinline]] void set_zero(Index rows, Index cols) {
    resize(rows, cols);
    std::fill_n(values_.data(), rows * cols, T(0));
  }
  void set_identity(Index size) {
    set_zero(size, size);
    for (Index i = 0; i < size; ++i) (*this)(i, i) = 1;
  }
  [[gnu::noinline]] void assign(const SmallView<T>& a, T factor = 1) {
    resize(a.rows, a.cols);
    for (Index j = 0; j < cols_; ++j) {
      for (Index i = 0; i < rows_; ++i) (*this)(i, j) = factor * a(i, j);
    }
  }
  /// Copies a into the columns from `first` on. A Rank above 0 says that a is Rank × Rank.
  template <int Rank = 0>
  void set_columns(Index first, const SmallView<T>& a) {
    T* out = &(*this)(0, first);
    if constexpr (Rank > 0) {
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < Rank * Rank; ++i) out[i] = a(i % Rank, i / Rank);
    } else {
      for (Index j = 0; j < a.cols; ++j) {
        for (Index i = 0; i < a.rows; ++i) *out++ = a(i, j);
      }
    }
  }
  /// A column's last vector runs over into the next column, which is written after it.
  template <int Rank = 0>
  void set_product(const SmallMatrix& a, const SmallView<T>& b) {
    resize(a.rows(), b.cols);
    const Index rows = Rank > 0 ? Rank : rows_;
    const T* columns = &a(0, 0);
    T* out = values_.data();
    for (Index j = 0; j < b.cols; ++j) {
      for (Index i = 0; i < rows; i += kLanes<T>) {
        Pack<T> sum{};
        for (Index k = 0; k < (Rank > 0 ? Rank : b.rows); ++k) sum += load(columns + i + k * rows) * b(k, j);
        store(out + i + j * rows, sum);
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
  /// With room for the kernels to store a whole vector at the last entry.
  [[gnu::cold, gnu::noinline]] void grow(Index capacity) {
    values_.resize(capacity + kLanes<T>);
    capacity_ = capacity;
  }

  Index rows_ = 0, cols_ = 0, capacity_ = 0;
  std::vector<T> values_;
};

template <class T>
SmallView<T> view_of(const Matrix<T>& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols(), 1, matrix.rows()};
}

}  // namespace ttkin::detail
