#pragma once

#include <ttkin/linalg/substitution.hpp>

#include <cmath>
#include <vector>

namespace ttkin::detail {

/// Solves (L + s) x = b for a tridiagonal L and many shifts s, without pivoting.
///
/// The pivots' recurrence is bound by the latency of a division. So the shifts are factorised side by side,
/// one to a vector lane, and rows are eliminated from both ends, which gives two independent chains.
template <class T>
class ShiftedThomas {
 public:
  /// Forgets all shifts, and makes room for `count` of them on a matrix of `size` rows.
  void reserve(Index size, Index count) {
    const Index padded = tile_count<kLanes<T>>(count) * kLanes<T>;
    count_ = 0;
    for (std::vector<T>* list : {&re_, &im_, &growth_}) list->resize(padded);
    reshape(inverse_pivots_, padded, size, 2);
    reshape(by_row_, 1, padded_length<T>(size) * kLanes<T>, 2);
  }

  /// Shifts are numbered in the order added.
  void add_shift(T re, T im) {
    re_[count_] = re;
    im_[count_++] = im;
  }

  void factor(const Bands<T>& l) {
    growth_limit_ = static_cast<T>(1024 + 4 * l.size());
    if (count_ == 1 && im_[0] == 0) {  // a scalar division is twice as quick
      growth_[0] = eliminate<false>(l, Complex<T>{re_[0], 0}, pivots(0, 0), pivots(0, 1));
      return;
    }
    for (Index first = 0; first < count_; first += kLanes<T>) {
      bool complex = false;
      for (Index i = first; i < first + kLanes<T>; ++i) {
        re_[i] = re_[std::min(i, count_ - 1)];
        im_[i] = im_[std::min(i, count_ - 1)];
        complex = complex || im_[i] != 0;
      }
      const Complex<Pack<T>> shifts{load(&re_[first]), load(&im_[first])};
      T* re = fibre(by_row_, 0);
      T* im = fibre(by_row_, 1);
      store(&growth_[first],
            complex ? eliminate<true>(l, shifts, re, im) : eliminate<false>(l, shifts, re, im));
      turn_into_fibres(first, 0, l.size());
      if (complex) turn_into_fibres(first, 1, l.size());
    }
  }

  /// False if a pivot was so small that this shift needs row exchanges.
  bool is_stable(Index shift) const { return growth_[shift] <= growth_limit_; }

  void solve(const Bands<T>& l, Index shift, T* x) {
    substitute(l, RealFibre<T>{pivots(shift, 0)}, RealFibre<T>{x});
  }

  void solve(const Bands<T>& l, Index shift, T* re, T* im) {
    // Two pairs with the same frequency give a real shift, whose group may have no imaginary parts.
    if (im_[shift] == 0) std::fill_n(pivots(shift, 1), l.size(), T(0));
    substitute(l, ComplexFibre<T>{{pivots(shift, 0)}, {pivots(shift, 1)}}, ComplexFibre<T>{{re}, {im}});
  }

 private:
  T* pivots(Index shift, Index part) { return fibre(inverse_pivots_, shift + inverse_pivots_.left() * part); }

  /// p_k = d_k + s − c_k / p_{k∓1}, with c_k the product of the two entries that join the rows. Writes 1/p_k,
  /// and returns Σ |c| / |p|², which bounds the growth of the factors and is NaN or infinite after a zero
  /// pivot.
  template <bool IsComplex, class P>
  [[gnu::noinline]] static P eliminate(const Bands<T>& l, const Complex<P>& given, T* out_re, T* out_im) {
    const Complex<P> shift = given;
    const T* lower = l.lower();
    const T* diagonal = l.diagonal();
    const T* upper = l.upper();
    const auto put = [](T* out, Index k, P value) {
      if constexpr (std::is_same_v<P, T>) {
        out[k] = value;
      } else {
        store(out + k * kLanes<T>, value);
      }
    };
    P growth{};
    // Takes the inverse of the pivot before and its coupling to row k, and returns the inverse of pivot k.
    const auto invert = [&](Index k, Complex<P> carried, T coupling) {
      const P re = (diagonal[k] + shift.re) - coupling * carried.re;
      if constexpr (IsComplex) {
        const P minus_im = coupling * carried.im - shift.im;
        const P scale = T(1) / (re * re + minus_im * minus_im);
        growth += std::abs(coupling) * (carried.re * carried.re + carried.im * carried.im);
        put(out_re, k, re * scale);
        put(out_im, k, minus_im * scale);
        return Complex<P>{re * scale, minus_im * scale};
      } else {
        const P inverse = T(1) / re;
        growth += (std::abs(coupling) * carried.re) * carried.re;
        put(out_re, k, inverse);
        return Complex<P>{inverse, P{}};
      }
    };
    const Index middle = middle_row<T>(l.size());
    Complex<P> top{};
    Complex<P> bottom{};
    for (Index i = 0, j = l.size() - 1; i < middle || j > middle; ++i, --j) {
      if (i < middle) top = invert(i, top, lower[i] * upper[i - 1]);
      if (j > middle) bottom = invert(j, bottom, upper[j] * lower[j + 1]);
    }
    const T above = lower[middle] * upper[middle - 1];
    const T below = upper[middle] * lower[middle + 1];
    const P total = growth + std::abs(above) * (top.re * top.re + top.im * top.im) +
                    std::abs(below) * (bottom.re * bottom.re + bottom.im * bottom.im);
    const Complex<P> last =
        invert(middle, {above * top.re + below * bottom.re, above * top.im + below * bottom.im}, T(1));
    return total + T(0) * (last.re + last.im);
  }

  void turn_into_fibres(Index first, Index part, Index size) {
    T* rows = fibre(by_row_, part);
    T* out = pivots(first, part);
    const Index step = stride(inverse_pivots_);
    std::fill(rows + size * kLanes<T>, rows + by_row_.size(), T(0));  // left from a longer matrix
    for (Index k = 0; k < size; k += kLanes<T>) {
      Pack<T> block[kLanes<T>];
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < kLanes<T>; ++i) block[i] = load(rows + (k + i) * kLanes<T>);
      transpose<T>(block);
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < kLanes<T>; ++i) store(out + i * step + k, block[i]);
    }
  }

  Index count_ = 0;
  std::vector<T> re_, im_, growth_;
  T growth_limit_ = 0;
  Fibres<T> by_row_;          // (row·lanes + lane, real or imaginary part), of one group of shifts
  Fibres<T> inverse_pivots_;  // (shift, row, real or imaginary part)
};

}  // namespace ttkin::detail
