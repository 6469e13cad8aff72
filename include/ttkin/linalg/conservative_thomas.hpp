#pragma once

#include <ttkin/linalg/substitution.hpp>
#include <ttkin/linalg/tridiagonal.hpp>

#include <limits>

namespace ttkin::detail {

/// Solves A x = b on every fibre, where A = I − τJ, and J is tridiagonal with off-diagonals ≥ 0 and column
/// sums ≤ 0.
///
/// Each pivot is formed from the column sum of what is left of the matrix, which grows by additions alone.
/// So the identity is not lost beside τJ, however large τ is. Rows are eliminated from both ends.
template <class T>
class ConservativeThomas {
 public:
  /// Factorises several matrices side by side, since each pivot waits for a division. False if a J is not of
  /// that kind.
  template <std::size_t Count>
  [[nodiscard]] static bool factor(std::array<ConservativeThomas, Count>& solvers,
                                   const std::array<Tridiagonal<T>, Count>& j, T tau) {
    std::array<Elimination, Count> rows;
    Index longest = 0;
    for (std::size_t i = 0; i < Count; ++i) {
      if (!solvers[i].start(j[i], tau, rows[i])) return false;
      longest = std::max({longest, rows[i].above, rows[i].below});
    }
    for (Index distance = longest; distance > 0; --distance) {
      TTKIN_DETAIL_UNROLL
      for (std::size_t i = 0; i < Count; ++i) rows[i].eliminate_at(distance);
    }
    for (std::size_t i = 0; i < Count; ++i) rows[i].eliminate(0, rows[i].top + rows[i].bottom, 0, 0);
    for (ConservativeThomas& solver : solvers) solver.store_reaches();
    return true;
  }

  /// x = A⁻¹b. They may be the same.
  [[gnu::noinline]] void solve(const Fibres<T>& b, Fibres<T>& x) const {
    reshape(x, b.left(), b.size(), b.right());
    solve_fibres(x, [&](Index i) { return [from = fibre(b, i)](Index k) { return load(from + k); }; });
  }

  /// x ← A⁻¹(x + share · (b − x))
  [[gnu::noinline]] void solve_towards(const Fibres<T>& b, T share, Fibres<T>& x) const {
    solve_fibres(x, [&](Index i) {
      return [share, other = fibre(b, i), own = fibre(x, i)](Index k) {
        return share * load(other + k) + (1 - share) * load(own + k);
      };
    });
  }

 private:
  /// Rows are counted from the middle one.
  struct Elimination {
    const T *lower, *upper;
    T* values;           // a column's sum, until its inverse pivot takes the place
    Index above, below;  // the rows on either side
    T top, bottom;       // what the eliminated rows add to the next column's sum

    /// `down` and `back`, both ≤ 0, join row k to the next.
    T eliminate(Index k, T carried, T down, T back) const {
      const T sum = values[k] + carried;
      const T inverse = values[k] = 1 / ((values[k] - down) + carried);
      return (-back * sum) * inverse;
    }

    void eliminate_at(Index distance) {
      if (distance <= above) top = eliminate(-distance, top, lower[1 - distance], upper[-distance]);
      if (distance <= below) bottom = eliminate(distance, bottom, upper[distance - 1], lower[distance]);
    }
  };

  /// All fibres have the same matrix, so its Reaches are stored.
  struct Factors {
    const T *inverse, *stored;
    Index step;

    Pack<T> inverse_pivots(Index k) const { return load(inverse + k); }

    template <int Direction>
    auto reaches() const {
      return [first = stored + (Direction > 0 ? 0 : kLevels * step), level_step = step](Index k) {
        Reaches<T, Pack<T>> a;
        TTKIN_DETAIL_UNROLL
        for (int level = 0; level < kLevels; ++level) a[level] = load(first + level * level_step + k);
        return a;
      };
    }
  };

  static constexpr int kLevels = kDoublings<T> + 1;

  template <class ReaderOf>
  [[gnu::always_inline]] void solve_fibres(Fibres<T>& x, const ReaderOf& reader_of) const {
    const Factors factors{fibre(inverse_pivots_, 0), fibre(reaches_, 0), stride(reaches_)};
    const Index size = x.size();
    for (Index i = 0, count = x.count(); i < count; ++i)
      substitute<T>(factors, size, reader_of(i), RealFibre<T>{fibre(x, i)});
  }

  bool start(const Tridiagonal<T>& j, T tau, Elimination& rows) {
    const Index n = j.size();
    const Index middle = middle_row<T>(n);
    a_.assign(j, -tau);
    reshape(inverse_pivots_, 1, n, 1);
    T* values = fibre(inverse_pivots_, 0);
    rows = {a_.lower() + middle, a_.upper() + middle, values + middle, middle, n - 1 - middle, 0, 0};
    return find_column_sums(values);
  }

  /// Those of A. A sum of J within rounding of zero is zero.
  bool find_column_sums(T* sums) const {
    const T rounding = 8 * std::numeric_limits<T>::epsilon();
    const Pack<T> zero{};
    Pack<T> wrong{};
    for (Index k = 0; k < length(inverse_pivots_); k += kLanes<T>) {
      const Pack<T> below = -load_beside<1>(a_.lower() + k);
      const Pack<T> above = -load_beside<-1>(a_.upper() + k);
      const Pack<T> loss = load(a_.diagonal() + k) - (below + above);
      const Pack<T> noise = rounding * (below + above);
      store(sums + k, T(1) + (loss <= noise ? zero : loss));  // a NaN passes on
      wrong += (loss < -noise ? loss : zero) + (below < zero ? below : zero) + (above < zero ? above : zero);
    }
    return !(sum_lanes<T>(wrong) < 0);
  }

  [[gnu::noinline]] void store_reaches() {
    reshape(reaches_, kLevels, a_.size(), 2);
    const Index middle = middle_row<T>(a_.size());
    for (const auto& [begin, end] : {std::pair<Index, Index>{0, middle}, {middle, length(reaches_)}}) {
      store_reaches<1>(a_.lower(), begin, end, fibre(reaches_, 0));
      store_reaches<-1>(a_.upper(), begin, end, fibre(reaches_, kLevels));
    }
  }

  template <int Direction>
  [[gnu::always_inline]] void store_reaches(const T* coupling, Index begin, Index end, T* out) {
    Doubler<T, Direction, Pack<T>> doubler(broadcast(T(1)));
    const T* inverse = fibre(inverse_pivots_, 0);
    const Index step = stride(reaches_);
    for (Index done = 0; done < end - begin; done += kLanes<T>) {
      const Index k = Direction > 0 ? begin + done : end - kLanes<T> - done;
      const Reaches<T, Pack<T>> a = doubler(-load(coupling + k) * load(inverse + k));
      TTKIN_DETAIL_UNROLL
      for (int level = 0; level < kLevels; ++level) store(out + level * step + k, a[level]);
    }
  }

  Bands<T> a_;  // without its identity
  Fibres<T> inverse_pivots_, reaches_;
};

}  // namespace ttkin::detail
