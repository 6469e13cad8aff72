#pragma once

#include <ttkin/linalg/substitution.hpp>

#include <cmath>
#include <vector>

namespace ttkin::detail {

/// Solves (L + s) x = b for a tridiagonal L and many shifts s, without pivoting.
///
/// The pivots' recurrence is bound by the latency of a division. So the shifts are factorised side by side,
/// one to a vector lane, and rows are eliminated from both ends, which gives two independent chains. Only
/// one vector of shifts is held, so that its pivots stay in the nearest cache: use the shifts in order.
template <class T>
class ShiftedThomas {
 public:
  /// Forgets all shifts, and makes room for `count` of them. L must stay as it is until the last solve.
  void start(const Bands<T>& l, Index count) {
    l_ = &l;
    shifts_.clear();
    shifts_.reserve(count);
    first_held_ = -kLanes<T>;
    reshape(inverse_pivots_, kLanes<T>, l.size(), 2);
  }

  /// Shifts are numbered in the order added.
  void add_shift(T re, T im) { shifts_.push_back({re, im}); }

  /// False if a pivot is so small that this shift needs row exchanges.
  bool is_stable(Index shift) { return growth_[lane_of(shift)] <= static_cast<T>(1024 + 4 * l_->size()); }

  void solve(Index shift, T* x) { substitute(*l_, RealFibre<T>{pivots(lane_of(shift), 0)}, RealFibre<T>{x}); }

  void solve(Index shift, T* re, T* im) {
    const Index lane = lane_of(shift);
    // Two pairs with the same frequency give a real shift, whose vector may have no imaginary parts.
    if (shifts_[shift].im == 0) std::fill_n(pivots(lane, 1), l_->size(), T(0));
    substitute(*l_, ComplexFibre<T>{{pivots(lane, 0)}, {pivots(lane, 1)}}, ComplexFibre<T>{{re}, {im}});
  }

 private:
  T* pivots(Index lane, Index part) { return fibre(inverse_pivots_, lane + kLanes<T> * part); }

  Index lane_of(Index shift) {
    if (shift < first_held_ || shift >= first_held_ + kLanes<T>) factor_from(shift);
    return shift - first_held_;
  }

  [[gnu::noinline]] void factor_from(Index first) {
    first_held_ = first;
    const auto last = static_cast<Index>(shifts_.size()) - 1;
    if (first == last && shifts_[first].im == 0) {  // a scalar division is twice as quick
      growth_[0] = eliminate<false>(shifts_[first]);
      return;
    }
    T re[kLanes<T>];
    T im[kLanes<T>];
    bool complex = false;
    for (Index lane = 0; lane < kLanes<T>; ++lane) {
      re[lane] = shifts_[std::min(first + lane, last)].re;
      im[lane] = shifts_[std::min(first + lane, last)].im;
      complex = complex || im[lane] != 0;
    }
    const Complex<Pack<T>> shifts{load(re), load(im)};
    store(growth_.data(), complex ? eliminate<true>(shifts) : eliminate<false>(shifts));
  }

  /// p_k = d_k + s − c_k / p_{k∓1}, with c_k the product of the two entries that join the rows. Stores 1/p_k,
  /// and returns Σ |c| / |p|², which bounds the growth of the factors and is NaN or infinite after a zero
  /// pivot.
  template <bool IsComplex, class P>
  [[gnu::noinline]] P eliminate(const Complex<P>& given) {
    const Complex<P> shift = given;
    const Index size = l_->size();
    const T* lower = l_->lower();
    const T* diagonal = l_->diagonal();
    const T* upper = l_->upper();
    Pack<T> rows[2][2][kLanes<T>];  // (from the top or bottom, real or imaginary part, row)
    if constexpr (!std::is_same_v<P, T>) {
      for (auto& part : rows[1]) std::fill_n(part, kLanes<T>, Pack<T>{});  // for the padding
    }
    // A full square of rows is turned into fibres at once, while the next divisions are under way.
    const auto put = [&](int end, int part, Index k, P value) {
      if constexpr (std::is_same_v<P, T>) {
        pivots(0, part)[k] = value;
      } else {
        const Index row = k & (kLanes<T> - 1);
        rows[end][part][row] = value;
        if (row == (end == 0 ? kLanes<T> - 1 : 0))
          turn_into_fibres(rows[end][part], pivots(0, part) + k - row);
      }
    };
    P growth{};
    // Takes the inverse of the pivot before and its coupling to row k, and returns the inverse of pivot k.
    const auto invert = [&](int end, Index k, Complex<P> carried, T coupling) {
      const P re = (diagonal[k] + shift.re) - coupling * carried.re;
      if constexpr (IsComplex) {
        const P minus_im = coupling * carried.im - shift.im;
        const P scale = T(1) / (re * re + minus_im * minus_im);
        growth += std::abs(coupling) * (carried.re * carried.re + carried.im * carried.im);
        put(end, 0, k, re * scale);
        put(end, 1, k, minus_im * scale);
        return Complex<P>{re * scale, minus_im * scale};
      } else {
        const P inverse = T(1) / re;
        growth += (std::abs(coupling) * carried.re) * carried.re;
        put(end, 0, k, inverse);
        return Complex<P>{inverse, P{}};
      }
    };
    const Index middle = middle_row<T>(size);
    Complex<P> top{};
    Complex<P> bottom{};
    for (Index i = 0, j = size - 1; i < middle || j > middle; ++i, --j) {
      if (i < middle) top = invert(0, i, top, lower[i] * upper[i - 1]);
      if (j > middle) bottom = invert(1, j, bottom, upper[j] * lower[j + 1]);
    }
    const T above = lower[middle] * upper[middle - 1];
    const T below = upper[middle] * lower[middle + 1];
    const P total = growth + std::abs(above) * (top.re * top.re + top.im * top.im) +
                    std::abs(below) * (bottom.re * bottom.re + bottom.im * bottom.im);
    const Complex<P> last =
        invert(1, middle, {above * top.re + below * bottom.re, above * top.im + below * bottom.im}, T(1));
    return total + T(0) * (last.re + last.im);
  }

  [[gnu::always_inline]] void turn_into_fibres(const Pack<T>* rows, T* out) {
    const Index step = stride(inverse_pivots_);
    Pack<T> square[kLanes<T>];
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < kLanes<T>; ++i) square[i] = rows[i];
    transpose<T>(square);
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < kLanes<T>; ++i) store(out + i * step, square[i]);
  }

  const Bands<T>* l_ = nullptr;
  std::vector<Complex<T>> shifts_;
  Index first_held_ = 0;
  std::array<T, kLanes<T>> growth_{};
  Fibres<T> inverse_pivots_;  // (lane, row, real or imaginary part)
};

}  // namespace ttkin::detail
