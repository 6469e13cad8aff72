#pragma once

#include <ttkin/linalg/tridiagonal.hpp>

#include <cmath>
#include <vector>

namespace ttkin::detail {

/// Complex numbers over scalars or packs, without std::complex's checks for infinities.
template <class P>
struct Complex {
  P re, im;

  friend Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
  friend Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend Complex operator*(P a, Complex b) { return {a * b.re, a * b.im}; }
};

/// a − b·c, in the order that gives two fused operations from c to the result.
template <class P>
Complex<P> minus_product(Complex<P> a, Complex<P> b, Complex<P> c) {
  return {a.re - b.re * c.re + b.im * c.im, a.im - b.re * c.im - b.im * c.re};
}

template <class P>
P minus_product(P a, P b, P c) {
  return a - b * c;
}

/// Solves (L + s) x = b for a tridiagonal L and many shifts s, without pivoting.
///
/// Thomas's recurrences are bound by latency. So the shifts are factorised side by side, one to a vector
/// lane, and rows are eliminated from both ends towards the middle, which gives two independent chains.
template <class T>
class ShiftedThomas {
 public:
  /// Forgets all shifts, and makes room for `count` of them on a matrix of `size` rows.
  void reserve(Index size, Index count) {
    shifts_.clear();
    shifts_.reserve(count + kLanes<T>);
    growth_.resize(count + kLanes<T>);
    reshape(inverse_pivots_, 2, size * kLanes<T>, (count + kLanes<T> - 1) / kLanes<T>);
  }

  /// Shifts are numbered in the order added.
  void add_shift(T re, T im) { shifts_.push_back({re, im}); }

  void factor(const Bands<T>& l) {
    const Index groups = (static_cast<Index>(shifts_.size()) + kLanes<T> - 1) / kLanes<T>;
    shifts_.resize(groups * kLanes<T>, shifts_.back());
    for (Index group = 0; group < groups; ++group) {
      T re[kLanes<T>];
      T im[kLanes<T>];
      bool complex = false;
      for (Index lane = 0; lane < kLanes<T>; ++lane) {
        re[lane] = shifts_[group * kLanes<T> + lane].re;
        im[lane] = shifts_[group * kLanes<T> + lane].im;
        complex = complex || im[lane] != 0;
      }
      if (complex) {
        factor_group<true>(l, group, {load(re), load(im)});
      } else {
        factor_group<false>(l, group, {load(re), load(im)});
      }
    }
    growth_limit_ = static_cast<T>(1024 + 4 * l.size());
  }

  /// False if a pivot was so small that this shift needs row exchanges.
  bool is_stable(Index shift) const { return growth_[shift] <= growth_limit_; }

  void solve(const Bands<T>& l, Index shift, T* x) const {
    const T* inverse = pivots(shift, 0);
    substitute(
        l, [=](Index k) { return inverse[k * kLanes<T>]; }, [=](Index k) { return x[k]; },
        [=](Index k, T value) { x[k] = value; });
  }

  void solve(const Bands<T>& l, Index shift, T* re, T* im) const {
    const T* inverse_re = pivots(shift, 0);
    const T* inverse_im = pivots(shift, 1);
    const auto inverse = [=](Index k) {
      return Complex<T>{inverse_re[k * kLanes<T>], inverse_im[k * kLanes<T>]};
    };
    const auto get = [=](Index k) { return Complex<T>{re[k], im[k]}; };
    substitute(l, inverse, get, [=](Index k, Complex<T> value) {
      re[k] = value.re;
      im[k] = value.im;
    });
  }

 private:
  using Lanes = Complex<Pack<T>>;

  const T* pivots(Index shift, Index part) const {
    return fibre(inverse_pivots_, 2 * (shift / kLanes<T>)+part) + shift % kLanes<T>;
  }

  /// p_k = d_k + s − c_k / p_{k∓1}, with c_k the product of the two entries that join the rows. The sum of
  /// |c| / |p|² bounds the growth of the factors, and is NaN or infinite after a zero pivot.
  template <bool IsComplex>
  [[gnu::noinline]] void factor_group(const Bands<T>& l, Index group, Lanes shift) {
    T* out_re = fibre(inverse_pivots_, 2 * group);
    T* out_im = fibre(inverse_pivots_, 2 * group + 1);
    const T* lower = l.lower();
    const T* diagonal = l.diagonal();
    const T* upper = l.upper();
    Pack<T> growth{};
    // Takes what the eliminated rows subtract from pivot k, and returns what row k subtracts from the next.
    const auto eliminate = [&](Index k, Lanes carried, T coupling) {
      const Pack<T> re = (diagonal[k] + shift.re) - carried.re;
      if constexpr (IsComplex) {
        const Pack<T> minus_im = carried.im - shift.im;
        const Pack<T> scale = T(1) / (re * re + minus_im * minus_im);
        store(out_re + k * kLanes<T>, re * scale);
        store(out_im + k * kLanes<T>, minus_im * scale);
        growth += std::abs(coupling) * scale;
        return Lanes{(coupling * re) * scale, (coupling * minus_im) * scale};
      } else {
        const Pack<T> inverse = T(1) / re;
        store(out_re + k * kLanes<T>, inverse);
        growth += (std::abs(coupling) * inverse) * inverse;
        return Lanes{coupling * inverse, Pack<T>{}};
      }
    };
    const Index middle = l.size() / 2;
    Lanes top{};
    Lanes bottom{};
    for (Index i = 0, j = l.size() - 1; i < middle; ++i, --j) {
      top = eliminate(i, top, upper[i] * lower[i + 1]);
      if (j > middle) bottom = eliminate(j, bottom, lower[j] * upper[j - 1]);
    }
    eliminate(middle, {top.re + bottom.re, top.im + bottom.im}, T(0));
    store(&growth_[group * kLanes<T>], growth);
  }

  template <class Inverse, class Get, class Set>
  [[gnu::noinline]] static void substitute(const Bands<T>& l, Inverse inverse, Get get, Set set) {
    using Number = decltype(get(0));
    const T* lower = l.lower();
    const T* upper = l.upper();
    const auto inward = [&](Index k, const T* outer, Number previous) {
      const Number pivot = inverse(k);
      const Number y = minus_product(get(k) * pivot, outer[k] * pivot, previous);
      set(k, y);
      return y;
    };
    const auto outward = [&](Index k, const T* inner, Number previous) {
      const Number x = minus_product(get(k), inner[k] * inverse(k), previous);
      set(k, x);
      return x;
    };
    const Index last = l.size() - 1;
    const Index middle = l.size() / 2;
    const Index pairs = last / 2;
    Number top{};
    Number bottom{};
    for (Index i = 0; i < pairs; ++i) {
      top = inward(i, lower, top);
      bottom = inward(last - i, upper, bottom);
    }
    if (pairs < middle) top = inward(pairs, lower, top);
    top = bottom = (get(middle) - lower[middle] * top - upper[middle] * bottom) * inverse(middle);
    set(middle, top);
    if (pairs < middle) top = outward(pairs, upper, top);
    for (Index i = pairs - 1; i >= 0; --i) {
      top = outward(i, upper, top);
      bottom = outward(last - i, lower, bottom);
    }
  }

  std::vector<Complex<T>> shifts_;
  std::vector<T> growth_;
  T growth_limit_ = 0;
  Fibres<T> inverse_pivots_;  // (real or imaginary part, row·lanes + lane, group)
};

}  // namespace ttkin::detail
