#pragma once

#include <ttkin/linalg/ramp.hpp>
#include <ttkin/solver/setup/problem.hpp>
#include <ttkin/space/emitters.hpp>
#include <ttkin/tt/padding.hpp>
#include <ttkin/velocity/distributions.hpp>

namespace ttkin::detail {

/// How a cell's gas compares with its species' densest, in a run that takes vacuum.
enum class Fill {
  /// Its density is lost in the rounding of the total. f is zero, and the running total keeps the remainder.
  empty,
  /// It lives on its neighbours' tails, and so on their errors. It keeps its mass, but gives up momentum and
  /// energy that no f on the grid has, and it draws no warnings.
  thin,
  /// It takes in more than it holds. An f that cannot be given its moments may be replaced by one that can.
  sparse,
  full
};

inline constexpr double kSparse = 1e-2;

/// Rounding errors outlast the gas that made them. So however a box empties, its cells are measured against
/// at least this share of its peak, and are thin while still 10⁴ times above those errors.
template <class T>
inline constexpr double kLeastShareOfPeak = std::min(1.0, 1e8 * std::numeric_limits<T>::epsilon());

/// `before` is the running total's density at the start of the step. A convex plan takes it below zero only
/// by f's own errors, and that is kept as a remainder. If another plan does, the cell counts as full, and
/// fails.
template <class T>
Fill fill_of(double density, double before, double densest, bool convex) {
  constexpr double rounding = std::numeric_limits<T>::epsilon();
  constexpr double thin = 1e-4;
  if (density > rounding / 8 * densest) {
    return density < thin * densest ? Fill::thin : density < kSparse * densest ? Fill::sparse : Fill::full;
  }
  const double least = convex ? -thin * densest : std::min(before, 0.0) * (1 + 1e-9) - 8 * rounding * densest;
  return density >= least ? Fill::empty : Fill::full;
}

/// The density that inflows and sources bring to a cell over a step that ends at `time`.
inline double density_brought(const Problem& problem, const SpeciesSetup& kind, Index slot, double time,
                              double dt) {
  double density = 0;
  for (const auto& source : kind.sources) density += dt * source(problem.position(slot), time).density;
  for (int d = 0; d < problem.space.dimensions(); ++d) {
    for (int side = 0; side < 2; ++side) {
      const Boundary& boundary = kind.sides[d][side];
      if (!feeds(boundary.kind()) || !problem.is_beside(slot, d, side)) continue;
      density = std::max(
          density,
          emitted_gas(boundary, problem.space.axis(d), d, side, problem.position(slot), time).density);
    }
  }
  return density;
}

/// From 0 to 1: how far a cell, or what lies beyond its open sides, is sparse beside this peak density. Free
/// flight carries such an edge of f through the whole box, where no moment shows it.
inline double nearness_to_vacuum(const Problem& problem, const SpeciesSetup& kind, Index slot, double time,
                                 double density, double peak) {
  for (int side = 0; side < 2 * problem.space.dimensions(); ++side) {
    const int d = side / 2;
    const Boundary& boundary = kind.sides[d][side % 2];
    const SideRule& rule = rule_of(boundary);
    if (!problem.is_beside(slot, d, side % 2)) continue;
    if (rule.is_sheath) return 1;
    if (!rule.emits || rule.returns_mass) continue;
    density = std::min(
        density,
        emitted_gas(boundary, problem.space.axis(d), d, side % 2, problem.position(slot), time).density);
  }
  return density > 0 ? ramp(kSparse * peak / density, 1, 2) : 1;
}

/// A Maxwellian that fills the box, at the run's ranks. Its bases see whatever may flow into an empty cell.
template <class T>
TensorTrain<T> filler_gas(const SpeciesSetup& kind) {
  SeparableTerm<T> factors;
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& v = kind.velocity.axis(d);
    factors[d] = gaussian<T>(v, (v.min + v.max) / 2, std::pow((v.max - v.min) / 12, 2));
  }
  return padded(from_separable<T>({factors}), kind.rank_tolerance > 0 ? Ranks{} : kind.rank);
}

/// Replaces f by the product of its three marginals, without their negative parts, at any scale. The ranks
/// stay. False, with f of no use, if a marginal has no positive part.
template <class T>
bool set_to_marginals(Cell<T>& cell, SmallMatrix<T>& weights, std::array<Fibres<T>, 3>& marginals) {
  for (int d = 0; d < 3; ++d) find_marginals(cell.f, cell.sums, d, weights, marginals[d]);
  for (int d = 0; d < 3; ++d) {
    const auto mass = marginals[d].matrix().col(kMass);
    const T peak = mass.maxCoeff();
    if (!(peak >= std::numeric_limits<T>::min() && all_finite(marginals[d]))) return false;
    Fibres<T>& core = cell.f.edit_core(d);
    set_zero(core);
    core.matrix().col(0) = mass.cwiseMax(T(0)) / peak;
  }
  return true;
}

/// Zero, in form I, with the filler's bases.
template <class T>
void set_empty(const TensorTrain<T>& filler, TensorTrain<T>& f) {
  f = filler;
  set_zero(static_cast<Fibres<T>&>(f.edit_core(0)));
  TrainAccess::set_centre(f, 0);
}

}  // namespace ttkin::detail
