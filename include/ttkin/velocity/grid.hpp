#pragma once

#include <ttkin/tt/tensor_train.hpp>

#include <array>

namespace ttkin {

/// The midpoints of `size` equal intervals of [min, max].
struct VelocityAxis {
  double min = 0;  ///< the lower end
  double max = 0;  ///< the upper end
  Index size = 0;  ///< the number of points

  /// Δv
  double spacing() const { return (max - min) / static_cast<double>(size); }

  /// Counted from the middle, so that a symmetric axis is symmetric to the bit.
  double point(Index k) const {
    return (min + max) / 2 + static_cast<double>(2 * k + 1 - size) / 2 * spacing();
  }

  /// All of them, rising.
  template <class T = double>
  Vector<T> points() const {
    Vector<T> all(size);
    for (Index k = 0; k < size; ++k) all[k] = static_cast<T>(point(k));
    return all;
  }
};

namespace detail {

inline double fastest(const VelocityAxis& axis) {
  return std::max(-axis.point(0), axis.point(axis.size - 1));
}

inline void require_sound(const VelocityAxis& axis) {
  require(axis.size >= 1 && axis.size <= Index{1} << 30, "a velocity axis has ", axis.size,
          " points; give 1 to 2^30");
  require(std::isfinite(axis.max - axis.min) && axis.min < axis.max, "a velocity axis spans [", axis.min,
          ", ", axis.max, "]; give finite bounds with min < max");
}

}  // namespace detail

/// The N₁ × N₂ × N₃ velocities at which f is sampled.
class VelocityGrid {
 public:
  /// The axes may all differ.
  VelocityGrid(const VelocityAxis& v1, const VelocityAxis& v2, const VelocityAxis& v3) : axes_{v1, v2, v3} {
    for (const VelocityAxis& axis : axes_) detail::require_sound(axis);
  }

  /// `size` points on each axis of [−vmax, vmax]³.
  static VelocityGrid cube(double vmax, Index size) {
    const VelocityAxis axis{-vmax, vmax, size};
    return {axis, axis, axis};
  }

  /// Axis 0, 1 or 2.
  const VelocityAxis& axis(int d) const {
    detail::require_axis(d);
    return axes_[d];
  }
  /// N₁, N₂ and N₃.
  Sizes sizes() const { return {axes_[0].size, axes_[1].size, axes_[2].size}; }
  /// Δv₁ Δv₂ Δv₃
  double cell_volume() const { return axes_[0].spacing() * axes_[1].spacing() * axes_[2].spacing(); }

 private:
  std::array<VelocityAxis, 3> axes_;
};

}  // namespace ttkin
