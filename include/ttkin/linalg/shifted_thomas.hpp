#pragma once

#include <ttkin/linalg/substitution.hpp>
#include <ttkin/linalg/tridiagonal.hpp>

#include <cmath>
#include <vector>

namespace ttkin::detail {

/// Solves (L + s) x = b for one n × n tridiagonal L and many shifts s, real or complex, in O(n) each. A
/// Sylvester equation in Schur form is such a family: its shifts are the eigenvalues of its small matrices.
///
/// It is Thomas's algorithm, without row exchanges. With d the diagonal, and c_k the product of the two
/// entries that join row k to the row before it, the pivots are
///
///   p_k = d_k + s − c_k / p_{k−1}
///
/// Each waits for a division, which is slow to answer but can have many under way. So the shifts go side by
/// side, one to a vector lane; rows are eliminated from both ends; and a few rows at a time need no division,
/// since p_k = D_k / D_{k−1} for the determinants D_k = (d_k + s) D_{k−1} − c_k D_{k−2}. Only one vector of
/// shifts is held, so that its pivots stay in the nearest cache: use the shifts in order.
template <class T>
class ShiftedThomas {
 public:
  /// Forgets all shifts, and makes room for `count` of them. L must stay as it is until the last solve.
  void start(const Bands<T>& l, Index count) {
    l_ = &l;
    if (static_cast<Index>(shifts_.size()) < count) shifts_.resize(count);
    count_ = 0;
    first_held_ = -kLanes<T>;
    reshape(inverse_pivots_, kLanes<T>, l.size(), 2);
    reshape(rows_, 1, l.size(), 3);
    const auto size = static_cast<T>(l.size());
    Pack<T> row = lane_numbers<T>();
    for (Index k = 0; k < length(rows_); k += kLanes<T>, row += static_cast<T>(kLanes<T>)) {
      const Pack<T> minus_c = -load(l.lower() + k) * load_beside<-1>(l.upper() + k);
      store(fibre(rows_, kDiagonal) + k, row < size ? load(l.diagonal() + k) : broadcast(kPaddingDiagonal));
      store(fibre(rows_, kMinusCoupling) + k, minus_c);
      store(fibre(rows_, kCouplingSize) + k, minus_c < Pack<T>{} ? -minus_c : minus_c);
    }
  }

  /// Shifts are numbered in the order added.
  void add_shift(T re, T im) { shifts_[count_++] = {re, im}; }

  /// False if a pivot is so small that this shift needs row exchanges.
  bool is_stable(Index shift) { return growth_[lane_of(shift)] <= static_cast<T>(1024 + 4 * l_->size()); }

  void solve(Index shift, T* x) { solve_with(RealFibre<T>{pivots(lane_of(shift), 0)}, RealFibre<T>{x}); }

  void solve(Index shift, T* re, T* im) {
    const Index lane = lane_of(shift);
    // Two pairs with the same frequency give a real shift, whose vector may have no imaginary parts.
    if (shifts_[shift].im == 0) std::fill_n(pivots(lane, 1), l_->size(), T(0));
    solve_with(ComplexFibre<T>{{pivots(lane, 0)}, {pivots(lane, 1)}}, ComplexFibre<T>{{re}, {im}});
  }

 private:
  enum { kDiagonal, kMinusCoupling, kCouplingSize };
  static constexpr Index kBlock = kRowBlock<T>;
  /// Keeps the padding's pivots away from zero.
  static constexpr T kPaddingDiagonal = T(1234.567);

  template <class Fibre>
  struct Factors {
    const T *lower, *upper;
    Fibre inverse;

    auto inverse_pivots(Index k) const { return inverse.get(k); }

    template <int Direction>
    auto reaches() const {
      return [coupling = Direction > 0 ? lower : upper, pivots = inverse,
              doubler = Doubler<T, Direction, decltype(Fibre::one())>(Fibre::one())](Index k) mutable {
        return doubler(-load(coupling + k) * pivots.get(k));
      };
    }
  };

  template <class Fibre>
  [[gnu::noinline, gnu::flatten]] void solve_with(Fibre inverse, Fibre x) const {
    substitute<T>(
        Factors<Fibre>{l_->lower(), l_->upper(), inverse}, l_->size(), [x](Index k) { return x.get(k); }, x);
  }

  T* pivots(Index lane, Index part) { return fibre(inverse_pivots_, lane + kLanes<T> * part); }

  Index lane_of(Index shift) {
    if (shift < first_held_ || shift >= first_held_ + kLanes<T>) factor_from(shift);
    return shift - first_held_;
  }

  [[gnu::noinline]] void factor_from(Index first) {
    first_held_ = first;
    const Index held = std::min(kLanes<T>, count_ - first);
    if (held == 1 && shifts_[first].im == 0) {  // a scalar needs no transposing
      growth_[0] = eliminate(shifts_[first].re);
      return;
    }
    Complex<Pack<T>> shifts{broadcast(shifts_[first].re), broadcast(shifts_[first].im)};
    bool is_complex = shifts_[first].im != 0;
    for (Index lane = 1; lane < held; ++lane) {
      const auto here = lane_numbers<T>() == static_cast<T>(lane);
      const auto [re, im] = shifts_[first + lane];
      shifts = {here ? broadcast(re) : shifts.re, here ? broadcast(im) : shifts.im};
      is_complex = is_complex || im != 0;
    }
    store(growth_.data(), is_complex ? eliminate(shifts) : eliminate(shifts.re));
  }

  /// Stores 1/p_k, and returns Σ |c| / |p|², which bounds the growth of the factors. It is NaN or infinite
  /// after a zero pivot or an overflow.
  template <class Number>
  [[gnu::noinline]] auto eliminate(Number shift) {
    const Index middle = middle_row<T>(l_->size());
    Number top{};  // the inverse of the last pivot
    Number bottom{};
    decltype(squared_size(shift)) growth{};
    for (Index distance = (l_->size() - middle - 1) / kBlock * kBlock; distance >= 0; distance -= kBlock) {
      if (distance < middle) top = eliminate_block<1>(middle - kBlock - distance, shift, shift, top, growth);
      // The middle row has both ends as its neighbours.
      const T minus_c = distance == 0 ? fibre(rows_, kMinusCoupling)[middle] : 0;
      const Number last_shift = distance == 0 ? shift - (-minus_c) * top : shift;
      bottom = eliminate_block<-1>(middle + distance, shift, last_shift, bottom, growth);
    }
    return growth + fibre(rows_, kCouplingSize)[middle] * squared_size(top) + T(0) * squared_size(bottom);
  }

  /// The block of rows from `first` on, downwards or upwards. Takes the inverse of the pivot before, and
  /// returns that of its last.
  template <int Direction, class Number, class Real>
  [[gnu::always_inline]] Number eliminate_block(Index first, Number shift, Number last_shift, Number inverse,
                                                Real& growth) {
    const T* diagonal = fibre(rows_, kDiagonal) + first;
    const T* minus_c = fibre(rows_, kMinusCoupling) + first + (Direction < 0);
    const T* size_of_c = fibre(rows_, kCouplingSize) + first + (Direction < 0);
    // The determinants grow like a power of the pivots, and must stay in range.
    constexpr int most = std::is_same_v<T, double> && std::is_same_v<Number, Real> ? 4 : 2;
    constexpr int at_once = std::min<int>(most, kBlock);
    Number inverses[kBlock];
    Number determinant{};
    Number before{};
    TTKIN_DETAIL_UNROLL
    for (int done = 0; done < kBlock; ++done) {
      const int k = Direction > 0 ? done : kBlock - 1 - done;
      const Number d = (done + 1 == kBlock ? last_shift : shift) + diagonal[k];
      growth += size_of_c[k] * squared_size(inverse);
      if (done % at_once == 0) {
        determinant = d - (-minus_c[k]) * inverse;
        inverse = reciprocal(determinant);
      } else {
        const Number next = done % at_once == 1 ? d * determinant + minus_c[k]
                                                : multiply_add(d, determinant, minus_c[k] * before);
        before = std::exchange(determinant, next);
        inverse = quotient(before, determinant);
      }
      if ((done + 1) % at_once == 0) growth += T(0) * overflow_of(determinant);
      inverses[k] = inverse;
    }
    store_block(inverses, first);
    return inverse;
  }

  /// The largest number that a quotient forms of its divisor.
  template <class P>
  static P overflow_of(P divisor) {
    return divisor;
  }
  template <class P>
  static P overflow_of(Complex<P> divisor) {
    return squared_size(divisor);
  }

  /// rows[i] has row first + i for each shift. They are turned into a fibre for each shift.
  template <class P>
  [[gnu::always_inline]] void store_block(P* rows, Index first, int part = 0) {
    T* out = pivots(0, part) + first;
    [[maybe_unused]] const Index step = stride(inverse_pivots_);
    if constexpr (!std::is_same_v<P, T>) transpose<T>(rows);
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < kBlock; ++i) {
      if constexpr (std::is_same_v<P, T>) {
        out[i] = rows[i];
      } else {
        store(out + i * step, rows[i]);
      }
    }
  }

  template <class P>
  [[gnu::always_inline]] void store_block(Complex<P>* rows, Index first) {
    TTKIN_DETAIL_UNROLL
    for (int part = 0; part < 2; ++part) {
      P parts[kBlock];
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < kBlock; ++i) parts[i] = part == 0 ? rows[i].re : rows[i].im;
      store_block(parts, first, part);
    }
  }

  const Bands<T>* l_ = nullptr;
  std::vector<Complex<T>> shifts_;
  Index count_ = 0, first_held_ = 0;
  std::array<T, kLanes<T>> growth_{};
  Fibres<T> rows_;            // d, −c and |c|
  Fibres<T> inverse_pivots_;  // (lane, row, real or imaginary part)
};

}  // namespace ttkin::detail
