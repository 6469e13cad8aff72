#include "driver/running/plasma/plasma_setup.hpp"

#include "driver/reading/text/limits.hpp"
#include "driver/reading/text/text_file.hpp"
#include "driver/running/plasma/case_samples.hpp"

namespace driver {
namespace {

constexpr double default_rank_tolerance = 1e-6;
constexpr double default_departure_tolerance = 1e-2;
constexpr ttkin::Index default_rank_cap = 24;
/// One cell has no transport to bound its step.
constexpr double least_homogeneous_steps = 200;

bool vanishes(const FormulaVector& vector) { return std::all_of(vector.begin(), vector.end(), is_zero); }

ttkin::Boundary emitter_of(const CaseBoundary& side, int axis) {
  const auto varies = [](const Formula& formula) { return !formula.is_constant(); };
  const bool varying = varies(side.density) || varies(side.pressure) || varies(side.temperature) ||
                       std::any_of(side.velocity.begin(), side.velocity.end(), varies);
  const ttkin::Primitives gas = varying ? ttkin::Primitives{} : sample(side, axis, {});
  ttkin::Boundary fixed = side.kind.value == ttkin::Boundary::Kind::inflow ? ttkin::Boundary::inflow(gas)
                          : side.kind.value == ttkin::Boundary::Kind::pressure
                              ? ttkin::Boundary::pressure(varying ? 1 : side.pressure({}), gas.temperature)
                              : ttkin::Boundary::diffuse(gas.temperature, gas.velocity);
  if (!varying) return fixed;
  return fixed.varying(
      [side, axis](const ttkin::Vector3& x, double t) { return sample(side, axis, variables_at(x, t)); });
}

ttkin::Boundary diffuse_wall_of(const CaseBoundary& side, int axis) {
  const ttkin::Boundary wall = emitter_of(side, axis);
  if (side.accommodation.is_constant()) return wall.accommodating(side.accommodation({}));
  return wall.accommodating(
      [side](const ttkin::Vector3& x, double t) { return sample_accommodation(side, variables_at(x, t)); });
}

ttkin::Boundary boundary_of(const CaseBoundary& side, int axis) {
  switch (side.kind.value) {
    case ttkin::Boundary::Kind::outflow: return ttkin::Boundary::outflow();
    case ttkin::Boundary::Kind::specular: return ttkin::Boundary::specular();
    case ttkin::Boundary::Kind::absorbing: return ttkin::Boundary::absorbing();
    case ttkin::Boundary::Kind::sheath: return ttkin::Boundary::sheath();
    case ttkin::Boundary::Kind::diffuse: return diffuse_wall_of(side, axis);
    default: return emitter_of(side, axis);
  }
}

ttkin::Boundary::Wave wave_of(const FormulaVector& electric) {
  if (vanishes(electric)) return {};
  return [electric](const ttkin::Vector3& x, double t) { return sample(electric, variables_at(x, t)); };
}

ttkin::Boundary wall_of(const CaseBoundary& side, int axis) {
  ttkin::Boundary wall = boundary_of(side, axis);
  if (side.is_open_to_light) wall = wall.open_to_light(wave_of(side.incoming_e));
  if (side.electrode == ttkin::Boundary::Electrode::floating) return wall.floating();
  if (side.electrode == ttkin::Boundary::Electrode::no_field) return wall.without_field();
  if (is_zero(side.potential)) return wall;
  if (side.potential.is_constant()) return wall.at_potential(side.potential({}));
  return wall.at_potential([potential = side.potential](const ttkin::Vector3& x, double t) {
    return potential(variables_at(x, t));
  });
}

ttkin::SpaceGrid space_of(const PlasmaCase& plasma) {
  ttkin::SpaceGrid space = ttkin::SpaceGrid::periodic(1, 1);
  std::vector<ttkin::SpaceAxis> axes;
  for (const CaseAxis& given : plasma.axes) {
    const auto d = static_cast<int>(axes.size());
    axes.push_back({given.min.value, given.max.value, given.cells.value});
    if (given.sides) {
      axes.back().lower = wall_of(given.sides->lower, d);
      axes.back().upper = wall_of(given.sides->upper, d);
    }
    // Axis by axis, so that a refusal has its line.
    try {
      space = ttkin::SpaceGrid(axes);
    } catch (const ttkin::InvalidInput& error) {
      Place{plasma.file, given.cells.line}.refuse(error.what());
    }
  }
  return space;
}

void choose_ranks(const CaseSpecies& given, const Settings& settings, ttkin::Species& kind) {
  const bool has_rank = given.rank || settings.has("rank");
  const auto cap = [&](int d) { return std::min(default_rank_cap, kind.velocity.axis(d).size); };
  kind.rank = settings.has("rank") ? ranks(settings) : ttkin::Ranks{cap(0), cap(2)};
  if (given.rank) kind.rank = {given.rank->value[0], given.rank->value[1]};
  kind.rank_tolerance = has_rank ? 0 : default_rank_tolerance;
  if (!settings.has("rank-tol")) {
    if (!has_rank && scheme(settings) == ttkin::Scheme::rk4)
      kind.departure_tolerance = default_departure_tolerance;
    return;
  }
  kind.rank_tolerance = settings.non_negative("rank-tol");
  if (kind.rank_tolerance >= 1)
    settings.refuse("rank-tol", "it is a relative error, so give one below 1, such as 1e-6");
  if (kind.rank_tolerance == 0 && !has_rank)
    settings.refuse("rank-tol", "that fixes the ranks, and " + kind.name +
                                    " has none; give a rank, or a tolerance above zero");
}

ttkin::Species prescribed_species_of(const CaseSpecies& given) {
  return ttkin::Species::prescribed(given.model.value, given.name.value, given.mass.value, given.charge.value,
                                    [gas = given.maxwellians.front()](const ttkin::Vector3& x, double t) {
                                      return sample_prescribed(gas, variables_at(x, t));
                                    });
}

ttkin::Species kinetic_species_of(const CaseSpecies& given, const Settings& settings) {
  const auto axis = [&grid = given.grid](int d) {
    return ttkin::VelocityAxis{grid.min[d].value, grid.max[d].value, grid.points[d].value};
  };
  ttkin::Species kind{given.name.value, {axis(0), axis(1), axis(2)}, given.mass.value, given.charge.value};
  choose_ranks(given, settings, kind);
  if (!vanishes(given.acceleration)) {
    kind.acceleration = [a = given.acceleration](const ttkin::LocalState& here) {
      return sample(a, variables_at(here.position, here.time));
    };
  }
  for (const CaseMaxwellian& source : given.sources) {
    if (is_zero(source.density)) continue;
    kind.sources.emplace_back(
        [source](const ttkin::Vector3& x, double t) { return sample(source, variables_at(x, t)); });
  }
  for (int d = 0; d < 3; ++d) {
    const std::optional<CaseSides>& sides = given.sides[d];
    if (!sides) continue;
    kind.lower[d] = boundary_of(sides->lower, d);
    kind.upper[d] = boundary_of(sides->upper, d);
  }
  return kind;
}

ttkin::Collisions collisions_of(const CaseCollision& given, const std::vector<ttkin::Species>& species,
                                double epsilon0) {
  const ttkin::Species &first = species[given.between.value[0]], &second = species[given.between.value[1]];
  if (given.rate == CaseCollision::Rate::formulary)
    return ttkin::coulomb_collisions(first, second, epsilon0, ttkin::si::coulomb_logarithm(first, second));
  ttkin::Collisions pair = given.rate == CaseCollision::Rate::log_lambda
                               ? ttkin::coulomb_collisions(first, second, epsilon0, {})
                               : ttkin::Collisions{first.name, second.name, given.model.value};
  pair.prandtl = given.prandtl.value;
  if (given.frequency.is_constant()) {
    pair.frequency *= given.frequency({});
  } else {
    pair.frequency_factor = [given](const ttkin::LocalState& here) { return sample_frequency(given, here); };
  }
  return pair;
}

void set_field(const CaseField& field, ttkin::PlasmaOptions& options) {
  options.field = field.solver.value;
  options.epsilon0 = field.epsilon0.value;
  options.light_speed = field.light_speed.value;
  const auto set = [](auto& function, const FormulaVector& given) {
    if (vanishes(given)) return;
    function = [given](const ttkin::Vector3& x, double t = 0) { return sample(given, variables_at(x, t)); };
  };
  set(options.external_electric_field, field.external_e);
  set(options.external_magnetic_field, field.external_b);
  set(options.starting_electric_field, field.starting_e);
  set(options.starting_magnetic_field, field.starting_b);
}

void set_stepping(Settings& settings, bool is_one_cell, ttkin::PlasmaOptions& options) {
  const double end = settings.non_negative("t-end");
  const ttkin::SimulationOptions stepping = stepping_options(settings);
  if (is_one_cell) settings.derive("dt", (end > 0 ? end : 1) / least_homogeneous_steps);
  options.scheme = stepping.scheme;
  options.transport = stepping.transport;
  options.flux = stepping.flux;
  options.conservative = stepping.conservative;
  options.dt = settings.has("dt") ? settings.positive("dt") : 0;
  options.cfl = stepping.cfl;
  options.threads = stepping.threads;
  if (!settings.has("step-ends")) return;
  options.step_ends = settings.numbers("step-ends");
  if (options.step_ends.size() > max_list_length)
    settings.refuse("step-ends", ttkin::detail::text("give at most ", max_list_length, " times"));
  if (*std::min_element(options.step_ends.begin(), options.step_ends.end()) < 0)
    settings.refuse("step-ends", "give times that are not negative");
}

void set_coulomb(const Settings& settings, ttkin::CoulombOptions& options) {
  if (settings.has("coulomb-method"))
    options.method =
        static_cast<ttkin::CoulombMethod>(settings.choice("coulomb-method", {"automatic", "grid"}));
  if (settings.has("coulomb-interval")) options.interval = settings.non_negative("coulomb-interval");
}

}  // namespace

void require_end_time(const PlasmaCase& plasma, const Settings& settings) {
  ttkin::detail::require(settings.has("t-end"), plasma.file,
                         " has no end time; put t-end = TIME above its first table, or give --t-end");
}

PlasmaSetup plasma_setup(const PlasmaCase& plasma, Settings& settings) {
  require_end_time(plasma, settings);
  PlasmaSetup setup{space_of(plasma), {}, {}};
  // One cell has no transport to bound its step, so longer steps would gain nothing.
  if (setup.space.cell_count() == 1) settings.suggest("scheme", "ars2");
  if (scheme(settings) == ttkin::Scheme::rk4) {
    // An automatic step resolves a plasma period with 20 steps or more, so it still gets ten rows.
    if (settings.takes("history-every")) settings.suggest("history-every", 2);
  } else {
    settings.suggest("transport", "weno5");
  }
  // Beside a fixed rank, a stated tolerance would turn that into a cap.
  const auto has_rank = [](const CaseSpecies& species) { return species.rank.has_value(); };
  if (scheme(settings) != ttkin::Scheme::rk4 && !settings.has("rank") &&
      std::none_of(plasma.species.begin(), plasma.species.end(), has_rank))
    settings.suggest("rank-tol", default_rank_tolerance);

  for (const CaseSpecies& given : plasma.species)
    setup.species.push_back(given.is_kinetic() ? kinetic_species_of(given, settings)
                                               : prescribed_species_of(given));
  for (const CaseCollision& given : plasma.collisions)
    setup.options.collisions.push_back(collisions_of(given, setup.species, plasma.field.epsilon0.value));
  set_field(plasma.field, setup.options);
  set_stepping(settings, setup.space.cell_count() == 1, setup.options);
  set_coulomb(settings, setup.options.coulomb);
  return setup;
}

}  // namespace driver
