#pragma once

#include <ttkin/tt/rounding.hpp>

#include <cstdint>

namespace ttkin::detail {

/// Lets a fixed-rank step choose its ranks.
///
/// The step runs with one spare direction on each bond. If its result needs all the directions it was given,
/// it runs again with more; then it is cut to the tolerance.
template <class T>
class RankControl {
 public:
  /// attempt(basis, out) is the fixed-rank step from `basis`, whose cores 2 and 3 are right-orthonormal.
  /// Takes f in form I and gives `next` in form I. Returns false if the cap cut deeper than the tolerance.
  template <class Attempt>
  bool step(const TensorTrain<T>& f, const RoundingOptions& options, TensorTrain<T>& next,
            const Attempt& attempt) {
    const Sizes sizes = f.sizes();
    const Ranks cap = attainable(options.max_ranks, sizes);
    const Ranks ceiling = attainable({cap.r1 + 1, cap.r2 + 1}, sizes);
    const auto bounded = [&](Index r1, Index r2) {
      return attainable({std::min(r1, ceiling.r1), std::min(r2, ceiling.r2)}, sizes);
    };
    const auto grown = [](Index rank, Index needed) { return needed < rank ? rank : rank + (rank + 3) / 2; };
    for (Ranks ranks = bounded(f.ranks().r1 + 1, f.ranks().r2 + 1);;) {
      widen(f, ranks);
      attempt(basis_, trial_);
      const Ranks needed = cut(options.tolerance, cap);
      const Ranks more = bounded(grown(ranks.r1, needed.r1), grown(ranks.r2, needed.r2));
      if (more == ranks) {
        next = trial_;
        return needed.r1 <= cap.r1 && needed.r2 <= cap.r2;
      }
      ranks = more;
    }
  }

 private:
  /// Keeps one direction more than needed while it has a thousandth of the tolerance: what grows by less
  /// than the tolerance in each step could otherwise never enter.
  Ranks cut(double tolerance, Ranks cap) {
    const double noise = 32 * std::numeric_limits<T>::epsilon();
    const double budget = std::max(per_bond(tolerance), noise);
    Ranks needed;
    truncator_.truncate(trial_, [&](int bond, const auto& svd) {
      const Index rank = (bond == 0 ? needed.r1 : needed.r2) = svd.rank_for(budget);
      return std::min({rank + 1, svd.rank_for(std::max(budget / 1000, noise)), bond == 0 ? cap.r1 : cap.r2});
    });
    return needed;
  }

  void widen(const TensorTrain<T>& f, Ranks ranks) {
    seed_ = 0;
    widen_core(f.core(2), ranks.r2, 1, basis_.edit_core(2));
    qr_.factor_left(basis_.edit_core(2));
    widen_core(f.core(1), ranks.r1, basis_.core(2).left(), wide_);
    // Q₃'s leading fibres come out of the QR with new signs, which core 2 must follow.
    multiply_right(wide_, signs(wide_.right()), basis_.edit_core(1));
    qr_.factor_left(basis_.edit_core(1));
  }

  SmallView<T> signs(Index count) {
    signs_.set_identity(count);
    for (Index i = 0; i < count; ++i) signs_(i, i) = std::copysign(T(1), qr_.r()(i, i));
    return signs_.view();
  }

  /// A new fibre is the row before it, summed, times a quadratic with patternless coefficients. So it is
  /// smooth, lives where f does, and no symmetry can make it blind to what the step brings.
  void widen_core(const Fibres<T>& core, Index left, Index right, Fibres<T>& out) {
    const Index n = core.size();
    left = std::max(left, core.left());
    reshape(out, left, n, right);
    set_zero(out);
    for (Index b = 0; b < core.right(); ++b) {
      std::copy_n(fibre(core, core.left() * b), core.left() * stride(core), fibre(out, left * b));
    }
    const T spacing = 8 / static_cast<T>(n);
    for (Index a = core.left(); a < left; ++a) {
      for (Index b = 0; b < right; ++b) {
        const std::array<T, 3> c{coefficient(), coefficient(), coefficient()};
        for (Index k = 0; k < length(out); k += kLanes<T>) {
          const Pack<T> x = (lane_numbers<T>() + static_cast<T>(k)) * spacing - T(4);
          Pack<T> row{};
          for (Index j = 0; j < right; ++j) row += load(fibre(out, a - 1 + left * j) + k);
          store(fibre(out, a + left * b) + k, row * (c[0] + x * (c[1] + x * c[2])));
        }
      }
    }
  }

  /// Of size 1/4 to 3/4 and either sign.
  T coefficient() {
    seed_ = seed_ * 1664525U + 1013904223U;
    const T centred = static_cast<T>(seed_ >> 8U) * T(0x1p-24) - T(0.5);
    return centred + std::copysign(T(0.25), centred);
  }

  std::uint32_t seed_ = 0;
  TensorTrain<T> basis_, trial_;  // only cores 2 and 3 of the basis are set
  Fibres<T> wide_;
  SmallMatrix<T> signs_;
  ThinQr<T> qr_;
  Truncator<T> truncator_;
};

}  // namespace ttkin::detail
