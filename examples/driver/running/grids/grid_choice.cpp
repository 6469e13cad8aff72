#include "driver/running/grids/grid_choice.hpp"

#include "driver/running/grids/grid_needs.hpp"

namespace driver {
namespace {

/// The most points that each purpose is worth. A `distribution` costs their cube.
struct PointLimits {
  double for_accuracy, to_resolve, against_recurrence;
};
constexpr PointLimits usual_limits{192, 4096, 1024}, limits_of_distribution{96, 192, 1024};

/// Outwards to two digits, and symmetric unless that wastes much.
Interval tidy_box(Interval reach, bool must_be_symmetric) {
  const double most = reach.largest_size();
  if (must_be_symmetric || reach.width() > 1.6 * most) reach = {-most, most};
  const double unit = std::pow(10.0, std::floor(std::log10(reach.width() / 2) + 1e-9) - 1);
  const auto up = [&](double v) { return without_rounding_error(unit * std::ceil(v / unit - 1e-6) + 0.0); };
  return {0.0 - up(-reach.low), up(reach.high)};
}

double wanted_points(const AxisNeeds& needs, double width, const PointLimits& limits) {
  const double thermal_speeds = width / needs.gas.narrowest;
  return std::max({std::min(thermal_speeds / needs.spacing, limits.for_accuracy),
                   std::min(thermal_speeds / 0.9, limits.to_resolve),
                   std::min(width / needs.recurrence_spacing, limits.against_recurrence)});
}

/// Whole vectors of the processor.
ttkin::Index tidy_points(double points) {
  return 8 * static_cast<ttkin::Index>(std::max(2.0, std::ceil(points / 8 - 0.25)));
}

/// A run that starts from another's state must hold all that the `stored` axis could.
ttkin::VelocityAxis chosen_axis(AxisNeeds needs, const CaseSpecies& species, int d,
                                const std::optional<ttkin::VelocityAxis>& stored) {
  const CaseGrid& grid = species.grid;
  if (stored) {
    const Interval held{stored->min, stored->max};
    needs.gas.reach = hull(needs.gas.reach, held);
    needs.gas.narrowest = std::min(needs.gas.narrowest, held.width() / (2 * reach_in_thermal_speeds));
  }
  if (needs.gas.reach.is_nan()) needs.gas.add(0, 1);  // it stays empty
  const bool needs_mirror = has_wall(species, d) && !(stored && stored->min == -stored->max);
  const bool keeps_box = stored && !needs_mirror && needs.gas.reach.width() == stored->max - stored->min;
  const Interval box = grid.has_box ? Interval{grid.min[d].value, grid.max[d].value}
                       : keeps_box  ? needs.gas.reach
                                    : tidy_box(needs.gas.reach, has_wall(species, d));
  if (grid.has_points) return {box.low, box.high, grid.points[d].value};
  const double wanted =
      wanted_points(needs, box.width(), species.distribution ? limits_of_distribution : usual_limits);
  const double as_stored = stored ? box.width() / stored->spacing() : 0;
  if (keeps_box && !grid.has_box && wanted < 1.5 * as_stored) return *stored;
  return {box.low, box.high, tidy_points(std::max(wanted, std::min(as_stored, usual_limits.to_resolve)))};
}

template <class Value>
std::string list_of(const std::array<Located<Value>, 3>& values, bool may_be_one) {
  const auto word = [&](int d) { return format_number(static_cast<double>(values[d].value)); };
  if (may_be_one && word(0) == word(1) && word(0) == word(2)) return word(0);
  return "[" + word(0) + ", " + word(1) + ", " + word(2) + "]";
}

}  // namespace

double without_rounding_error(double value) {
  return parse_number(ttkin::detail::text(std::setprecision(14), value)).value_or(value);
}

void set_velocity_grid(const ttkin::VelocityGrid& velocity, CaseGrid& grid) {
  for (int d = 0; d < 3; ++d) {
    grid.min[d].value = velocity.axis(d).min;
    grid.max[d].value = velocity.axis(d).max;
    grid.points[d].value = velocity.axis(d).size;
  }
}

void choose_grids(PlasmaCase& plasma, Settings& settings, const RunSpan& span, const Beginning& beginning) {
  if (std::none_of(plasma.species.begin(), plasma.species.end(), std::mem_fn(&CaseSpecies::has_chosen_grid)))
    return;
  const PlasmaSetup setup = plasma_setup(plasma, settings);
  std::vector<GasRange> ranges;
  for (std::size_t s = 0; s < plasma.species.size() && !settings.has("restart"); ++s) {
    CaseSpecies species = plasma.species[s];
    if (!species.has_chosen_grid()) species.distribution.reset();  // no search may refuse it
    ranges.push_back(gas_range(species, setup.space, span));
  }
  for (std::size_t s = 0; s < plasma.species.size(); ++s) {
    CaseSpecies& species = plasma.species[s];
    if (!species.has_chosen_grid()) continue;
    const std::optional<ttkin::VelocityGrid> stored =
        beginning.stored_grid ? beginning.stored_grid(species.name.value) : std::nullopt;
    if (settings.has("restart")) {
      if (stored) set_velocity_grid(*stored, species.grid);
      continue;
    }
    const std::array<AxisNeeds, 3> needs = grid_needs(plasma, setup, ranges, s, span);
    const auto axis = [&](int d) {
      return chosen_axis(needs[d], species, d, stored ? std::optional(stored->axis(d)) : std::nullopt);
    };
    set_velocity_grid({axis(0), axis(1), axis(2)}, species.grid);
  }
}

std::string grid_line(const CaseGrid& grid) {
  bool is_symmetric = true;
  for (int d = 0; d < 3; ++d) is_symmetric = is_symmetric && grid.min[d].value == -grid.max[d].value;
  return "grid = { " + (is_symmetric ? "" : "min = " + list_of(grid.min, true) + ", ") +
         "max = " + list_of(grid.max, true) + ", points = " + list_of(grid.points, true) + " }";
}

std::string chosen_grid_lines(const PlasmaCase& plasma) {
  std::string lines;
  for (const CaseSpecies& species : plasma.species) {
    if (species.has_chosen_grid())
      lines += "chosen for " + species.name.value + ":\n  " + grid_line(species.grid) + "\n";
  }
  return lines;
}

JsonMembers chosen_grids(const PlasmaCase& plasma) {
  JsonMembers grids;
  for (const CaseSpecies& species : plasma.species) {
    if (!species.has_chosen_grid()) continue;
    const CaseGrid& grid = species.grid;
    grids.emplace_back(species.name.value, json_object({{"min", list_of(grid.min, false)},
                                                        {"max", list_of(grid.max, false)},
                                                        {"points", list_of(grid.points, false)}}));
  }
  return grids.empty() ? JsonMembers{} : JsonMembers{{"grids", json_object(grids)}};
}

}  // namespace driver
