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
  PotentialWall(const SpaceGrid& space, int axis, bool is_upper, WallPotential potential)
      : space_(space),
        faces_(flattened(space, axis)),
        fourier_(faces_),
        axis_(axis),
        is_upper_(is_upper),
        potential_(std::move(potential)) {
    const Index last = space.axis(axis).cells - 1;
    for_each_line(space, axis, [&](Index first, Index stride) {
      cells_.push_back(is_upper ? first + last * stride : first);
      inward_ = is_upper ? -stride : stride;
    });
    values_.assign(cells_.size(), 0);
    laplacian_.assign(cells_.size(), 0);
  }

  /// Takes g at this time.
  void evaluate(double time) {
    if (!potential_) return;
    const SpaceAxis& axis = space_.axis(axis_);
    for (std::size_t face = 0; face < cells_.size(); ++face) {
      Vector3 x = space_.position(cells_[face]);
      x[axis_] = is_upper_ ? axis.max : axis.min;
      const double g = values_[face] = potential_(x, time);
      require(std::isfinite(g), "the potential on the ", is_upper_ ? "upper" : "lower", " side of axis ",
              "xyz"[axis_], " is ", g, " at (", x[0], ", ", x[1], ", ", x[2], ") and time ", time,
              "; give a finite number");
    }
    set_periodic_laplacian();
    for (int d = 0; d < faces_.dimensions(); ++d) {
      if (!faces_.axis(d).is_periodic()) add_second_difference(d);
    }
  }

  /// Adds the known part of φ₋₁/h² to the right-hand side.
  void add_known_part(const std::vector<double>& source, std::vector<Amplitude>& right) const {
    const double h = space_.axis(axis_).spacing();
    for (std::size_t face = 0; face < cells_.size(); ++face) {
      const Index cell = cells_[face];
      right[cell] += 2 * values_[face] / (h * h) - (source[cell] + laplacian_[face].real()) / 4;
    }
  }

  /// The normal field in the cells at the wall, from the parabola through g, φ₀ and φ₁.
  void set_normal_field(const std::vector<double>& potential, std::vector<Vector3>& field) const {
    const double scale = (is_upper_ ? 1 : -1) / (3 * space_.axis(axis_).spacing());
    for (std::size_t face = 0; face < cells_.size(); ++face) {
      const Index cell = cells_[face];
      const double own = potential[cell];
      field[cell][axis_] = scale * (4 * (own - values_[face]) + (potential[cell + inward_] - own));
    }
  }

 private:
  /// The grid of the wall's faces: one periodic cell takes the place of the normal axis.
  static SpaceGrid flattened(const SpaceGrid& space, int normal) {
    std::vector<SpaceAxis> axes(space.dimensions());
    for (int d = 0; d < space.dimensions(); ++d) {
      if (d != normal) axes[d] = space.axis(d);
    }
    return SpaceGrid(axes);
  }

  /// Spectral, so that a few cells on a periodic axis do not limit the order along the normal.
  void set_periodic_laplacian() {
    laplacian_.assign(values_.begin(), values_.end());
    fourier_.forward(laplacian_);
    for (Index mode = 0; mode < faces_.cell_count(); ++mode) {
      laplacian_[mode] *= -squared_wave_number(faces_, mode);
    }
    fourier_.inverse(laplacian_);
  }

  /// First order is enough, so a face at an edge takes its neighbour's. Two faces alone have none.
  void add_second_difference(int d) {
    const SpaceAxis& axis = faces_.axis(d);
    if (axis.cells < 3) return;
    const double scale = 1 / (axis.spacing() * axis.spacing());
    for_each_line(faces_, d, [&](Index first, Index stride) {
      for (Index j = 0; j < axis.cells; ++j) {
        const double* g = &values_[first + std::clamp<Index>(j, 1, axis.cells - 2) * stride];
        laplacian_[first + j * stride] += scale * ((g[stride] - g[0]) - (g[0] - g[-stride]));
      }
    });
  }

  SpaceGrid space_, faces_;
  GridFourier fourier_;
  int axis_;
  bool is_upper_;
  WallPotential potential_;
  Index inward_ = 0;  // from cell 0 to cell 1
  std::vector<Index> cells_;
  std::vector<double> values_;
  std::vector<Amplitude> laplacian_;  // of g, along the wall
};

}  // namespace ttkin::detail
