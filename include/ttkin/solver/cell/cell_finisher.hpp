#pragma once

#include <ttkin/solver/cell/vacuum.hpp>
#include <ttkin/solver/watch/findings.hpp>
#include <ttkin/velocity/axis_marginals.hpp>
#include <ttkin/velocity/marginals.hpp>
#include <ttkin/velocity/restoration.hpp>

namespace ttkin::detail {

/// A cell's stage has failed, and f shows why.
class NegativeDistribution : public NumericalError {
 public:
  using NumericalError::NumericalError;
};

inline void require_sound_gas(const Primitives& gas, const SpeciesSetup& kind, const char* source) {
  if (is_physical(gas)) return;
  fail<NumericalError>(kind.label, source, " gave density ", gas.density, " and temperature ",
                       kind.mass * gas.temperature);
}

/// Ends one species' stage in a cell: makes f and the running total of moments agree, and checks them.
template <class T>
class CellFinisher {
 public:
  CellFinisher(const Problem& problem, const SpeciesSetup& kind)
      : method_(problem.method), kind_(kind), gauge_(problem.gauge<T>(kind)), tilt_(kind.velocity) {
    if (method_.takes_vacuum()) filler_ = filler_gas<T>(kind);
  }

  /// Of f, relative to these moments'.
  double mass_error(const TensorTrain<T>& f, const Moments& moments) {
    return gauge_.quadrature().measure(f, sums_).density / moments.density - 1;
  }

  Vector3 variances(const Cell<T>& cell) const { return gauge_.quadrature().variances(cell.sums); }

  double edge_height(const Cell<T>& cell) { return gauge_.edge_height(cell); }

  /// Also brings f to form I.
  void measure(Cell<T>& cell) {
    mover_.move_centre(cell.f, 0);
    gauge_.measure(cell);
  }

  /// With restoration f is given the moments. Without, the cell takes f's. Returns the relative error that
  /// the density had.
  double finish(const Moments& moments, Fill fill, Cell<T>& cell, Findings& findings) {
    cell.conserved = moments;
    if (fill == Fill::empty) {
      set_empty(filler_, cell.f);
      gauge_.measure(cell);
      return 0;
    }
    std::optional<double> mass_error = settle(cell);
    if (!mass_error) mass_error = rescue(fill, cell);
    if (fill == Fill::thin) return 0;
    findings.note(Findings::rounding, gauge_.quadrature().rounding_of_temperature(cell.gas));
    // Diffusion leaves f any shape, so its temperature does not tell whether the box holds it.
    if (method_.is_linear) findings.note(Findings::edge_height, edge_height(cell));
    return std::abs(*mass_error);
  }

 private:
  /// Measures the cell. Returns the error that the density had or, if f is no gas of these moments, nothing.
  std::optional<double> settle(Cell<T>& cell) {
    const Primitives wanted = cell.conserved.primitives();
    std::optional<double> mass_error;
    if (method_.restores && is_physical(wanted)) {
      if (method_.plan.has_long_steps && !method_.has_collisions) {
        mass_error = settle_without_collisions(cell, wanted);
        if (mass_error) return mass_error;
      }
      mass_error = tilt_.try_to_apply(cell.f, wanted);
    }
    measure(cell);
    if (!is_physical(cell.gas)) return std::nullopt;
    if (method_.restores) return mass_error;
    return cell.measured.density / std::exchange(cell.conserved, cell.measured).density - 1;
  }

  /// Nothing then smooths what the factor does to f. Where the energy would need a steep one, the cell keeps
  /// its own, and the difference shows in the books.
  std::optional<double> settle_without_collisions(Cell<T>& cell, const Primitives& wanted) {
    Heating heating;
    heating.is_gentle = true;
    if (cell.idle_axis) heating.axes[*cell.idle_axis] = false;
    std::optional<double> mass_error = tilt_.try_to_apply(cell.f, wanted, heating);
    const bool is_heated = mass_error.has_value();
    if (!is_heated) mass_error = tilt_.try_to_apply(cell.f, wanted, {{false, false, false}});
    if (!mass_error) return std::nullopt;
    measure(cell);
    if (!(std::abs(cell.gas.temperature / wanted.temperature - 1) < 1e-2)) return std::nullopt;
    if (!is_heated) cell.conserved.energy = cell.measured.energy;
    return mass_error;
  }

  /// The restoration's Jacobian is ∫ φ φᵀ f, with φ = (1, v, |v|²). It is singular if f lies at one velocity,
  /// as the last gas in a box does, or if f's tails are negative by a few hundredths of its mass.
  double rescue(Fill fill, Cell<T>& cell) {
    const Primitives wanted = cell.conserved.primitives();
    if (is_within_rounding(cell.gas, wanted)) return take_own_moments(wanted.density, cell);
    if (fill == Fill::full) fail_to_settle(cell, wanted);
    const Primitives found = cell.gas;
    if (!set_to_marginals(cell, weights_, marginals_)) cell.f = filler_;
    scale_to(wanted.density, cell);
    if (settle(cell)) return found.density / wanted.density - 1;
    if (fill == Fill::sparse) fail_to_settle(cell, wanted);
    if (!is_physical(cell.gas)) cell.f = filler_;
    return take_own_moments(wanted.density, cell);
  }

  static bool is_within_rounding(const Primitives& gas, const Primitives& wanted) {
    const double distance = std::abs(gas.density / wanted.density - 1) +
                            std::abs(gas.temperature / wanted.temperature - 1) +
                            (gas.velocity - wanted.velocity).norm() / std::sqrt(wanted.temperature);
    return distance < 1000 * std::numeric_limits<T>::epsilon();
  }

  /// All but the mass, which stays exact.
  double take_own_moments(double density, Cell<T>& cell) {
    scale_to(density, cell);
    cell.conserved = {density, cell.measured.momentum, cell.measured.energy};
    return 0;
  }

  void scale_to(double density, Cell<T>& cell) {
    measure(cell);
    Fibres<T>& first = cell.f.edit_core(0);
    scale_fibres(static_cast<T>(density / cell.measured.density), first, first);
    TrainAccess::set_centre(cell.f, 0);
    gauge_.measure(cell);
  }

  [[noreturn]] void fail_to_settle(const Cell<T>& cell, const Primitives& wanted) const {
    if (!method_.restores) require_sound_gas(cell.gas, kind_, "the step");
    const std::string what = text(kind_.label, "the moments could not be restored to density ",
                                  wanted.density, " and temperature ", kind_.mass * wanted.temperature);
    const double negative =
        all_finite(cell.f.core(0)) && all_finite(cell.f.core(1)) && all_finite(cell.f.core(2))
            ? negative_part(cell.f)
            : 0;
    if (negative < 1e-3) throw NumericalError(what);
    fail<NegativeDistribution>(what, ", since ", negative, " of f is negative");
  }

  const Method& method_;
  const SpeciesSetup& kind_;
  CellGauge<T> gauge_;
  TensorTrain<T> filler_;
  TrainSums<T> sums_;
  ExponentialTilt<T> tilt_;
  Orthogonalizer<T> mover_;
  SmallMatrix<T> weights_;
  std::array<Fibres<T>, 3> marginals_;
};

}  // namespace ttkin::detail
