#pragma once

#include <ttkin/fields/grid_fourier.hpp>

#include <vector>

namespace ttkin {

/// Gauss's law for electrons on a neutralising background in a periodic box: ∇·E = mean(n) − n, with E a
/// gradient. Spectrally accurate, and owns its workspace.
class PoissonSolver {
 public:
  explicit PoissonSolver(const SpaceGrid& space) : space_(space), fourier_(space) {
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
    fourier_.forward(spectrum_);
    field.assign(count, Vector3::Zero());
    component_.resize(count);
    for (int d = 0; d < space_.dimensions(); ++d) {
      // Ê = i k n̂ / |k|². The highest mode of an even axis has no real derivative, and drops out.
      component_[0] = 0;
      for (Index mode = 1; mode < count; ++mode) {
        const Vector3 k = wave_vector(mode);
        component_[mode] = Number(-spectrum_[mode].imag(), spectrum_[mode].real()) * (k[d] / k.squaredNorm());
      }
      fourier_.inverse(component_);
      for (Index cell = 0; cell < count; ++cell) field[cell][d] = component_[cell].real();
    }
  }

 private:
  using Number = detail::Amplitude;

  Vector3 wave_vector(Index mode) const {
    const SpaceGrid::Coordinates at = space_.coordinates(mode);
    Vector3 k;
    for (int d = 0; d < 3; ++d) k[d] = detail::wave_number(space_.axis(d), at[d]);
    return k;
  }

  SpaceGrid space_;
  detail::GridFourier fourier_;
  std::vector<Number> spectrum_, component_;
};

}  // namespace ttkin
