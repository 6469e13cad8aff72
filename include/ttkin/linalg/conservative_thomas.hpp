#pragma once

#include <ttkin/linalg/substitution.hpp>

#include <limits>

namespace ttkin::detail {

/// Solves A x = b on every fibre, where A = I − τJ, and J has off-diagonals ≥ 0 and column sums ≤ 0.
///
/// Each pivot is formed from the column sum of what is left of the matrix, which grows by additions alone.
/// So the identity is not lost beside τJ, however large τ is. Rows are eliminated from both ends.
template <class T>
class ConservativeThomas {
 public:
  /// False if J is not of that kind.
  [[nodiscard]] bool factor(const Tridiagonal<T>& j, T tau) {
    const Index n = j.size();
    a_.assign(j, -tau);
    reshape(inverse_pivots_, 1, n, 1);
    T* inverse = fibre(inverse_pivots_, 0);
    const T* lower = a_.lower();
    const T* upper = a_.upper();
    T* sums = inverse;  // each is read just before it is overwritten
    if (!find_column_sums(sums)) return false;

    // `carried` is what the eliminated rows add to column k's sum; `down` and `back`, both ≤ 0, join k to the
    // next row.
    const auto eliminate = [&](Index k, T carried, T down, T back) {
      const T sum = sums[k] + carried;
      inverse[k] = 1 / ((sums[k] - down) + carried);
      return (-back * sum) * inverse[k];
    };
    const Index middle = middle_row<T>(n);
    T top = 0;
    T bottom = 0;
    for (Index i = 0, k = n - 1; i < middle || k > middle; ++i, --k) {
      if (i < middle) top = eliminate(i, top, lower[i + 1], upper[i]);
      if (k > middle) bottom = eliminate(k, bottom, upper[k - 1], lower[k]);
    }
    eliminate(middle, top + bottom, 0, 0);
    return true;
  }

  void solve(Fibres<T>& x) {
    for (Index i = 0; i < x.count(); ++i)
      substitute(a_, RealFibre<T>{fibre(inverse_pivots_, 0)}, RealFibre<T>{fibre(x, i)});
  }

 private:
  /// Those of A. A sum of J within rounding of zero is zero.
  bool find_column_sums(T* sums) const {
    const T rounding = 8 * std::numeric_limits<T>::epsilon();
    const Pack<T> zero{};
    Pack<T> wrong{};
    for (Index k = 0; k < length(inverse_pivots_); k += kLanes<T>) {
      const Pack<T> below = -load(a_.lower() + k + 1);
      const Pack<T> above = -load(a_.upper() + k - 1);
      const Pack<T> loss = load(a_.diagonal() + k) - (below + above);
      const Pack<T> noise = rounding * (below + above);
      store(sums + k, T(1) + (loss <= noise ? zero : loss));  // a NaN passes on
      wrong += (loss < -noise ? loss : zero) + (below < zero ? below : zero) + (above < zero ? above : zero);
    }
    return !(sum_lanes<T>(wrong) < 0);
  }

  Bands<T> a_;  // without its identity
  Fibres<T> inverse_pivots_;
};

}  // namespace ttkin::detail
