#pragma once

#include <ttkin/linalg/shuffles.hpp>

// Complex numbers over scalars or packs, without std::complex's checks for infinities. Each function has a
// real form too, so that one algorithm serves both.

namespace ttkin::detail {

template <class P>
struct Complex {
  P re, im;

  friend Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  template <class Real>
  friend Complex operator*(Real a, Complex b) {
    return {a * b.re, a * b.im};
  }
  template <class Real>
  friend Complex operator+(Complex a, Real b) {
    return {a.re + b, a.im};
  }
  friend Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
};

/// a·b + c
template <class P>
[[gnu::always_inline]] inline P multiply_add(P a, P b, P c) {
  return a * b + c;
}

template <class P>
[[gnu::always_inline]] inline Complex<P> multiply_add(Complex<P> a, Complex<P> b, Complex<P> c) {
  return {(c.re + a.re * b.re) - a.im * b.im, (c.im + a.im * b.re) + a.re * b.im};
}

template <class P>
[[gnu::always_inline]] inline P squared_size(P a) {
  return a * a;
}

template <class P>
[[gnu::always_inline]] inline P squared_size(Complex<P> a) {
  return a.re * a.re + a.im * a.im;
}

template <class P>
[[gnu::always_inline]] inline P reciprocal(P a) {
  return 1 / a;
}

template <class P>
[[gnu::always_inline]] inline Complex<P> reciprocal(Complex<P> a) {
  return (1 / squared_size(a)) * Complex<P>{a.re, -a.im};
}

template <class P>
[[gnu::always_inline]] inline P quotient(P a, P b) {
  return a / b;
}

template <class P>
[[gnu::always_inline]] inline Complex<P> quotient(Complex<P> a, Complex<P> b) {
  return (1 / squared_size(b)) * (a * Complex<P>{b.re, -b.im});
}

/// shuffle(), for either kind.
template <class T, class Source>
[[gnu::always_inline]] inline Pack<T> moved(Pack<T> a, Pack<T> b) {
  return shuffle<T, Source>(a, b);
}

template <class T, class Source>
[[gnu::always_inline]] inline Complex<Pack<T>> moved(Complex<Pack<T>> a, Complex<Pack<T>> b) {
  return {shuffle<T, Source>(a.re, b.re), shuffle<T, Source>(a.im, b.im)};
}

/// A real vector in memory, read and written a pack at a time.
template <class T>
struct RealFibre {
  T* values;

  static Pack<T> one() { return broadcast(T(1)); }
  Pack<T> get(Index k) const { return load(values + k); }
  void set(Index k, Pack<T> x) const { store(values + k, x); }
};

/// Two that hold a complex one.
template <class T>
struct ComplexFibre {
  RealFibre<T> re, im;

  static Complex<Pack<T>> one() { return {RealFibre<T>::one(), Pack<T>{}}; }
  Complex<Pack<T>> get(Index k) const { return {re.get(k), im.get(k)}; }
  void set(Index k, Complex<Pack<T>> x) const {
    re.set(k, x.re);
    im.set(k, x.im);
  }
};

}  // namespace ttkin::detail
