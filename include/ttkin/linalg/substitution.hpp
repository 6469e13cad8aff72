#pragma once

#include <ttkin/linalg/shuffles.hpp>
#include <ttkin/linalg/tridiagonal.hpp>

// The second half of Thomas's algorithm, for a matrix whose rows were eliminated from both ends towards a
// middle row. Its recurrences x_k = y_k − a_k x_{k∓1} would be bound by latency, so each vector of rows is
// solved at once, by doubling: log₂(lanes) steps that do not wait for the vector before.

namespace ttkin::detail {

/// Where the two eliminations meet: at the start of a vector.
template <class T>
Index middle_row(Index size) {
  return size / (2 * kLanes<T>)*kLanes<T>;
}

/// Complex numbers over scalars or packs, without std::complex's checks for infinities.
template <class P>
struct Complex {
  P re, im;

  friend Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
  friend Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend Complex operator*(P a, Complex b) { return {a * b.re, a * b.im}; }
};

/// A real fibre, or two that hold a complex one.
template <class T>
struct RealFibre {
  T* values;

  Pack<T> get(Index k) const { return load(values + k); }
  void set(Index k, Pack<T> x) const { store(values + k, x); }
  /// Lanes that the shuffle leaves free get `fill`.
  template <class Source>
  static Pack<T> moved(Pack<T> x, T fill = 0) {
    return shuffle<T, Source>(x, broadcast(fill));
  }
};

template <class T>
struct ComplexFibre {
  using Number = Complex<Pack<T>>;
  RealFibre<T> re, im;

  Number get(Index k) const { return {re.get(k), im.get(k)}; }
  void set(Index k, Number x) const {
    re.set(k, x.re);
    im.set(k, x.im);
  }
  template <class Source>
  static Number moved(Number x, T fill = 0) {
    return {RealFibre<T>::template moved<Source>(x.re, fill), RealFibre<T>::template moved<Source>(x.im)};
  }
};

/// Rewrites x_k = y_k + a_k x_{k−Direction} so that every lane refers to the last lane of the vector before.
template <class Fibre, int Lanes, int Direction, int Reach = 1, class Number>
[[gnu::always_inline]] inline void double_reach(Number& y, Number& a) {
  if constexpr (Reach < Lanes) {
    using Shift = Shifted<Lanes, Direction * Reach>;
    y = y + a * Fibre::template moved<Shift>(y);
    a = a * Fibre::template moved<Shift>(a, 1);
    double_reach<Fibre, Lanes, Direction, 2 * Reach>(y, a);
  }
}

/// x_k ← (x_k or, going inward, x_k/p_k) − (coupling_k / p_k) x_{k−Direction} on rows begin..end, from
/// `carry`. Returns the last x, in every lane.
template <int Direction, bool Inward, class T, class Pivots, class Fibre, class Number>
[[gnu::always_inline]] inline Number recur(const T* coupling, Pivots inverse, Fibre x, Index begin, Index end,
                                           Number carry) {
  constexpr int lanes = kLanes<T>;
  for (Index done = 0; done < end - begin; done += lanes) {
    const Index k = Direction > 0 ? begin + done : end - lanes - done;
    Number y = Inward ? x.get(k) * inverse.get(k) : x.get(k);
    Number a = -load(coupling + k) * inverse.get(k);
    double_reach<Fibre, lanes, Direction>(y, a);
    y = y + a * carry;
    x.set(k, y);
    carry = Fibre::template moved<Spread<(Direction > 0 ? lanes - 1 : 0)>>(y);
  }
  return carry;
}

/// Overwrites x with the solution, given the off-diagonals in `l` and the inverse pivots (finite in the
/// padding).
template <class T, class Pivots, class Fibre>
[[gnu::noinline]] void substitute(const Bands<T>& l, Pivots inverse, Fibre x) {
  using Number = decltype(x.get(0));
  const Index middle = middle_row<T>(l.size());
  const Index end = padded_length<T>(l.size());
  const Number above = recur<1, true>(l.lower(), inverse, x, 0, middle, Number{});
  const Pack<T> joint = lane_numbers<T>() == T(0) ? -load(l.lower() + middle) : Pack<T>{};
  x.set(middle, x.get(middle) + joint * above);  // the middle row alone has two eliminated neighbours
  const Number centre = recur<-1, true>(l.upper(), inverse, x, middle, end, Number{});
  recur<-1, false>(l.upper(), inverse, x, 0, middle, centre);
  recur<1, false>(l.lower(), inverse, x, middle, end, Number{});
}

}  // namespace ttkin::detail
