#pragma once

#include <ttkin/linalg/pivoted_band.hpp>
#include <ttkin/linalg/real_schur.hpp>
#include <ttkin/linalg/shifted_thomas.hpp>

#include <vector>

namespace ttkin::detail {

/// Solves the tensor Sylvester equation whose small matrices G and H are in real Schur form:
///
///   Σ_c G(a, c) Z(c, :, b) + (L + shift) Z(a, :, b) + Σ_c H(b, c) Z(a, :, c) = E(a, :, b)
///
/// by back substitution over the diagonal blocks, with one tridiagonal solve for each fibre.
template <class T>
class SchurSylvester {
 public:
  /// G, L and H must stay as they are until the last solve.
  void factor(const SmallView<T>& g, const Bands<T>& l, const SmallView<T>& h, T shift) {
    l_ = &l;
    shift_ = shift;
    g_.take(g);
    h_.take(h);
    thomas_.start(l, g.rows * h.rows);
    for (const Block& b : h_) {
      for (const Block& a : g_) {
        const T re = shift + g(a.first, a.first) + h(b.first, b.first);
        thomas_.add_shift(re, -(a.omega + b.omega));
        if (a.size * b.size == 4) thomas_.add_shift(re, -(a.omega - b.omega));
      }
    }
    if (l.size() != std::exchange(prepared_size_, l.size())) {
      pivoted_.reserve(l.size());
      coupling_.resize(4, 4);
    }
  }

  /// Overwrites E with Z.
  void solve(Fibres<T>& z) {
    const FlushSubnormals flush;  // a pivot that underflows is then seen to fail
    Index shift = 0;
    for (const Block& b : h_) {
      h_.subtract_solved(by_right(z), b);
      for (const Block& a : g_) {
        g_.subtract_solved(by_left(z).middle_segments(b.first, b.size), a);
        if (a.size * b.size == 1 && thomas_.is_stable(shift)) {
          thomas_.solve(shift, fibre(z, a.first + z.left() * b.first));
        } else {
          solve_block(z, a, b, shift);
        }
        shift += a.size * b.size == 4 ? 2 : 1;
      }
    }
  }

 private:
  /// A diagonal block. For [d b; c d], the pair of fibres (x, y) acts as x + i·balance·y does under d − iω.
  struct Block {
    Index first, size;
    T omega, balance;  // ω = √(−bc), balance = b/ω

    T imbalance() const { return std::max(std::abs(balance), 1 / std::abs(balance)); }
  };

  /// A matrix in Schur form, as a list of its blocks from the last to the first: the order of the solves.
  class Blocks {
   public:
    [[gnu::always_inline]] void take(const SmallView<T>& w) {
      w_ = w;
      if (w.rows > kMostFixedRank) negated_.assign(w, -1);
      if (static_cast<Index>(blocks_.size()) < w.rows) blocks_.resize(w.rows);
      Block* next = blocks_.data();
      for (Index i = w.rows - 1; i >= 0; --i) {
        if (i > 0 && w(i, i - 1) != 0) {
          --i;
          const T omega = std::sqrt(std::abs(w(i, i + 1))) * std::sqrt(std::abs(w(i + 1, i)));
          *next++ = {i, 2, omega, w(i, i + 1) / omega};
        } else {
          *next++ = {i, 1, 0, 1};
        }
      }
      count_ = next - blocks_.data();
    }

    T operator()(Index i, Index j) const { return w_(i, j); }
    const Block* begin() const { return blocks_.data(); }
    const Block* end() const { return blocks_.data() + count_; }

    /// Takes from the block's columns of z what the columns after them contribute.
    [[gnu::always_inline]] void subtract_solved(const Unfolding<T>& z, const Block& block) const {
      const Index next = block.first + block.size;
      const Index solved = w_.rows - next;
      if (solved == 0) return;
      if (w_.rows > kMostFixedRank) {
        return combine(z.middle_columns(next, solved).as_const(),
                       negated_.view().block(block.first, next, block.size, solved).transposed(),
                       z.middle_columns(block.first, block.size), Update::add);
      }
      static_assert(kMostFixedRank <= 3, "one or two columns are solved");
      const Index last = w_.rows - 1;
      for (Index i = block.first; i < next; ++i) {
        const Pack<T> of_next = broadcast(w_(i, next));
        const Pack<T> of_last = broadcast(solved > 1 ? w_(i, last) : 0);
        for (Index s = 0; s < z.segments; ++s) {
          T* row = z.data + s * z.segment_step;
          for (const T* end = row + z.length; row < end; row += kLanes<T>) {
            store(row + i * z.column_step, load(row + i * z.column_step) -
                                               of_last * load(row + last * z.column_step) -
                                               of_next * load(row + next * z.column_step));
          }
        }
      }
    }

   private:
    SmallView<T> w_{};
    SmallMatrix<T> negated_;
    std::vector<Block> blocks_;
    Index count_ = 0;
  };

  [[gnu::noinline]] void solve_block(Fibres<T>& z, const Block& a, const Block& b, Index shift) {
    const Index count = a.size * b.size;
    std::array<T*, 4> x{};
    for (Index j = 0, at = 0; j < b.size; ++j) {
      for (Index i = 0; i < a.size; ++i) x[at++] = fibre(z, a.first + i + z.left() * (b.first + j));
    }
    const bool stable = thomas_.is_stable(shift);
    if (count == 2 && stable) {
      scale(x[1], length(z), a.balance * b.balance);
      thomas_.solve(shift, x[0], x[1]);
      scale(x[1], length(z), 1 / (a.balance * b.balance));
    } else if (count == 4 && stable && thomas_.is_stable(shift + 1) && a.imbalance() * b.imbalance() <= 64) {
      solve_two_pairs(x, length(z), a.balance, b.balance, shift);
    } else {
      solve_pivoted(x, a, b);
    }
  }

  /// Two complex pairs decouple into (x₀ ∓ x₃) + i(x₁ ± x₂) under the shifts −i(ω_G ± ω_H). That adds
  /// balanced fibres to unbalanced ones, so it costs as many digits as the imbalance has.
  void solve_two_pairs(const std::array<T*, 4>& x, Index length, T balance_g, T balance_h, Index shift) {
    const T both = balance_g * balance_h;
    mix(x[0], x[3], length, {1, -both, 1, both});
    mix(x[1], x[2], length, {balance_g, balance_h, balance_g, -balance_h});
    thomas_.solve(shift, x[0], x[1]);
    thomas_.solve(shift + 1, x[3], x[2]);
    const T half = 0.5;
    mix(x[0], x[3], length, {half, half, -half / both, half / both});
    mix(x[1], x[2], length, {half / balance_g, half / balance_g, half / balance_h, -half / balance_h});
  }

  void solve_pivoted(const std::array<T*, 4>& x, const Block& a, const Block& b) {
    const Index count = a.size * b.size;
    coupling_.set_zero(count, count);
    for (Index row = 0; row < count; ++row) {
      const Index i = row % a.size;
      const Index j = row / a.size;
      for (Index c = 0; c < a.size; ++c) coupling_(row, c + a.size * j) += g_(a.first + i, a.first + c);
      for (Index c = 0; c < b.size; ++c) coupling_(row, i + a.size * c) += h_(b.first + j, b.first + c);
      coupling_(row, row) += shift_;
    }
    pivoted_.solve(*l_, coupling_.view(), x);
  }

  static void scale(T* x, Index length, T factor) {
    for (Index k = 0; k < length; k += kLanes<T>) store(x + k, factor * load(x + k));
  }

  /// (x, y) ← (m₀x + m₁y, m₂x + m₃y)
  static void mix(T* x, T* y, Index length, std::array<T, 4> m) {
    for (Index k = 0; k < length; k += kLanes<T>) {
      const Pack<T> old_x = load(x + k);
      store(x + k, m[0] * old_x + m[1] * load(y + k));
      store(y + k, m[2] * old_x + m[3] * load(y + k));
    }
  }

  Blocks g_, h_;
  const Bands<T>* l_ = nullptr;
  T shift_ = 0;
  Index prepared_size_ = 0;
  ShiftedThomas<T> thomas_;
  PivotedBand<T> pivoted_;
  SmallMatrix<T> coupling_;
};

/// The 1 × 1 zero, which stands for the small matrix that a matrix equation lacks.
template <class T>
SmallView<T> no_matrix() {
  static constexpr T zero = 0;
  return {&zero, 1, 1, 1, 1};
}

}  // namespace ttkin::detail
