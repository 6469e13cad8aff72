#pragma once

#include <ttkin/space/grid.hpp>

#include <complex>
#include <unsupported/Eigen/FFT>
#include <vector>

namespace ttkin {

/// Gauss's law for electrons on a neutralising background in a periodic box: ∇·E = mean(n) − n, with E a
/// gradient. Spectrally accurate, and owns its workspace.
class PoissonSolver {
 public:
  explicit PoissonSolver(const SpaceGrid& space) : space_(space) {
    for (int d = 0; d < space.dimensions(); ++d) {
      detail::require(space.axis(d).is_periodic(), "an electric field needs periodic boundaries, and axis ",
                      "xyz"[d], " has others; make it periodic, or use no field and an external force");
    }
  }

  /// One density for each cell in, one field vector for each cell out.
  void solve(const std::vector<double>& density, std::vector<Vector3>& field) {
    const Index count = space_.cell_count();
    detail::require(static_cast<Index>(density.size()) == count, "there are ", density.size(),
                    " densities; give one for each of the ", count, " cells");
    for (const double n : density) detail::require_finite("a density", n);
    spectrum_.assign(density.begin(), density.end());
    transform(spectrum_, true);
    field.assign(count, Vector3::Zero());
    component_.resize(count);
    for (int d = 0; d < space_.dimensions(); ++d) {
      // Ê = i k n̂ / |k|². The highest mode of an even axis has no real derivative, and drops out.
      component_[0] = 0;
      for (Index mode = 1; mode < count; ++mode) {
        const Vector3 k = wave_vector(mode);
        component_[mode] = Number(-spectrum_[mode].imag(), spectrum_[mode].real()) * (k[d] / k.squaredNorm());
      }
      transform(component_, false);
      for (Index cell = 0; cell < count; ++cell) field[cell][d] = component_[cell].real();
    }
  }

 private:
  using Number = std::complex<double>;

  Vector3 wave_vector(Index mode) const {
    const SpaceGrid::Coordinates at = space_.coordinates(mode);
    Vector3 k;
    for (int d = 0; d < 3; ++d) {
      const SpaceAxis& axis = space_.axis(d);
      const Index waves = 2 * at[d] <= axis.cells ? at[d] : at[d] - axis.cells;
      k[d] = 2 * static_cast<double>(EIGEN_PI) * static_cast<double>(waves) / (axis.max - axis.min);
    }
    return k;
  }

  void transform(std::vector<Number>& values, bool forward) {
    Index step = 1;
    for (int d = 0; d < 3; step *= space_.axis(d++).cells) {
      const Index n = space_.axis(d).cells;
      if (n == 1) continue;
      line_.resize(n);
      image_.resize(n);
      for (Index line = 0; line < space_.cell_count() / n; ++line) {
        Number* first = &values[line % step + line / step * step * n];
        for (Index i = 0; i < n; ++i) line_[i] = first[i * step];
        if (forward) {
          fft_.fwd(image_.data(), line_.data(), n);
        } else {
          fft_.inv(image_.data(), line_.data(), n);
        }
        for (Index i = 0; i < n; ++i) first[i * step] = image_[i];
      }
    }
  }

  SpaceGrid space_;
  Eigen::FFT<double> fft_;
  std::vector<Number> spectrum_, component_, line_, image_;
};

}  // namespace ttkin
