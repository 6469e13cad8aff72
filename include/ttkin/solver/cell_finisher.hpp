#pragma once

#include <ttkin/solver/findings.hpp>
#include <ttkin/velocity/cell.hpp>
#include <ttkin/velocity/restoration.hpp>

namespace ttkin::detail {

inline void require_sound_gas(const Primitives& gas, const char* source) {
  if (is_physical(gas)) return;
  fail<NumericalError>(source, " gave density ", gas.density, " and temperature ", gas.temperature);
}

/// Ends one species' stage in a cell: makes f and the running total of moments agree, and checks them.
template <class T>
class CellFinisher {
 public:
  CellFinisher(const VelocityGrid& grid, bool restores)
      : restores_(restores), quadrature_(grid), tilt_(grid) {}

  /// With restoration f is given the moments. Without, the cell takes f's.
  void finish(const Moments& moments, Cell<T>& cell, Findings& findings) {
    double mass_error = restores_ ? tilt_.apply(cell.f, moments.primitives()) : 0;
    mover_.move_centre(cell.f, 0);
    cell.measure(quadrature_);
    require_sound_gas(cell.gas, "the step");
    if (!restores_) mass_error = cell.measured.density / moments.density - 1;
    cell.conserved = restores_ ? moments : cell.measured;
    findings.note(Findings::mass_error, std::abs(mass_error));
  }

 private:
  bool restores_;
  Quadrature<T> quadrature_;
  ExponentialTilt<T> tilt_;
  Orthogonalizer<T> mover_;
};

}  // namespace ttkin::detail
