#pragma once

#include <ttkin/space/boundary.hpp>

#include <array>
#include <vector>

namespace ttkin {

/// [min, max] cut into equal cells.
struct SpaceAxis {
  double min = 0;    ///< the lower end
  double max = 1;    ///< the upper end
  Index cells = 1;   ///< their number
  Boundary lower{};  ///< at min
  Boundary upper{};  ///< at max

  /// Δx
  double spacing() const { return (max - min) / static_cast<double>(cells); }
  /// Of cell i, from 0.
  double centre(Index i) const { return min + (static_cast<double>(i) + 0.5) * spacing(); }
  /// Then both boundaries are.
  bool is_periodic() const { return lower.kind() == Boundary::Kind::periodic; }
};

/// A box in 1, 2 or 3 dimensions. Cell (i, j, k) has the number i + n₁(j + n₂k).
class SpaceGrid {
 public:
  /// (i, j, k)
  using Coordinates = std::array<Index, 3>;

  /// From 1, 2 or 3 axes.
  explicit SpaceGrid(const std::vector<SpaceAxis>& axes) : dimensions_(static_cast<int>(axes.size())) {
    detail::require(!axes.empty() && axes.size() <= 3, "space has ", axes.size(), " axes; give 1, 2 or 3");
    double count = 1;
    for (int d = 0; d < dimensions_; ++d) {
      check(axes_[d] = axes[d], d);
      count *= static_cast<double>(axes[d].cells);
    }
    detail::require(count < 0x1p31, "space has ", count, " cells, too many for memory; give fewer than 2^31");
  }
  /// A line.
  explicit SpaceGrid(const SpaceAxis& x) : SpaceGrid(std::vector<SpaceAxis>{x}) {}
  /// A rectangle.
  SpaceGrid(const SpaceAxis& x, const SpaceAxis& y) : SpaceGrid(std::vector<SpaceAxis>{x, y}) {}
  /// A box.
  SpaceGrid(const SpaceAxis& x, const SpaceAxis& y, const SpaceAxis& z)
      : SpaceGrid(std::vector<SpaceAxis>{x, y, z}) {}

  /// The periodic box [0, length] on each axis.
  static SpaceGrid periodic(double length, Index cells, int dimensions = 1) {
    detail::require(dimensions >= 1 && dimensions <= 3, "space has ", dimensions, " axes; give 1, 2 or 3");
    return SpaceGrid(std::vector<SpaceAxis>(dimensions, {0, length, cells}));
  }

  /// 1, 2 or 3.
  int dimensions() const { return dimensions_; }

  /// An axis beyond dimensions() is one periodic cell of length 1.
  const SpaceAxis& axis(int d) const {
    detail::require(d >= 0 && d < 3, "axis is ", d, "; give 0, 1 or 2");
    return axes_[d];
  }
  /// In the whole box.
  Index cell_count() const { return axes_[0].cells * axes_[1].cells * axes_[2].cells; }
  /// Δx Δy Δz
  double cell_volume() const { return axes_[0].spacing() * axes_[1].spacing() * axes_[2].spacing(); }

  /// A cell's number. This and the next two do not check their argument.
  Index cell(const Coordinates& at) const {
    return at[0] + axes_[0].cells * (at[1] + axes_[1].cells * at[2]);
  }
  /// The inverse of cell().
  Coordinates coordinates(Index cell) const {
    const Index row = cell / axes_[0].cells;
    return {cell % axes_[0].cells, row % axes_[1].cells, row / axes_[1].cells};
  }

  /// Zero beyond dimensions().
  Vector3 position(Index cell) const {
    const Coordinates at = coordinates(cell);
    Vector3 x = Vector3::Zero();
    for (int d = 0; d < dimensions_; ++d) x[d] = axes_[d].centre(at[d]);
    return x;
  }

 private:
  static void check(const SpaceAxis& axis, int d) {
    using detail::require;
    const char name = "xyz"[d];
    require(axis.cells >= 1, "axis ", name, " has ", axis.cells, " cells; give 1 or more");
    require(std::isfinite(axis.max - axis.min) && axis.min < axis.max, "axis ", name, " spans [", axis.min,
            ", ", axis.max, "]; give finite bounds with min < max");
    require(axis.is_periodic() == (axis.upper.kind() == Boundary::Kind::periodic), "axis ", name,
            " is periodic on one side only; make it so on both or neither");
    require(axis.is_periodic() || axis.cells >= 2, "axis ", name,
            " has 1 cell between boundaries; give 2 or more");
    for (const Boundary& side : {axis.lower, axis.upper}) {
      if (detail::emits(side)) detail::require_emittable(side.kind(), side.gas(), d);
    }
  }

  int dimensions_;
  std::array<SpaceAxis, 3> axes_{};
};

namespace detail {

/// Nothing varies along a single periodic cell.
inline bool has_transport(const SpaceAxis& axis) { return axis.cells > 1; }

}  // namespace detail
}  // namespace ttkin
