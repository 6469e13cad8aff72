#include "driver/running/grids/widening.hpp"

#include <set>

#include "driver/running/grids/grid_choice.hpp"
#include "driver/running/grids/grid_needs.hpp"
#include "driver/running/grids/state_transfer.hpp"

namespace driver {
namespace {

namespace detail = ttkin::detail;

/// A Maxwellian has this height at 4.8 thermal speeds.
constexpr double most_edge_height = 1e-5;
/// Collisions aim at a Maxwellian, which f need not have become yet. The library asks for 4.5.
constexpr double least_room = 5;
/// Beyond this, a wider box gets a wider spacing.
constexpr ttkin::Index most_points = 512;
constexpr int most_retakes = 6;

/// How far each end of each axis must move out, as a share of the box's width.
using Growth = std::array<double, 6>;

/// The edge of a sparse gas counts by its density, since it lives on the errors of its neighbours' tails.
Growth growth_of(const detail::Problem& problem, std::size_t place, const detail::Cells<double>& cells,
                 bool collides) {
  double densest = 0;
  for (ttkin::Index slot = 0; slot < problem.partition.owned(); ++slot)
    densest = std::max(densest, cells[slot].gas.density);
  detail::communicator(problem.processes).maximum(&densest, 1);

  Growth growth{};
  detail::SmallMatrix<double> weights;
  std::array<detail::Fibres<double>, 3> marginals;
  for (ttkin::Index slot = 0; slot < problem.partition.owned(); ++slot) {
    const detail::Cell<double>& cell = cells[slot];
    const double weight = std::min(1.0, cell.gas.density / (detail::kSparse * densest));
    if (!(weight > detail::kSparse) || cell.is_empty()) continue;
    for (int d = 0; d < 3; ++d) {
      const ttkin::VelocityAxis& axis = problem.species[place].velocity.axis(d);
      detail::find_marginals(cell.f, cell.sums, d, weights, marginals[d]);
      const auto marginal = marginals[d].matrix().col(detail::kMass);
      const double allowed = most_edge_height * marginal.maxCoeff() / weight;
      const double thermal = std::sqrt(cell.gas.temperature);
      for (const int end : {0, 1}) {
        double& share = growth[2 * d + end];
        const double room = end == 0 ? cell.gas.velocity[d] - axis.min : axis.max - cell.gas.velocity[d];
        if (marginal[end * (axis.size - 1)] > allowed) share = std::max(share, 0.125);
        if (collides && room < least_room * thermal)
          share =
              std::max({share, 0.125, (reach_in_thermal_speeds * thermal - room) / (axis.max - axis.min)});
      }
    }
  }
  detail::communicator(problem.processes).maximum(growth.data(), static_cast<int>(growth.size()));
  return growth;
}

/// It gains points of the same spacing, so that f only gains zeros, unless their number was given.
ttkin::VelocityAxis widened(const ttkin::VelocityAxis& axis, double below, double above, bool keeps_points) {
  if (below + above == 0) return axis;
  const auto points = [&](double share) { return 4 * std::ceil(share * static_cast<double>(axis.size) / 4); };
  const ttkin::Index size = axis.size + static_cast<ttkin::Index>(points(below) + points(above));
  return {without_rounding_error(axis.min - points(below) * axis.spacing()),
          without_rounding_error(axis.max + points(above) * axis.spacing()),
          keeps_points ? axis.size : std::min(size, std::max(axis.size, most_points))};
}

bool has_collisions(const PlasmaCase& given, std::size_t s) {
  return std::any_of(given.collisions.begin(), given.collisions.end(), [&](const CaseCollision& pair) {
    return pair.between.value[0] == s || pair.between.value[1] == s;
  });
}

/// Widens boxes in the case, and tells of them. Those of the `cramped` species grow in any case.
std::string widen_boxes(const Plasma& plasma, double time, const std::set<std::string>& cramped,
                        PlasmaCase& given) {
  const detail::Engine<double>& engine = detail::engine_of(plasma);
  std::string lines;
  for (std::size_t s = 0; s < given.species.size(); ++s) {
    CaseSpecies& species = given.species[s];
    if (!species.has_chosen_box()) continue;
    const std::size_t place = engine.problem().place_of(s);
    Growth growth =
        growth_of(engine.problem(), place, engine.state().level.species[place], has_collisions(given, s));
    if (growth == Growth{} && cramped.count(species.name.value) != 0) growth.fill(0.25);
    if (growth == Growth{}) continue;
    const auto axis = [&](int d) {
      const double below = growth[2 * d], above = growth[2 * d + 1];
      const double both = has_wall(species, d) ? std::max(below, above) : 0;
      return widened(plasma.species()[s].velocity.axis(d), std::max(below, both), std::max(above, both),
                     species.grid.has_points);
    };
    set_velocity_grid({axis(0), axis(1), axis(2)}, species.grid);
    lines += detail::text("widened for ", species.name.value, " at t = ", time, ":\n  ",
                          grid_line(species.grid), "\n");
  }
  return lines;
}

/// The species with a chosen box of which the library has since warned that it is too small.
std::set<std::string> cramped_species(const Plasma& plasma, std::size_t earlier_warnings,
                                      const PlasmaCase& given) {
  const std::vector<ttkin::Warning>& warnings = detail::engine_of(plasma).warnings();
  std::set<std::string> names;
  for (std::size_t i = earlier_warnings; i < warnings.size(); ++i) {
    if (warnings[i].kind == ttkin::Warning::Kind::small_velocity_box &&
        given.species[plasma.number_of(warnings[i].species)].has_chosen_box())
      names.insert(warnings[i].species);
  }
  return names;
}

/// The engine writes a step beside the state that it starts from, and so still has that.
const detail::Level<double>& level_before_step(detail::Engine<double>& engine, const detail::Clock& before) {
  const detail::State<double>* const kept = engine.before_shortened_step();
  const bool is_kept = kept != nullptr && kept->clock.counts.total() == before.counts.total();
  return is_kept ? kept->level : engine.blank_state().level;
}

}  // namespace

std::string step_in_wide_boxes(Plasma& plasma, double end_time, PlasmaCase& given,
                               const std::function<Plasma()>& rebuild) {
  const auto engine = [&]() -> detail::Engine<double>& { return detail::engine_of(plasma); };
  const std::vector<ttkin::Warning> warnings = plasma.warnings();
  const auto move_to_new_grids = [&](const detail::State<double>& state) {
    Plasma wider = rebuild();
    carry_state(engine().problem(), state, warnings, wider);
    detail::engine_of(wider).steady_history() = engine().steady_history();
    plasma = std::move(wider);
  };
  std::string lines = widen_boxes(plasma, plasma.time(), {}, given);
  if (!lines.empty()) move_to_new_grids(engine().state());

  // Implicit collisions can outgrow a box within one step.
  for (int retaken = 0;; ++retaken) {
    const detail::Clock clock = engine().clock();
    const detail::Records records = engine().state().records;
    plasma.step(end_time);
    const std::set<std::string> cramped = cramped_species(plasma, warnings.size(), given);
    if (cramped.empty() || retaken == most_retakes) return lines;
    lines += widen_boxes(plasma, clock.time(), cramped, given);
    move_to_new_grids({level_before_step(engine(), clock), clock, records});
  }
}

}  // namespace driver
