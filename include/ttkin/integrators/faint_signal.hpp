#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

// A rank tolerance is relative to all of f, so alone it would drop a wave that is fainter. The cut therefore
// follows the signal: the amplitude of f's variation between cells, which is its contrast, or in a uniform
// gas the part of f that lies beyond a bond's first direction.

namespace ttkin::detail {

/// A sweep's rounding errors leave singular values of about this size, relative to the largest.
template <class T>
inline constexpr double kSweepNoise = 32 * std::numeric_limits<T>::epsilon();

/// A tighter cut would take the rounding errors of many steps for a part of f.
template <class T>
inline constexpr double kFinestCut = 16 * kSweepNoise<T>;

/// Its size is relative to f. By default it changes no tolerance.
struct Signal {
  double size = 1;
  /// Then each bond's own part counts too.
  bool is_uniform = false;
  /// A strong signal may loosen the cut, to this share of itself and of the bond's own part.
  double departure_tolerance = 0;

  template <class T>
  static Signal of_contrast(double contrast) {
    return {contrast, contrast < kFinestCut<T>};
  }

  /// Below a size of 10⁻³ the tolerance shrinks with the signal, but never to under a thousandth of it.
  static double share_to_drop(double tolerance) { return std::max(tolerance / 1e-3, 1e-3); }

  template <class T>
  static double tolerance_at(double size, double tolerance) {
    return std::min(tolerance, std::max(share_to_drop(tolerance) * size, kFinestCut<T>));
  }

  template <class T, class Svd>
  double tolerance_for(const Svd& bond, double tolerance) const {
    return tolerance_at<T>(size_at(bond), tolerance);
  }

  /// A weak wave is smooth, so the grids' errors in it are small, and its ranks are cheap.
  double share_of_departure(double whole) const { return departure_tolerance * std::min(whole / 0.1, 1.0); }

  /// What the departure tolerance lets this bond drop.
  template <class Svd>
  double allowance_for(const Svd& bond) const {
    if (departure_tolerance == 0) return 0;
    const double whole = size_at(bond);
    return share_of_departure(whole) * std::min(whole, std::sqrt(bond.share_beyond(1)));
  }

  template <class Svd>
  double size_at(const Svd& bond) const {
    return is_uniform ? std::max(size, std::sqrt(bond.share_beyond(1))) : size;
  }

  /// What no bond's cut is above.
  template <class T>
  double loosest(double tolerance) const {
    return std::max(tolerance_at<T>(size, tolerance), share_of_departure(size) * size);
  }
};

}  // namespace ttkin::detail
