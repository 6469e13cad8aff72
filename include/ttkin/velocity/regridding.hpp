#pragma once

#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/marginals.hpp>

#include <algorithm>
#include <cmath>

// A train on another velocity grid. Interpolation along an axis is a matrix on one core, so the ranks stay.

namespace ttkin::detail {

/// By the polynomial through the six nearest points, with zeros outside the old box. A line through two would
/// err by several percent on the usual grids, whose spacing is up to a thermal speed.
inline void interpolate_fibres(const Core<double>& in, const VelocityAxis& from, const VelocityAxis& to,
                               Core<double>& out) {
  if (from.min == to.min && from.max == to.max && from.size == to.size) {
    out = in;
    return;
  }
  out = Core<double>(in.left(), to.size, in.right());
  const Index points = std::min<Index>(6, from.size);
  for (Index k = 0; k < to.size; ++k) {
    if (to.point(k) < from.min || to.point(k) > from.max) continue;
    const double place = (to.point(k) - from.point(0)) / from.spacing();
    const Index first = static_cast<Index>(std::floor(place)) + 1 - points / 2;
    for (Index m = std::max<Index>(first, 0); m < std::min(first + points, from.size); ++m) {
      double weight = 1;
      for (Index other = first; other < first + points; ++other) {
        if (other != m) weight *= (place - static_cast<double>(other)) / static_cast<double>(m - other);
      }
      for (Index i = 0; i < in.count(); ++i) fibre(out, i)[k] += weight * fibre(in, i)[m];
    }
  }
}

inline TensorTrain<double> regridded(const TensorTrain<double>& f, const VelocityGrid& from,
                                     const VelocityGrid& to) {
  TensorTrain<double> g;
  for (int d = 0; d < 3; ++d) interpolate_fibres(f.core(d), from.axis(d), to.axis(d), g.edit_core(d));
  return g;
}

/// What a narrower axis would cut off f: the larger of its share of the mass and a tenth of its share of the
/// thermal energy along that axis. For a Maxwellian both are near 10⁻⁴ at four thermal speeds.
inline double share_cut_off(const TensorTrain<double>& f, const VelocityGrid& from, int d,
                            const VelocityAxis& to) {
  const VelocityAxis& axis = from.axis(d);
  if (to.min <= axis.min && to.max >= axis.max) return 0;
  const Eigen::VectorXd g = marginal(f, from, d).cwiseAbs();
  if (g.sum() == 0) return 0;
  const double mean = g.dot(axis.points()) / g.sum();
  double lost_mass = 0, lost_energy = 0, energy = 0;
  for (Index k = 0; k < axis.size; ++k) {
    // The part of this point's interval that lies outside. f falls outwards, so that part has less than its
    // share.
    const double beyond = std::max(to.min - axis.point(k), axis.point(k) - to.max) / axis.spacing();
    const double lost = g[k] * std::pow(std::clamp(beyond + 0.5, 0.0, 1.0), 2);
    const double square = std::pow(axis.point(k) - mean, 2);
    lost_mass += lost;
    lost_energy += lost * square;
    energy += g[k] * square;
  }
  return std::max(lost_mass / g.sum(), energy > 0 ? lost_energy / energy / 10 : 0);
}

}  // namespace ttkin::detail
