#pragma once

#include <ttkin/solver/check_options.hpp>
#include <ttkin/solver/plasma_options.hpp>

#include <set>

namespace ttkin::detail {

inline std::size_t species_number(const std::vector<Species>& species, const std::string& name) {
  std::string known;
  for (std::size_t s = 0; s < species.size(); ++s) {
    if (species[s].name == name) return s;
    known += (s == 0 ? "" : ", ") + species[s].name;
  }
  fail<InvalidInput>("there is no species \"", name, "\"; give one of ", known);
}

/// The grid, with a species' own boundaries in place of its.
inline SpaceGrid space_for(const SpaceGrid& space, const Species& kind) {
  std::vector<SpaceAxis> axes;
  for (int d = 0; d < 3; ++d) {
    SpaceAxis axis = space.axis(d);
    for (const auto& own : {kind.lower[d], kind.upper[d]}) {
      if (!own) continue;
      require(!axis.is_periodic() && own->kind() != Boundary::Kind::periodic,
              "it has a boundary of its own on axis ", "xyz"[d],
              ", which is periodic for it or for the grid; an axis is periodic for all species or for none");
      require(!own->potential(), "its own boundary has a potential; give that to the grid's boundary");
    }
    axis.lower = kind.lower[d].value_or(axis.lower);
    axis.upper = kind.upper[d].value_or(axis.upper);
    if (d < space.dimensions()) axes.push_back(axis);
  }
  return SpaceGrid(axes);
}

inline void check_species(const SpaceGrid& space, const Species& kind) {
  const std::string& name = kind.name;
  const bool plain =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-") ==
      std::string::npos;
  require(plain && !name.empty() && name.size() <= 64 && name[0] != '+' && name[0] != '-',
          "a species is named \"", name, "\"; give 1 to 64 letters, digits, _, + and -, with no sign first");
  try {
    require_positive("the mass", kind.mass);
    require_finite("the charge", kind.charge);
    check_velocities(space_for(space, kind), kind.velocity, kind.rank, kind.rank_tolerance, true);
    for (const auto& source : kind.sources)
      require(static_cast<bool>(source), "a source is an empty function; leave it out");
  } catch (const InvalidInput& error) {
    fail<InvalidInput>("species ", name, ": ", error.what());
  }
}

inline void check_collisions(const std::vector<Species>& species, const std::vector<Collisions>& all) {
  std::set<std::tuple<std::size_t, std::size_t, bool>> seen;
  for (const Collisions& pair : all) {
    const std::size_t s = species_number(species, pair.first);
    const std::size_t r = species_number(species, pair.second);
    const bool relaxes = pair.kind == CollisionOperator::bgk || pair.kind == CollisionOperator::shakhov;
    require_non_negative("a collision frequency", pair.frequency);
    if (pair.kind == CollisionOperator::shakhov) require_positive("the Prandtl number", pair.prandtl);
    require(!relaxes || s == r, to_string(pair.kind),
            " relaxes a species to its own Maxwellian, so it has no meaning between ", pair.first, " and ",
            pair.second, "; use dougherty");
    require(
        seen.emplace(std::min(s, r), std::max(s, r), relaxes).second, "the collisions between ", pair.first,
        " and ", pair.second, " are given twice as ",
        relaxes ? "bgk or shakhov, whose sum is one shakhov" : to_string(pair.kind) + ", which acts on both",
        "; give them once");
  }
}

inline void check_coulomb(const PlasmaOptions& o) {
  for (const Collisions& pair : o.collisions) {
    if (pair.kind != CollisionOperator::coulomb) continue;
    require(o.scheme != Scheme::split && o.scheme != Scheme::split2,
            "coulomb collisions cannot be taken core by core, as ", to_string(o.scheme),
            " would; use the ars2 scheme");
    for (const Collisions& other : o.collisions) {
      for (const std::string& name : {pair.first, pair.second}) {
        require(other.kind == pair.kind || (name != other.first && name != other.second), name,
                " has both coulomb and ", to_string(other.kind),
                " collisions, which cannot be solved together; give it one of these operators");
      }
    }
  }
}

inline void check_field(const SpaceGrid& space, const PlasmaOptions& o) {
  require_positive("epsilon0", o.epsilon0);
  require_positive("the speed of light", o.light_speed);
  require(o.field == Field::maxwell || !(o.starting_electric_field || o.starting_magnetic_field),
          "a starting field is given, but only Maxwell's equations step it; use the maxwell field, or give "
          "it as an external one");
  for (int d = 0; d < space.dimensions(); ++d) {
    const SpaceAxis& axis = space.axis(d);
    require(axis.is_periodic() || o.field != Field::ampere,
            "Ampere's law cannot hold walls at their potentials, and axis ", "xyz"[d],
            " has walls; use the poisson field");
    const bool has_potential = axis.lower.potential() || axis.upper.potential();
    require(!has_potential || (o.field == Field::poisson && !axis.is_periodic()), "a boundary of axis ",
            "xyz"[d],
            " has a potential, which only Poisson's equation between walls can hold; use the poisson field, "
            "or leave it out");
  }
}

inline void check_plasma(const SpaceGrid& space, const std::vector<Species>& species,
                         const PlasmaOptions& o) {
  require(!species.empty(), "the list of species is empty; give one or more");
  for (std::size_t s = 0; s < species.size(); ++s) {
    check_species(space, species[s]);
    require(species_number(species, species[s].name) == s, "two species are named ", species[s].name,
            "; give each its own name");
  }
  check_coulomb(o);
  check_collisions(species, o.collisions);
  check_field(space, o);
  check_stepping(space, o.field, o.dt, o.cfl, o.threads);
}

}  // namespace ttkin::detail
