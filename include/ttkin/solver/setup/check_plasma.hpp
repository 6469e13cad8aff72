#pragma once

#include <ttkin/solver/setup/check_options.hpp>
#include <ttkin/solver/setup/several_species.hpp>

namespace ttkin::detail {

/// The grid, with a species' own boundaries in place of its.
inline SpaceGrid checked_space_for(const SpaceGrid& space, const Species& kind) {
  std::vector<SpaceAxis> axes;
  for (int d = 0; d < 3; ++d) {
    SpaceAxis axis = space.axis(d);
    for (const auto& own : {kind.lower[d], kind.upper[d]}) {
      if (!own) continue;
      require(!axis.is_periodic() && own->kind() != Boundary::Kind::periodic,
              "it has a boundary of its own on axis ", "xyz"[d],
              ", which is periodic for it or for the grid; an axis is periodic for all species or for none");
      require(!own->potential() && own->electrode() == Electrode::held,
              "its own boundary has a potential; give that to the grid's boundary");
      require(!own->is_open_to_light(), "its own boundary is open to light; open the grid's boundary alone");
    }
    const Sides sides = sides_of(space, kind, d);
    axis.lower = sides[0];
    axis.upper = sides[1];
    if (d < space.dimensions()) axes.push_back(axis);
  }
  return SpaceGrid(axes);
}

inline void check_name(const std::vector<Species>& species, std::size_t s) {
  const std::string& name = species[s].name;
  const bool plain =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-") ==
      std::string::npos;
  require(plain && !name.empty() && name.size() <= 64 && name[0] != '+' && name[0] != '-',
          "a species is named \"", name, "\"; give 1 to 64 letters, digits, _, + and -, with no sign first");
  require(species_number(species, name) == s, "two species are named ", name, "; give each its own name");
}

inline void check_prescribed(const Species& kind, const FieldSetup& field) {
  const std::string model = to_string(kind.model);
  require_option("maxwellian", static_cast<bool>(kind.maxwellian), "a ", model,
                 " species needs its maxwellian; give one");
  bool is_driven = kind.acceleration || !kind.sources.empty() || kind.fokker_planck;
  for (int d = 0; d < 3; ++d) is_driven = is_driven || kind.lower[d] || kind.upper[d];
  require_option("model", !is_driven, "a ", model,
                 " species takes no steps; leave out its acceleration, sources, terms and boundaries, or "
                 "make it kinetic");
  if (kind.model != SpeciesModel::boltzmann) return;
  require_option("model", kind.charge != 0,
                 "a boltzmann species follows the potential; give it a charge, or make it fixed");
  require_option("model", field.traits[FieldTraits::has_potential],
                 "a boltzmann species follows a potential, and the field is ", field.name,
                 "; use the poisson or the quasineutral field");
}

/// No net current may pass the sides of a quasineutral plasma, and a sheath weighs all charges together.
inline void check_own_sides(const SpaceGrid& space, const Species& kind, const FieldSetup& field) {
  for (int side = 0; side < 6; ++side) {
    const std::optional<Boundary>& own = (side % 2 == 0 ? kind.lower : kind.upper)[side / 2];
    if (!own || own->kind() == boundary_at(space, side).kind()) continue;
    require_option(
        text("xyz"[side / 2]),
        !rule_of(*own).is_sheath && (kind.charge == 0 || !field.traits[FieldTraits::is_quasineutral]),
        "its own ", to_string(own->kind()), " side of axis ", "xyz"[side / 2],
        " is not the grid's, and all charges must meet the same sheath or mirror; "
        "give that boundary to the grid alone");
  }
}

inline void check_species(const SpaceGrid& space, const Species& kind, const FieldSetup& field) {
  require_positive("the mass", kind.mass);
  require_finite("the charge", kind.charge);
  if (!is_kinetic(kind)) return check_prescribed(kind, field);
  require(!kind.maxwellian,
          "it is kinetic, and has a prescribed maxwellian; make it fixed, or start it with set_maxwellian");
  check_own_sides(space, kind, field);
  check_velocities(checked_space_for(space, kind), kind.velocity, kind.rank, kind.rank_tolerance, true);
  require(kind.departure_tolerance >= 0 && kind.departure_tolerance < 1, "the departure tolerance is ",
          kind.departure_tolerance, "; give a share from 0 to below 1, such as 0.01");
  for (const auto& source : kind.sources)
    require(static_cast<bool>(source), "a source is an empty function; leave it out");
}

inline bool is_relaxation(const Collisions& pair) {
  return pair.kind == CollisionOperator::bgk || pair.kind == CollisionOperator::shakhov;
}

/// Of a pair, beside one that is listed before it.
inline void check_beside(const Collisions& pair, const Collisions& earlier) {
  const bool is_same = std::minmax(pair.first, pair.second) == std::minmax(earlier.first, earlier.second);
  require_option("operator", !is_same || is_relaxation(pair) != is_relaxation(earlier),
                 "the collisions between ", pair.first, " and ", pair.second, " are given twice as ",
                 is_relaxation(pair) ? "bgk or shakhov, whose sum is one shakhov"
                                     : to_string(pair.kind) + ", which acts on both",
                 "; give them once");
}

inline void check_collisions(const std::vector<Species>& species, const PlasmaOptions& o,
                             std::size_t number) {
  const Collisions& pair = o.collisions[number];
  const Species& first = species[species_number(species, pair.first)];
  const Species& second = species[species_number(species, pair.second)];
  const bool is_within = &first == &second;
  require_option(
      "between", first.model != SpeciesModel::boltzmann && second.model != SpeciesModel::boltzmann,
      "a boltzmann species cannot take up momentum or energy; collide with a fixed or a kinetic one");
  require_option("between", is_kinetic(first) || is_kinetic(second), "the collisions of ", pair.first,
                 " with ", pair.second, " change no kinetic species; leave them out");
  require_non_negative("a collision frequency", pair.frequency);
  if (pair.kind == CollisionOperator::shakhov) require_positive("the Prandtl number", pair.prandtl);
  require_option("operator", is_within || !is_relaxation(pair), to_string(pair.kind),
                 " relaxes a species to its own Maxwellian, so it has no meaning between ", pair.first,
                 " and ", pair.second, "; use dougherty");
  require_option(
      "operator",
      pair.kind != CollisionOperator::coulomb || (o.scheme != Scheme::split && o.scheme != Scheme::split2),
      "coulomb collisions cannot be taken core by core, as ", to_string(o.scheme),
      " would; use the ars2 scheme");
  for (std::size_t earlier = 0; earlier < number; ++earlier) {
    try {
      check_beside(pair, o.collisions[earlier]);
    } catch (const RefusedOption& clash) {
      throw RefusedOption(clash.path, clash.what(), text("collisions[", earlier + 1, "].operator"));
    }
  }
}

inline void check_side(const SpaceGrid& space, int side, const FieldSetup& field, Transport transport) {
  const Boundary& boundary = boundary_at(space, side);
  const char axis = "xyz"[side / 2];
  const bool takes_potentials =
      field.traits[FieldTraits::has_potential] && !field.traits[FieldTraits::is_quasineutral];
  require_option(
      "potential",
      (!boundary.potential() && boundary.electrode() == Electrode::held) ||
          (takes_potentials && boundary.kind() != Boundary::Kind::periodic),
      "a boundary of axis ", axis,
      " has a potential, which only Poisson's equation between walls can hold; use the poisson field, "
      "or leave it out");
  if (boundary.is_open_to_light()) {
    require_option("light", field.traits[FieldTraits::has_magnetic], "a boundary of axis ", axis,
                   " is open to light, but the field is ", field.name,
                   "; use the maxwell field, or leave it out");
    require_option("light", space.axis(side / 2).cells >= 2 * OpenClosure::kCells, "axis ", axis,
                   " is open to light and has ", space.axis(side / 2).cells, " cells; give ",
                   2 * OpenClosure::kCells, " or more");
  }
  if (!rule_of(boundary).is_sheath) return;
  require(field.traits[FieldTraits::is_quasineutral],
          "a sheath side stands for what the cells do not resolve, and the field is ", field.name,
          "; use the quasineutral field, or an absorbing side that floats");
  require(kind_of(transport).order == 5, "a sheath side needs f on the wall itself, which the ",
          to_string(transport), " transport does not give; use weno5 or upwind5");
  require(space.axis(side / 2).cells >= 4, "axis ", axis, " has a sheath and ", space.axis(side / 2).cells,
          " cells; give 4 or more");
}

inline void check_field(const SpaceGrid& space, const FieldSetup& field, Transport transport) {
  require_positive("epsilon0", field.epsilon0);
  require_positive("the speed of light", field.light_speed);
  require_option(
      field.starting_electric ? "field.E" : "field.B",
      field.traits[FieldTraits::has_magnetic] || !(field.starting_electric || field.starting_magnetic),
      "a starting field is given, but only Maxwell's equations step it; use the maxwell field, or give "
      "it as an external one, which a case file calls external-",
      field.starting_electric ? "E" : "B");
  check_option("field.solver", [&] { field.check(space); });
  for (int side = 0; side < 2 * space.dimensions(); ++side)
    check_option(text("space.", "xyz"[side / 2], side % 2 == 0 ? ".lower" : ".upper"),
                 [&] { check_side(space, side, field, transport); });
}

inline void check_plasma(const SpaceGrid& space, const std::vector<Species>& species,
                         const PlasmaOptions& o) {
  require(!species.empty(), "the list of species is empty; give one or more");
  require_option("species[1].model", std::any_of(species.begin(), species.end(), is_kinetic),
                 "no species is kinetic, so nothing would be stepped; give one that is");
  const FieldSetup field = field_of(space, species, o);
  for (std::size_t s = 0; s < species.size(); ++s) {
    const std::string path = text("species[", s + 1, "]");
    check_option(path + ".name", [&] { check_name(species, s); });
    check_option(
        path, [&] { check_species(space, species[s], field); }, "species " + species[s].name + ": ");
  }
  for (std::size_t i = 0; i < o.collisions.size(); ++i)
    check_option(text("collisions[", i + 1, "]"), [&] { check_collisions(species, o, i); });
  check_option("coulomb-interval", [&] {
    require(o.coulomb.interval >= 0 && o.coulomb.interval <= 0.5, "the interval of Coulomb collisions is ",
            o.coulomb.interval, " collision times; give 0 to 0.5");
  });
  require(!has_own_terms(species) || (o.scheme != Scheme::split && o.scheme != Scheme::split2),
          "a Fokker–Planck term cannot be taken core by core, as ", to_string(o.scheme),
          " would; use the ars2 scheme");
  check_field(space, field, o.transport);
  check_stepping(space, o);
}

}  // namespace ttkin::detail
