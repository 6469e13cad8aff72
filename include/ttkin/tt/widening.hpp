#pragma once

#include <ttkin/tt/canonical.hpp>

#include <cstdint>

namespace ttkin::detail {

/// Adds spare directions to cores 2 and 3 of a train in form I, so that a sweep from them can reach higher
/// ranks. Unlike padded(), it is cheap enough for every step, and allocates nothing.
template <class T>
class Widener {
 public:
  /// Only cores 2 and 3 of the result are set. They are right-orthonormal, and begin with f's own.
  const TensorTrain<T>& widen(const TensorTrain<T>& f, Ranks ranks) {
    seed_ = 0;  // so the result depends on f alone
    widen_core(f.core(2), ranks.r2, 1, basis_.edit_core(2));
    qr_.factor_left(basis_.edit_core(2));
    widen_core(f.core(1), ranks.r1, basis_.core(2).left(), wide_);
    // Q₃'s leading fibres come out of the QR with new signs, which core 2 must follow.
    multiply_right(wide_, signs(wide_.right()), basis_.edit_core(1));
    qr_.factor_left(basis_.edit_core(1));
    return basis_;
  }

 private:
  /// The quadratics' variable spans ±4 over the box, which makes it about 1 a thermal speed from the middle.
  static constexpr T kHalfSpan = 4;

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
    const T spacing = 2 * kHalfSpan / static_cast<T>(n);
    for (Index a = core.left(); a < left; ++a) {
      for (Index b = 0; b < right; ++b) {
        const std::array<T, 3> c{coefficient(), coefficient(), coefficient()};
        for (Index k = 0; k < length(out); k += kLanes<T>) {
          const Pack<T> x = (lane_numbers<T>() + static_cast<T>(k)) * spacing - kHalfSpan;
          Pack<T> row{};
          for (Index j = 0; j < right; ++j) row += load(fibre(out, a - 1 + left * j) + k);
          store(fibre(out, a + left * b) + k, row * (c[0] + x * (c[1] + x * c[2])));
        }
      }
    }
  }

  /// Of size 1/4 to 3/4 and either sign, from the top 24 bits of a linear congruential generator.
  T coefficient() {
    constexpr std::uint32_t multiplier = 1664525;  // any pair with the full period would do
    constexpr std::uint32_t increment = 1013904223;
    seed_ = seed_ * multiplier + increment;
    const T centred = static_cast<T>(seed_ >> 8U) * T(0x1p-24) - T(0.5);
    return centred + std::copysign(T(0.25), centred);
  }

  std::uint32_t seed_ = 0;
  TensorTrain<T> basis_;
  Fibres<T> wide_;
  SmallMatrix<T> signs_;
  ThinQr<T> qr_;
};

}  // namespace ttkin::detail
