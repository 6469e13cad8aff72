#include "driver/running/plasma/side_pressures.hpp"

#include "driver/reading/text/text_file.hpp"
#include "driver/running/plasma/case_samples.hpp"

namespace driver {
namespace {

/// Of an inflow whose gas is constant and at rest along its axis.
std::optional<double> reservoir_pressure(const CaseBoundary& side, std::size_t axis) {
  if (side.kind.value != ttkin::Boundary::Kind::inflow || !is_zero(side.velocity[axis]) ||
      !side.density.is_constant() || !side.temperature.is_constant())
    return {};
  return side.density({}) * side.temperature({});
}

/// The mean pressures of the first and the last layer of cells along an axis.
std::array<double, 2> end_pressures(const Table& moments, const std::string& axis) {
  const Eigen::ArrayXd place = moments.column(axis);
  const Eigen::ArrayXd pressure = moments.column("density").cwiseProduct(moments.column("temperature"));
  const auto mean_at = [&](double end) {
    return (place == end).select(pressure, 0).sum() / static_cast<double>((place == end).count());
  };
  return {mean_at(place.minCoeff()), mean_at(place.maxCoeff())};
}

}  // namespace

std::vector<std::string> shared_pressure_warnings(const PlasmaCase& plasma) {
  std::vector<std::string> warnings;
  for (std::size_t d = 0; d < plasma.axes.size(); ++d) {
    const auto sharing =
        std::count_if(plasma.species.begin(), plasma.species.end(),
                      [&](const CaseSpecies& one) { return one.sides[d] && !one.sides[d]->are_own; });
    if (sharing < 2) continue;
    for (const CaseBoundary* side : {&plasma.axes[d].sides->lower, &plasma.axes[d].sides->upper}) {
      if (side->kind.value != ttkin::Boundary::Kind::pressure) continue;
      warnings.push_back(Place{plasma.file, side->line}.remark(
          "each of ", sharing, " species enters at this pressure, so their sum is ", sharing,
          " times as high; give each its partial pressure, in boundaries of its own"));
    }
  }
  return warnings;
}

void remark_on_inflows(const PlasmaCase& plasma, Report& report) {
  for (std::size_t s = 0; s < plasma.species.size(); ++s) {
    const CaseSpecies& species = plasma.species[s];
    const auto is_within = [s](const CaseCollision& pair) { return pair.between.value == std::array{s, s}; };
    if (std::none_of(plasma.collisions.begin(), plasma.collisions.end(), is_within)) continue;
    for (std::size_t d = 0; d < plasma.axes.size(); ++d) {
      if (!species.sides[d]) continue;
      const std::optional<double> lower = reservoir_pressure(species.sides[d]->lower, d);
      const std::optional<double> upper = reservoir_pressure(species.sides[d]->upper, d);
      if (!lower || !upper || std::abs(*lower - *upper) <= 1e-3 * *lower) continue;
      const auto [first, last] = end_pressures(report.tables.at("moments_" + species.name.value), {"xyz"[d]});
      if ((first - last) / (*lower - *upper) > 0.8) continue;
      report.remarks.push_back(ttkin::detail::text(
          "the inflows of ", species.name.value, " along ", "xyz"[d], " have the pressures ", *lower, " and ",
          *upper, ", but the cells beside them have ", first, " and ", last,
          R"(. An inflow gives only the particles that enter; to hold a pressure, use kind = "pressure")"));
    }
  }
}

}  // namespace driver
