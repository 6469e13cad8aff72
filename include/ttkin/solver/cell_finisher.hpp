#pragma once

#include <ttkin/solver/findings.hpp>
#include <ttkin/solver/problem.hpp>
#include <ttkin/velocity/axis_marginals.hpp>
#include <ttkin/velocity/marginals.hpp>
#include <ttkin/velocity/restoration.hpp>

namespace ttkin::detail {

/// A cell's stage has failed, and f shows why.
class NegativeDistribution : public NumericalError {
 public:
  using NumericalError::NumericalError;
};

inline void require_sound_gas(const Primitives& gas, const char* source) {
  if (is_physical(gas)) return;
  fail<NumericalError>(source, " gave density ", gas.density, " and temperature ", gas.temperature);
}

/// Ends one species' stage in a cell: makes f and the running total of moments agree, and checks them.
template <class T>
class CellFinisher {
 public:
  CellFinisher(const VelocityGrid& grid, const Method& method)
      : method_(method), quadrature_(grid), tilt_(grid) {}

  /// With restoration f is given the moments. Without, the cell takes f's.
  void finish(const Moments& moments, Cell<T>& cell, Findings& findings) {
    double mass_error = method_.restores ? restore(cell.f, moments) : 0;
    mover_.move_centre(cell.f, 0);
    cell.measure(quadrature_);
    require_sound_gas(cell.gas, "the step");
    if (!method_.restores) mass_error = cell.measured.density / moments.density - 1;
    cell.conserved = method_.restores ? moments : cell.measured;
    findings.note(Findings::mass_error, std::abs(mass_error));
    findings.note(Findings::rounding, quadrature_.rounding_of_temperature(cell.gas));
    if (method_.is_linear) findings.note(Findings::edge_height, edge_height(cell));
  }

 private:
  /// Returns the relative error that the density had. The factor's Jacobian is ∫ φ φᵀ f, where φ has |v|², so
  /// tails that are negative by a few hundredths of f make it singular.
  double restore(TensorTrain<T>& f, const Moments& moments) try {
    return tilt_.apply(f, moments.primitives());
  } catch (const NumericalError& error) {
    const double negative =
        all_finite(f.core(2)) && all_finite(f.core(1)) && all_finite(f.core(0)) ? negative_part(f) : 0;
    if (negative < 1e-3) throw;
    fail<NegativeDistribution>(error.what(), ", since ", negative, " of f is negative");
  }

  /// The marginals at the edge of the velocity box, relative to their peaks. Diffusion leaves f any shape, so
  /// its temperature does not tell.
  double edge_height(const Cell<T>& cell) {
    double height = 0;
    for (int d = 0; d < 3; ++d) {
      find_marginals(cell.f, cell.sums, d, weights_, marginals_[d]);
      const auto mass = marginals_[d].matrix().col(kMass);
      if (mass.size() > 2)
        height = std::max<double>(height, std::max(mass[0], mass[mass.size() - 1]) / mass.maxCoeff());
    }
    return height;
  }

  const Method& method_;
  Quadrature<T> quadrature_;
  ExponentialTilt<T> tilt_;
  Orthogonalizer<T> mover_;
  SmallMatrix<T> weights_;
  std::array<Fibres<T>, 3> marginals_;
};

}  // namespace ttkin::detail
