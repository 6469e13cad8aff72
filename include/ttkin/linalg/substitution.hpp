#pragma once

#include <ttkin/linalg/complex_pack.hpp>
#include <ttkin/linalg/tridiagonal.hpp>

#include <array>

// The second half of Thomas's algorithm, for a tridiagonal matrix whose rows were eliminated from both ends
// towards a middle row. It takes four recurrences x_k = y_k + a_k x_{k∓1}: two inward, and two back out.
//
// Row by row, each x would wait for the one before. So a recurrence is put into itself, which doubles how far
// back it reaches, until it reaches back a whole vector:
//
//   x_k = (y_k + a_k y_{k−1}) + (a_k a_{k−1}) x_{k−2} = … = y'_k + a'_k x_{k−lanes}

namespace ttkin::detail {

/// Rows are eliminated in blocks of this many.
template <class T>
inline constexpr Index kRowBlock = kLanes<T> < 2 ? 2 : kLanes<T>;

/// Where the two eliminations meet: at the start of a block.
template <class T>
Index middle_row(Index size) {
  return (size >> 1) & -kRowBlock<T>;
}

constexpr int doublings_to(Index reach) { return reach == 1 ? 0 : 1 + doublings_to(reach / 2); }

template <class T>
inline constexpr int kDoublings = doublings_to(kLanes<T>);

/// A vector of a recurrence's coefficients a, before each doubling and after the last.
template <class T, class Number>
using Reaches = std::array<Number, kDoublings<T> + 1>;

/// The rows that lie 2^Level before those of `now`, given the vector before it, which `now` then replaces.
template <class T, int Direction, int Level, class Number>
[[gnu::always_inline]] inline Number rows_before(Number now, Number& before) {
  return moved<T, Shifted<kLanes<T>, Direction*(1 << Level)>>(now, std::exchange(before, now));
}

/// Makes the Reaches of one recurrence, vector after vector.
template <class T, int Direction, class Number>
class Doubler {
 public:
  explicit Doubler(Number one) {
    TTKIN_DETAIL_UNROLL
    for (Number& a : before_) a = one;
  }

  [[gnu::always_inline]] Reaches<T, Number> operator()(Number a) {
    Reaches<T, Number> reaches{a};
    extend<0>(reaches);
    return reaches;
  }

 private:
  template <int Level>
  [[gnu::always_inline]] void extend(Reaches<T, Number>& a) {
    if constexpr (Level < kDoublings<T>) {
      a[Level + 1] = a[Level] * rows_before<T, Direction, Level>(a[Level], before_[Level]);
      extend<Level + 1>(a);
    }
  }

  Reaches<T, Number> before_;
};

template <class T, int Direction, int Level = 0, class Number>
[[gnu::always_inline]] inline Number doubled(Number y, const Reaches<T, Number>& a,
                                             Reaches<T, Number>& before) {
  if constexpr (Level == kDoublings<T>) {
    return y;
  } else {
    return doubled<T, Direction, Level + 1>(
        multiply_add(a[Level], rows_before<T, Direction, Level>(y, before[Level]), y), a, before);
  }
}

/// x_k = y(k) + a_k x_{k−Direction} on rows begin..end. Every lane of `carry` has the x before the first.
/// Returns the last vector of x.
template <class T, int Direction, class ReachesAt, class Read, class Fibre, class Number>
[[gnu::always_inline]] inline Number recur(ReachesAt reaches_at, const Read& y, Fibre x, Index begin,
                                           Index end, Number carry) {
  Reaches<T, Number> before{};
  for (Index done = 0; done < end - begin; done += kLanes<T>) {
    const Index k = Direction > 0 ? begin + done : end - kLanes<T> - done;
    const Reaches<T, Number> a = reaches_at(k);
    carry = multiply_add(a[kDoublings<T>], carry, doubled<T, Direction>(y(k), a, before));
    x.set(k, carry);
  }
  return carry;
}

/// Writes the solution to x, given the vectors b(k) of the right-hand side, which may be x's own. The factors
/// give the inverse pivots, which are finite in the padding, and the Reaches of −(off-diagonal)/pivot.
template <class T, class Factors, class Read, class Fibre>
[[gnu::always_inline]] inline void substitute(const Factors& factors, Index size, const Read& b, Fibre x) {
  using Number = decltype(x.get(0));
  const Index middle = middle_row<T>(size);
  const Index end = padded_length<T>(size);
  const auto divided = [&](Index k) { return b(k) * factors.inverse_pivots(k); };
  const auto kept = [&](Index k) { return x.get(k); };
  const Number top = recur<T, 1>(factors.template reaches<1>(), divided, x, 0, middle, Number{});
  const Number bottom = recur<T, -1>(factors.template reaches<-1>(), divided, x, middle, end, Number{});
  // The middle row alone has two eliminated neighbours.
  const Number above = moved<T, Spread<kLanes<T> - 1>>(top, top);
  const Number centre = multiply_add(factors.template reaches<1>()(middle)[0], above, bottom);
  recur<T, -1>(factors.template reaches<-1>(), kept, x, 0, middle, moved<T, Spread<0>>(centre, centre));
  recur<T, 1>(factors.template reaches<1>(), kept, x, middle, end, above);
}

}  // namespace ttkin::detail
