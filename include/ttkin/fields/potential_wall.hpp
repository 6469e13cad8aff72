#pragma once

#include <ttkin/fields/grid_fourier.hpp>

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

namespace ttkin::detail {

/// Empty means 0.
using WallPotential = std::function<double(const Vector3& position, double time)>;

/// One side of the box, where φ = g in −Δφ = s. It holds g at the centre of each cell's face.
///
/// With n the normal, h the spacing along it, and cells 0 and 1 next to the wall, the value beyond it is
///   φ₋₁ = 2g − φ₀ + h² ∂ₙ²φ/4,  where ∂ₙ²φ = −s₀ − (Δ along the wall) g.
/// The last term is known beforehand, so the matrix stays that of a grounded wall. Without it, two walls
/// would disagree by O(h²) where they meet, and the field there would be of first order.
class PotentialWall {
 public:
  /// The block of `lines` touches the wall.
  PotentialWall(const SpaceGrid& space, const Lines& lines, int axis, bool is_upper, WallPotential potential)
      : space_(space),
        faces_(lines.layer(axis, is_upper ? space.axis(axis).cells - 1 : 0)),
        axis_(axis),
        is_upper_(is_upper),
        potential_(std::move(potential)),
        values_(faces_.block().size()),
        laplacian_(values_.size()) {
    const Block& block = lines.block();
    for (Index face = 0; face < faces_.block().size(); ++face)
      cells_.push_back(block.start_of_line(axis, face) +
                       (is_upper ? (block.count[axis] - 1) * block.stride(axis) : 0));
  }

  /// Takes g at this time.
  void evaluate(double time) {
    if (!potential_) return;
    const SpaceAxis& axis = space_.axis(axis_);
    for (Index face = 0; face < faces_.block().size(); ++face) {
      Vector3 x = space_.position(space_.cell(faces_.block().coordinates(face)));
      x[axis_] = is_upper_ ? axis.max : axis.min;
      const double g = values_[face] = potential_(x, time);
      require(std::isfinite(g), "the potential on the ", is_upper_ ? "upper" : "lower", " side of axis ",
              "xyz"[axis_], " is ", g, " at (", x[0], ", ", x[1], ", ", x[2], ") and time ", time,
              "; give a finite number");
    }
  }

  /// Adds the known part of φ₋₁/h² to the right-hand side. Collective among the processes at the wall.
  void add_known_part(GridFourier& fourier, const std::vector<double>& source,
                      std::vector<Amplitude>& right) {
    if (potential_) find_laplacian(fourier);
    const double h = space_.axis(axis_).spacing();
    for (std::size_t face = 0; face < cells_.size(); ++face) {
      const Index cell = cells_[face];
      right[cell] += 2 * values_[face] / (h * h) - (source[cell] + laplacian_[face]) / 4;
    }
  }

  /// The normal field in a cell at the wall is ±(3φ₀ + φ₁ − 4g)/3h, from the parabola through g, φ₀ and φ₁.
  /// This adds g's part.
  void add_normal_field(std::vector<Vector3>& field) const {
    const double scale = (is_upper_ ? -4 : 4) / (3 * space_.axis(axis_).spacing());
    for (std::size_t face = 0; face < cells_.size(); ++face)
      field[cells_[face]][axis_] += scale * values_[face];
  }

 private:
  void find_laplacian(GridFourier& fourier) {
    std::fill(laplacian_.begin(), laplacian_.end(), 0.0);
    for (int d = 0; d < space_.dimensions(); ++d) {
      const SpaceAxis& axis = space_.axis(d);
      if (d == axis_ || axis.cells < (axis.is_periodic() ? 2 : 3)) continue;
      along_.assign(values_.begin(), values_.end());
      faces_.visit(along_, d, [&](Amplitude* g, Index stride, const auto& /*at*/) {
        axis.is_periodic() ? differentiate_twice(fourier.along(d), axis, g, stride)
                           : difference_twice(axis, g, stride);
      });
      for (std::size_t face = 0; face < along_.size(); ++face) laplacian_[face] += along_[face].real();
    }
  }

  /// Spectral, so that a few cells on a periodic axis do not limit the order along the normal.
  static void differentiate_twice(LineFourier& fourier, const SpaceAxis& axis, Amplitude* g, Index stride) {
    fourier.forward(g, stride);
    for (Index mode = 0; mode < axis.cells; ++mode) g[mode * stride] *= -std::pow(wave_number(axis, mode), 2);
    fourier.inverse(g, stride);
  }

  /// First order is enough, so a face at an edge takes its neighbour's.
  static void difference_twice(const SpaceAxis& axis, Amplitude* g, Index stride) {
    const double scale = 1 / (axis.spacing() * axis.spacing());
    const Index last = (axis.cells - 1) * stride;
    Amplitude behind = g[stride] - g[0];
    for (Index j = stride; j < last; j += stride) {
      const Amplitude ahead = g[j + stride] - g[j];
      g[j] = scale * (ahead - std::exchange(behind, ahead));
    }
    g[0] = g[stride];
    g[last] = g[last - stride];
  }

  SpaceGrid space_;
  Lines faces_;
  int axis_;
  bool is_upper_;
  WallPotential potential_;
  std::vector<Index> cells_;  // of the block, behind each face
  std::vector<double> values_;
  std::vector<double> laplacian_;  // of g, along the wall
  std::vector<Amplitude> along_;
};

}  // namespace ttkin::detail
