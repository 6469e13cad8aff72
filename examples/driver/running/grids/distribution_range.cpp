#include "driver/reading/text/text_file.hpp"
#include "driver/running/grids/gas_range.hpp"
#include "driver/running/plasma/distribution_survey.hpp"

namespace driver {
namespace {

using ttkin::VelocityAxis;
using ttkin::VelocityGrid;

/// Beyond each end of a box: the share of the energy along that axis, and the marginal's height.
constexpr double most_tail_energy = 1e-5, most_tail_height = 1e-7;
/// Speeds from 10⁻¹² to 10¹² are searched.
constexpr int widest_octave = 40;

/// The half width of a cube around zero that holds it, or 0 if nothing is found.
double enclosing_speed(const LocalDistribution& f, const Formula& formula) {
  std::vector<double> energies;  // of each shell between two cubes
  double total = 0;
  for (int octave = -widest_octave; octave <= widest_octave; ++octave) {
    const double speed = std::ldexp(1.0, octave);
    const VelocityGrid inner = VelocityGrid::cube(speed / 2, 1);
    // An odd count has points on the axes, where beams and rings tend to lie.
    const double energy = f.marginals(VelocityGrid::cube(speed, 15), &inner)[0].sum() * speed * speed;
    total += energies.emplace_back(energy);
  }
  if (total == 0) return 0;
  int last = 2 * widest_octave;
  while (last > 0 && energies[last] <= 0.1 * most_tail_energy * total) --last;
  ttkin::detail::require(
      last < 2 * widest_octave && std::isfinite(total),
      formula.remark("falls off too slowly for any velocity box to hold its energy; give a "
                     "faster decay, or a grid with a max"));
  return std::ldexp(2.0, last - widest_octave);
}

/// One axis of a sampled distribution, with a margin of one point.
AxisRange range_along(const Eigen::VectorXd& marginal, const VelocityAxis& axis) {
  const double mean = marginal.dot(axis.points()) / marginal.sum();
  const Eigen::ArrayXd energy = marginal.array() * (axis.points().array() - mean).square();
  const double total = energy.sum(), peak = marginal.maxCoeff();
  const auto end_from = [&](ttkin::Index k, ttkin::Index inwards) {
    double tail = energy[k];
    for (; tail <= most_tail_energy * total && marginal[k] <= most_tail_height * peak; tail += energy[k])
      k += inwards;
    return axis.point(k - inwards);
  };
  return {{mean, mean},
          {end_from(0, 1), end_from(axis.size - 1, -1)},
          HUGE_VAL,
          std::sqrt(total / marginal.sum())};
}

/// The thermal speed of a Maxwellian that needs the same spacing along this axis: at 1.25 of it, the midpoint
/// rule errs by 10⁻⁵.
double finest_width(const LocalDistribution& f, const GasRange& range, int d) {
  const auto density = [&](ttkin::Index points, double shift) {
    std::array<VelocityAxis, 3> axes;
    for (int other = 0; other < 3; ++other)
      axes[other] = {range.axes[other].reach.low, range.axes[other].reach.high, other == d ? points : 15};
    shift *= axes[d].spacing();
    axes[d] = {axes[d].min + shift, axes[d].max + shift, points};
    return f.marginals({axes[0], axes[1], axes[2]});
  };
  ttkin::Index points = 8;
  for (; points < 256; points += points / 4) {
    const LocalDistribution::Marginals unshifted = density(points, 0);
    double error = 0;
    for (const double shift : {0.25, 0.5}) {
      const LocalDistribution::Marginals shifted = density(points, shift);
      for (const int other : {(d + 1) % 3, (d + 2) % 3})
        error = std::max(error, (shifted[other] - unshifted[other]).lpNorm<1>());
    }
    if (error < 2e-5 * unshifted[0].sum()) break;
  }
  return range.axes[d].reach.width() / static_cast<double>(points) / 1.25;
}

/// Narrows the box down to the distribution, as long as that makes it much smaller.
GasRange local_range(const LocalDistribution& f, const Formula& formula) {
  GasRange range;
  const double speed = enclosing_speed(f, formula);
  if (speed == 0) return range;
  std::array<VelocityAxis, 3> axes;
  axes.fill({-speed, speed, 61});
  bool has_shrunk = true;
  for (int round = 0; round < 8 && has_shrunk; ++round) {
    const LocalDistribution::Marginals marginals = f.marginals({axes[0], axes[1], axes[2]});
    if (marginals[0].sum() == 0) break;
    range.density = marginals[0].sum();
    has_shrunk = false;
    for (int d = 0; d < 3; ++d) {
      range.axes[d] = range_along(marginals[d], axes[d]);
      const Interval& reach = range.axes[d].reach;
      has_shrunk = has_shrunk || reach.width() < 0.6 * (axes[d].max - axes[d].min);
      axes[d] = {reach.low, reach.high, axes[d].size};
    }
  }
  for (int d = 0; d < 3 && !range.is_empty(); ++d) range.axes[d].narrowest = finest_width(f, range, d);
  return range;
}

}  // namespace

GasRange distribution_range(const CaseDistribution& given, const ttkin::SpaceGrid& space) {
  std::vector<GasRange> found;
  GasRange all;
  const auto survey = [&](const ttkin::Vector3& x) {
    if (given.amplitude(variables_at(x, 0)) == 0) return;
    all.density = std::max(all.density, found.emplace_back(local_range({given, x}, given.shape)).density);
  };
  for (const ttkin::Vector3& x : places_to_survey(given, space)) survey(x);
  // A shape that is zero in most places.
  const ttkin::Index tries = std::min<ttkin::Index>(space.cell_count(), 256);
  const bool varies =
      given.shape.uses(Variable::x) || given.shape.uses(Variable::y) || given.shape.uses(Variable::z);
  for (ttkin::Index i = 0; varies && all.density == 0 && i < tries; ++i)
    survey(space.position((2 * i + 1) * space.cell_count() / (2 * tries)));
  ttkin::detail::require(found.empty() || all.density > 0,
                         given.shape.remark("is zero wherever it was tried, so no grid can be chosen for it; "
                                            "give one, as in grid = { max = 6, points = 64 }"));
  for (const GasRange& range : found) {
    for (int d = 0; d < 3 && range.density > 1e-6 * all.density; ++d) all.axes[d].add(range.axes[d]);
  }
  return all;
}

}  // namespace driver
