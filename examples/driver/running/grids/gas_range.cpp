#include "driver/running/grids/gas_range.hpp"

namespace driver {
namespace {

/// Where a gas is this thin beside its peak, its velocity and temperature do not count.
constexpr double negligible_density = 1e-6;

using Places = std::array<std::vector<double>, 3>;

bool uses(const CaseMaxwellian& gas, Variable variable) {
  const auto does = [&](const Formula& formula) { return formula.uses(variable); };
  return does(gas.density) || std::any_of(gas.velocity.begin(), gas.velocity.end(), does) ||
         std::any_of(gas.temperature.begin(), gas.temperature.end(), does);
}

/// The cells' centres along the axes on which the gas depends. Of millions of cells, it takes every few.
Places places_of(const CaseMaxwellian& gas, const ttkin::SpaceGrid& space) {
  constexpr std::array<ttkin::Index, 3> most{1 << 20, 1024, 128};
  Places places{{{0}, {0}, {0}}};
  for (int d = 0; d < space.dimensions(); ++d) {
    const ttkin::SpaceAxis& axis = space.axis(d);
    const ttkin::Index count =
        uses(gas, static_cast<Variable>(d)) ? std::min(axis.cells, most[space.dimensions() - 1]) : 1;
    places[d].resize(count);
    for (ttkin::Index i = 0; i < count; ++i) places[d][i] = axis.centre(i * axis.cells / count);
  }
  return places;
}

template <class Visit>
void visit_all(const Places& places, const std::vector<double>& times, const Visit& visit) {
  for (const double t : times) {
    for (const double z : places[2]) {
      for (const double y : places[1]) {
        for (const double x : places[0]) visit(Variables{x, y, z, t});
      }
    }
  }
}

/// Returns its peak density.
double add_gas(const CaseMaxwellian& gas, double mass, const Places& places, std::vector<double> times,
               GasRange& range) {
  if (!uses(gas, Variable::t)) times.resize(1);
  double peak = 0;
  visit_all(places, times, [&](const Variables& at) { peak = std::max(peak, sample(gas, at).density); });
  const bool may_be_pulse = times.size() > 1 && peak == 0;  // between the times
  visit_all(places, times, [&](const Variables& at) {
    const ttkin::Gaussian here = sample(gas, at);
    if (!(here.density > negligible_density * peak || may_be_pulse) || here.temperature.minCoeff() <= 0)
      return;
    for (int d = 0; d < 3; ++d) range.axes[d].add(here.velocity[d], std::sqrt(here.temperature[d] / mass));
  });
  return peak;
}

}  // namespace

GasRange gas_range(const CaseSpecies& species, const ttkin::SpaceGrid& space, const RunSpan& span) {
  const double mass = species.mass.value;
  const std::vector<double> times = span.samples();
  GasRange range;
  if (species.distribution && span.uses_start) range = distribution_range(*species.distribution, space);
  for (const CaseMaxwellian& gas : species.maxwellians) {
    if (species.is_kinetic() && !span.uses_start) continue;
    range.density +=
        add_gas(gas, mass, places_of(gas, space), species.is_kinetic() ? std::vector{0.0} : times, range);
  }
  double supplied = 0;
  for (const CaseMaxwellian& gas : species.sources)
    supplied += (span.end - span.start) * add_gas(gas, mass, places_of(gas, space), times, range);
  for (int d = 0; d < 3; ++d) {
    const std::optional<CaseSides>& sides = species.sides[d];
    if (!sides) continue;
    for (const auto& [side, place] :
         {std::pair{&sides->lower, space.axis(d).min}, {&sides->upper, space.axis(d).max}}) {
      const bool feeds = ttkin::detail::feeds(side->kind.value);
      if (!feeds && side->kind.value != ttkin::Boundary::Kind::diffuse) continue;
      const Formula& temperature = side->temperature;
      const bool is_opening = side->kind.value == ttkin::Boundary::Kind::pressure;
      const CaseMaxwellian gas{side->line,
                               is_opening ? side->pressure : side->density,
                               side->velocity,
                               {temperature, temperature, temperature}};
      Places face = places_of(gas, space);
      face[d] = {place};
      add_gas(gas, mass, face, times, range);
      if (!feeds) continue;
      visit_all(face, times, [&, &given = *side](const Variables& at) {
        supplied = std::max(supplied, sample(given, d, at).density);
      });
    }
  }
  range.density = std::max(range.density, supplied);
  return range;
}

}  // namespace driver
