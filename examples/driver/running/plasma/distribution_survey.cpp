#include "driver/running/plasma/distribution_survey.hpp"

#include <iomanip>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

constexpr double most_sampling_error = 1e-3;

/// The density, and the energy in the frame of a given velocity.
using Content = Eigen::Array2d;

Content content_of(const LocalDistribution::Marginals& marginals, const ttkin::VelocityGrid& grid,
                   const ttkin::Vector3& frame) {
  Content content{marginals[0].sum(), 0};
  for (int d = 0; d < 3; ++d)
    content[1] += (marginals[d].array() * (grid.axis(d).points().array() - frame[d]).square()).sum();
  return content;
}

template <class Change>
ttkin::VelocityGrid changed_grid(const ttkin::VelocityGrid& grid, const Change& change) {
  return {change(grid.axis(0)), change(grid.axis(1)), change(grid.axis(2))};
}

/// What a grid finds of a distribution, what lies outside it, and the error of its sums.
struct SamplingErrors {
  Content found = Content::Zero(), outside = Content::Zero(), aliased = Content::Zero();

  void add(const LocalDistribution& f, const ttkin::VelocityGrid& grid) {
    const LocalDistribution::Marginals own = f.marginals(grid);
    ttkin::Vector3 frame = ttkin::Vector3::Zero();
    for (int d = 0; d < 3 && own[d].sum() > 0; ++d)
      frame[d] = own[d].dot(grid.axis(d).points()) / own[d].sum();
    const Content on_grid = content_of(own, grid, frame);
    found += on_grid;

    // The leading errors of the midpoint rule cancel between these two grids.
    Content finer = Content::Zero();
    for (const double shift : {-0.25, 0.25}) {
      const ttkin::VelocityGrid moved = changed_grid(grid, [&](const ttkin::VelocityAxis& v) {
        return ttkin::VelocityAxis{v.min + shift * v.spacing(), v.max + shift * v.spacing(), v.size};
      });
      finer += content_of(f.marginals(moved), moved, frame) / 2;
    }
    aliased += (finer - on_grid).abs();

    ttkin::VelocityGrid inner = grid;
    for (int shell = 0; shell < 4; ++shell) {
      const ttkin::VelocityGrid outer = changed_grid(inner, [](const ttkin::VelocityAxis& v) {
        return ttkin::VelocityAxis{v.min - (v.max - v.min) / 2, v.max + (v.max - v.min) / 2, 40};
      });
      outside += content_of(f.marginals(outer, &inner), outer, frame);
      inner = outer;
    }
  }
};

}  // namespace

LocalDistribution::LocalDistribution(const CaseDistribution& given, const ttkin::Vector3& x)
    : shape_(given.shape), at_(variables_at(x, 0)), amplitude_(given.amplitude(at_)) {}

LocalDistribution::Marginals LocalDistribution::marginals(const ttkin::VelocityGrid& grid,
                                                          const ttkin::VelocityGrid* hole) const {
  const ttkin::Sizes n = grid.sizes();
  Marginals sums{Eigen::VectorXd::Zero(n[0]), Eigen::VectorXd::Zero(n[1]), Eigen::VectorXd::Zero(n[2])};
  const auto in_hole = [&](int d, double v) { return v > hole->axis(d).min && v < hole->axis(d).max; };
  const double weight = amplitude_ * grid.cell_volume();
  Variables at = at_;
  for (ttkin::Index k = 0; k < n[2]; ++k) {
    at.v3 = grid.axis(2).point(k);
    for (ttkin::Index j = 0; j < n[1]; ++j) {
      at.v2 = grid.axis(1).point(j);
      for (ttkin::Index i = 0; i < n[0]; ++i) {
        at.v1 = grid.axis(0).point(i);
        if (hole != nullptr && in_hole(0, at.v1) && in_hole(1, at.v2) && in_hole(2, at.v3)) continue;
        const double mass = std::abs(weight * shape_.unchecked(at));
        if (!std::isfinite(mass)) continue;
        sums[0][i] += mass;
        sums[1][j] += mass;
        sums[2][k] += mass;
      }
    }
  }
  return sums;
}

std::vector<ttkin::Vector3> places_to_survey(const CaseDistribution& given, const ttkin::SpaceGrid& space) {
  ttkin::Vector3 peak = space.position(0);
  double largest = 0;
  for (ttkin::Index cell = 0; cell < space.cell_count() && !given.amplitude.is_constant(); ++cell) {
    const double size = std::abs(given.amplitude(variables_at(space.position(cell), 0)));
    if (size > largest) std::tie(largest, peak) = std::pair{size, space.position(cell)};
  }
  std::vector<ttkin::Vector3> places{peak};
  for (int d = 0; d < space.dimensions(); ++d) {
    if (!given.shape.uses(static_cast<Variable>(d))) continue;
    for (ttkin::Index quarter = 0; quarter <= 4; ++quarter) {
      ttkin::Vector3 x = peak;
      for (int other = 0; other < space.dimensions() && given.amplitude.is_constant(); ++other)
        x[other] = space.axis(other).centre(space.axis(other).cells / 2);
      x[d] = space.axis(d).centre(quarter * (space.axis(d).cells - 1) / 4);
      if (std::find(places.begin(), places.end(), x) == places.end()) places.push_back(x);
    }
  }
  return places;
}

std::vector<std::string> distribution_warnings(const CaseDistribution& given, const ttkin::SpaceGrid& space,
                                               const ttkin::VelocityGrid& grid) {
  SamplingErrors errors;
  for (const ttkin::Vector3& x : places_to_survey(given, space)) errors.add({given, x}, grid);
  const Content whole = errors.found + errors.outside + errors.aliased;
  if (whole[0] == 0) return {};
  const auto percent = [&](const Content& part) {
    return ttkin::detail::text(std::setprecision(2), std::min(99.0, 100 * (part / whole).maxCoeff()),
                               "% of its density or energy");
  };
  std::vector<std::string> warnings;
  if ((errors.outside > most_sampling_error * whole).any()) {
    warnings.push_back(given.shape.remark("has about " + percent(errors.outside) +
                                          " outside the velocity box; widen the box"));
  }
  if ((errors.aliased > most_sampling_error * whole + errors.outside).any()) {
    warnings.push_back(given.shape.remark("varies more finely than the velocity grid resolves, so about " +
                                          percent(errors.aliased) + " is in doubt; give more points"));
  }
  return warnings;
}

}  // namespace driver
