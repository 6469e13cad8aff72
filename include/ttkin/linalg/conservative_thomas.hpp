#pragma once

#include <ttkin/linalg/tridiagonal.hpp>

#include <cmath>
#include <limits>

namespace ttkin::detail {

/// Solves (I − τJ) x = b on every fibre, for a J with off-diagonals ≥ 0 and column sums ≤ 0.
///
/// Each pivot is formed from the column sum of what is left of the matrix, which grows by additions alone.
/// So the identity is not lost beside τJ, however large τ is. Rows are eliminated from both ends.
template <class T>
class ConservativeThomas {
 public:
  void factor(const Tridiagonal<T>& j, T tau) {
    const Index n = j.size();
    flows_.assign(j, tau);
    reshape(table_, 1, n, 3);
    T* inverse = fibre(table_, 0);
    T* from_above = fibre(table_, 1);
    T* from_below = fibre(table_, 2);
    const T* lower = flows_.lower();
    const T* upper = flows_.upper();
    const T* sums = column_sums(inverse);

    // `carried` is what the eliminated rows add to column k's sum; `down` and `back` join k to the next row.
    const auto eliminate = [&](Index k, T carried, T down, T back) {
      const T sum = sums[k] + carried;
      inverse[k] = 1 / ((sums[k] + down) + carried);
      return (back * sum) * inverse[k];
    };
    const Index middle = n / 2;
    T top = 0;
    T bottom = 0;
    for (Index i = 0, k = n - 1; i < middle; ++i, --k) {
      top = eliminate(i, top, lower[i + 1], upper[i]);
      if (k > middle) bottom = eliminate(k, bottom, upper[k - 1], lower[k]);
    }
    eliminate(middle, top + bottom, 0, 0);
    for (Index k = 0; k < length(table_); k += kLanes<T>) {
      store(from_above + k, load(lower + k) * load(inverse + k));
      store(from_below + k, load(upper + k) * load(inverse + k));
    }
  }

  void solve(Fibres<T>& x) const {
    weigh_fibres(fibre(table_, 0), x, x);
    for_each_tile<5>(x.count(), [&](Index i, auto count) { substitute<count()>(fibre(x, i), stride(x)); });
  }

 private:
  /// Those of I − τJ. A sum of J within rounding of zero is zero.
  const T* column_sums(T* sums) const {
    const T rounding = 8 * std::numeric_limits<T>::epsilon();
    const Pack<T> zero{};
    Pack<T> wrong{};
    for (Index k = 0; k < length(table_); k += kLanes<T>) {
      const Pack<T> below = load(flows_.lower() + k + 1);
      const Pack<T> above = load(flows_.upper() + k - 1);
      const Pack<T> loss = -load(flows_.diagonal() + k) - (below + above);
      const Pack<T> noise = rounding * (below + above);
      store(sums + k, T(1) + (loss <= noise ? zero : loss));  // a NaN passes on
      wrong += (loss < -noise ? loss : zero) + (below < zero ? below : zero) + (above < zero ? above : zero);
    }
    require(!(sum_lanes<T>(wrong) < 0),
            "the split step needs operators with off-diagonals >= 0 and column sums <= 0; for others use "
            "Implicit::projected");
    std::fill(sums + table_.size(), sums + length(table_), T(0));
    return sums;
  }

  /// Several fibres at a time, to fill the recurrences' latency.
  template <int Count>
  [[gnu::noinline]] void substitute(T* x, Index step) const {
    const T* from_above = fibre(table_, 1);
    const T* from_below = fibre(table_, 2);
    T top[Count] = {};
    T bottom[Count] = {};
    const auto advance = [&](Index k, T weight, T* previous) {
      TTKIN_DETAIL_UNROLL
      for (int i = 0; i < Count; ++i) x[i * step + k] = previous[i] = x[i * step + k] + weight * previous[i];
    };
    const Index last = table_.size() - 1;
    const Index middle = table_.size() / 2;
    for (Index i = 0; i < middle; ++i) {
      advance(i, from_above[i], top);
      if (last - i > middle) advance(last - i, from_below[last - i], bottom);
    }
    advance(middle, from_above[middle], top);
    advance(middle, from_below[middle], bottom);
    TTKIN_DETAIL_UNROLL
    for (int i = 0; i < Count; ++i) top[i] = bottom[i];
    for (Index i = middle - 1; i >= 0; --i) {
      advance(i, from_below[i], top);
      if (last - i > middle) advance(last - i, from_above[last - i], bottom);
    }
  }

  Bands<T> flows_;   // τJ
  Fibres<T> table_;  // 1/pivot, and the lower and upper diagonals of τJ divided by the pivot
};

}  // namespace ttkin::detail
