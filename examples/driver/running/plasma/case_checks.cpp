#include "driver/running/plasma/case_checks.hpp"

#include <ttkin/solver/setup/check_plasma.hpp>

#include "driver/reading/text/text_file.hpp"
#include "driver/running/plasma/case_samples.hpp"

namespace driver {
namespace {

void check_solver(const PlasmaCase& plasma) {
  const CaseField::Solver solver = plasma.field.solver.value;
  const Place place{plasma.file, plasma.field.solver.line};
  if (solver == CaseField::Solver::ampere && plasma.axes.size() > 1)
    place.refuse("\"ampere\" does not keep E a gradient in ", plasma.axes.size(),
                 " dimensions; use \"poisson\"");
  for (const CaseAxis& axis : plasma.axes) {
    if (!axis.sides) continue;
    if (solver == CaseField::Solver::ampere)
      place.refuse("\"ampere\" cannot hold the boundaries of line ", axis.sides->lower.line,
                   " at their potentials; use \"poisson\"");
    for (const Formula& potential : {axis.sides->lower.potential, axis.sides->upper.potential}) {
      if (solver == CaseField::Solver::poisson || is_zero(potential)) continue;
      Place{plasma.file, potential.origin().line}.refuse(
          "a potential acts only through Poisson's equation; give solver = \"poisson\" in [field], or remove "
          "it");
    }
  }
}

void check_grid(const std::string& file, const CaseSpecies& species) {
  const CaseGrid& grid = species.grid;
  for (int d = 0; d < 3; ++d) {
    if (grid.points[d].value < 3) {
      Place{file, grid.points[d].line}.refuse(
          "points is ", grid.points[d].value,
          ", too few for a density, a velocity and a temperature; give 3 or more");
    }
    const std::optional<CaseSides>& sides = species.sides[d];
    if (!sides || grid.min[d].value == -grid.max[d].value) continue;
    for (const CaseBoundary& side : {sides->lower, sides->upper}) {
      if (side.kind.value != CaseBoundary::Kind::specular) continue;
      Place{file, grid.min[d].line}.refuse("velocity ", d + 1, " of ", species.name.value, " spans [",
                                           grid.min[d].value, ", ", grid.max[d].value,
                                           "], which the specular wall of line ", side.line,
                                           " cannot mirror; give min = -max");
    }
  }
}

void check_relaxations(const PlasmaCase& plasma) {
  std::map<std::size_t, int> lines;  // by species
  for (const CaseCollision& collision : plasma.collisions) {
    const CaseCollision::Operator model = collision.model.value;
    if (model != CaseCollision::Operator::bgk && model != CaseCollision::Operator::shakhov) continue;
    const auto [first, is_new] = lines.emplace(collision.between.value[0], collision.model.line);
    if (is_new) continue;
    Place{plasma.file, collision.model.line}.refuse(
        "line ", first->second, " already relaxes ", plasma.species[first->first].name.value,
        ", and the sum of bgk and shakhov is one shakhov; keep one");
  }
}

void check_coulomb(const PlasmaCase& plasma) {
  const auto is_coulomb = [](const CaseCollision& c) {
    return c.model.value == CaseCollision::Operator::coulomb;
  };
  std::map<std::size_t, const CaseCollision*> first;  // by species
  for (const CaseCollision& collision : plasma.collisions) {
    for (const std::size_t s : collision.between.value) {
      const CaseCollision& other = *first.emplace(s, &collision).first->second;
      if (is_coulomb(other) == is_coulomb(collision)) continue;
      Place{plasma.file, collision.model.line}.refuse(
          "line ", other.model.line, " gives ", plasma.species[s].name.value,
          " another operator, and coulomb cannot be solved together with any other; keep one kind");
    }
  }
}

}  // namespace

void check_combinations(const PlasmaCase& plasma, const PlasmaSetup& setup) {
  check_solver(plasma);
  check_relaxations(plasma);
  check_coulomb(plasma);
  for (std::size_t s = 0; s < plasma.species.size(); ++s) {
    const CaseSpecies& given = plasma.species[s];
    check_grid(plasma.file, given);
    try {
      ttkin::detail::check_species(setup.space, setup.species[s]);
    } catch (const ttkin::InvalidInput& error) {
      Place{plasma.file, given.rank ? given.rank->line : given.grid.line}.refuse(error.what());
    }
  }
}

}  // namespace driver
