#pragma once

#include <ttkin/linalg/types.hpp>

#include <algorithm>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

namespace ttkin::detail {

/// Entries of a cache line.
template <class T>
inline constexpr Index kLineLength = 64 / sizeof(T);

template <class T>
constexpr Index padded_length(Index size) {
  return (size + kLineLength<T> - 1) & -kLineLength<T>;
}

template <class T>
constexpr Index stride_for(Index size) {
  return ((padded_length<T>(size) / kLineLength<T> + 1) | 1) * kLineLength<T>;
}

/// A left × size × right array, stored as left·right contiguous fibres of `size` entries; fibre (a, b) is
/// number a + left·b.
///
/// Each fibre starts on a cache line and has zeros up to the end of its last line and for a line before and
/// after, so kernels need no remainder loops and stencils no edge cases. Fibres lie an odd number of lines
/// apart, which spreads them over the cache's sets. The layout is the same for every instruction set.
template <class T>
class Fibres {
  static_assert(std::is_same_v<T, double> || std::is_same_v<T, float>, "ttkin's scalar is double or float");

 public:
  using View = Eigen::Map<Matrix<T>, Eigen::Unaligned, Eigen::OuterStride<>>;
  using ConstView = Eigen::Map<const Matrix<T>, Eigen::Unaligned, Eigen::OuterStride<>>;

  [[gnu::noinline]] Fibres() = default;
  Fibres(Index left, Index size, Index right) { reshape(*this, left, size, right); }
  Fibres(const Fibres& other) { *this = other; }
  Fibres(Fibres&& other) noexcept { swap(*this, other); }
  [[gnu::noinline]] ~Fibres() = default;

  [[gnu::noinline]] Fibres& operator=(const Fibres& other) {
    if (this == &other) return *this;
    reshape(*this, other.left_, other.size_, other.right_);
    if (count() > 0) std::copy_n(fibre(other, 0), count() * stride(other), fibre(*this, 0));
    return *this;
  }
  Fibres& operator=(Fibres&& other) noexcept {
    swap(*this, other);
    return *this;
  }

  Index left() const { return left_; }
  Index size() const { return size_; }
  Index right() const { return right_; }
  Index count() const { return left_ * right_; }

  /// The size × (left·right) matrix whose columns are the fibres.
  View matrix() { return {first(), size_, count(), Eigen::OuterStride<>(stride(*this))}; }
  ConstView matrix() const { return {first(), size_, count(), Eigen::OuterStride<>(stride(*this))}; }

  // The layout is reached through free functions, which keeps it out of the public Core's members.
  friend Index length(const Fibres& f) { return padded_length<T>(f.size_); }
  friend Index stride(const Fibres& f) { return f.stride_; }
  friend T* fibre(Fibres& f, Index i) { return f.values_.get() + kLine + i * f.stride_; }
  friend const T* fibre(const Fibres& f, Index i) { return f.values_.get() + kLine + i * f.stride_; }

  /// Keeps the leading fibres' values, if `size` stays and there is room; else gives zeros.
  friend void reshape(Fibres& f, Index left, Index size, Index right) {
    if (size != f.size_ || left * right > f.capacity_) f.allocate(size, left * right);
    f.left_ = left;
    f.right_ = right;
  }
  friend void set_zero(Fibres& f) { std::fill_n(fibre(f, 0), f.count() * f.stride_, T(0)); }
  friend void swap(Fibres& a, Fibres& b) noexcept {
    std::swap(a.left_, b.left_);
    std::swap(a.size_, b.size_);
    std::swap(a.right_, b.right_);
    std::swap(a.stride_, b.stride_);
    std::swap(a.capacity_, b.capacity_);
    std::swap(a.room_, b.room_);
    a.values_.swap(b.values_);
  }

 private:
  static constexpr std::align_val_t kAlignment{64};
  static constexpr Index kLine = kLineLength<T>;

  struct Free {
    void operator()(T* values) const { ::operator delete(values, kAlignment); }
  };

  T* first() const { return values_ ? values_.get() + kLine : nullptr; }

  [[gnu::noinline]] void allocate(Index size, Index fibres) {
    const Index total = kLine + fibres * stride_for<T>(size);
    if (total > room_) {
      values_.reset(static_cast<T*>(::operator new(total * sizeof(T), kAlignment)));
      room_ = total;
    }
    std::fill_n(values_.get(), total, T(0));
    size_ = size;
    stride_ = stride_for<T>(size);
    capacity_ = fibres;
  }

  Index left_ = 0, size_ = 0, right_ = 0;
  Index stride_ = 0, capacity_ = 0;
  Index room_ = 0;  // entries of the memory, of which the first `capacity_` fibres are in use
  std::unique_ptr<T, Free> values_;
};

/// Of a middle core: its two ranks if they are equal, else 0.
template <class T>
Index square_rank(const Fibres<T>& f) {
  return f.left() == f.right() ? f.left() : 0;
}

/// Drops the fibres (a, b) with a ≥ left or b ≥ right.
template <class T>
[[gnu::noinline]] void drop_trailing(Fibres<T>& f, Index left, Index right) {
  for (Index b = 1; b < right && left < f.left(); ++b) {
    std::copy(fibre(f, f.left() * b), fibre(f, f.left() * b + left), fibre(f, left * b));
  }
  reshape(f, left, f.size(), right);
}

template <class T>
void keep_leading(Fibres<T>& f, Index left, Index right) {
  if (left != f.left() || right != f.right()) drop_trailing(f, left, right);
}

/// Fibres seen as a tall matrix: each of its columns strings `segments` fibres together.
template <class T>
struct Unfolding {
  T* data;
  Index columns, column_step;
  Index segments, segment_step;
  Index size, length;  // entries of a fibre, without and with its padding
  Index ahead = 0;     // if not 0, combine() prefetches this many entries further along the fibres

  Index rows() const { return segments * size; }
  T& operator()(Index row, Index column) const {
    if (row < size) return data[column * column_step + row];
    return data[column * column_step + row / size * segment_step + row % size];
  }
  Unfolding middle_columns(Index first, Index count) const {
    return {data + first * column_step, count, column_step, segments, segment_step, size, length, ahead};
  }
  Unfolding middle_segments(Index first, Index count) const {
    return {data + first * segment_step, columns, column_step, count, segment_step, size, length};
  }
  /// `count` entries of each fibre, from `first` on; both are whole cache lines.
  Unfolding stretch(Index first, Index count, bool prefetch_next = false) const {
    const Index next = prefetch_next && first + count < length ? count : 0;
    return {data + first, columns, column_step, segments, segment_step, count, count, next};
  }
  /// With the columns in reverse order.
  Unfolding reversed() const {
    return {data + (columns - 1) * column_step, columns, -column_step, segments, segment_step, size, length};
  }
  /// The other unfolding of the same fibres.
  Unfolding flipped() const { return {data, segments, segment_step, columns, column_step, size, length}; }
  Unfolding<const T> as_const() const {
    return {data, columns, column_step, segments, segment_step, size, length, ahead};
  }
};

template <class F>
using EntryOf = std::remove_pointer_t<decltype(fibre(std::declval<F&>(), 0))>;

/// One column for each right index: (size·left) × right.
template <class F>
Unfolding<EntryOf<F>> by_right(F& f) {
  return {fibre(f, 0), f.right(), f.left() * stride(f), f.left(), stride(f), f.size(), length(f)};
}

/// One column for each left index: (size·right) × left.
template <class F>
Unfolding<EntryOf<F>> by_left(F& f) {
  return {fibre(f, 0), f.left(), stride(f), f.right(), f.left() * stride(f), f.size(), length(f)};
}

/// One column for each fibre: size × (left·right).
template <class F>
Unfolding<EntryOf<F>> by_fibre(F& f) {
  return {fibre(f, 0), f.count(), stride(f), 1, 0, f.size(), length(f)};
}

}  // namespace ttkin::detail
