#include "driver/running/plasma/case_formulas.hpp"

namespace driver {
namespace {

class FormulaList {
 public:
  using Role = PlacedFormula::Role;

  FormulaList(const PlasmaCase& plasma, bool with_start) {
    for (std::size_t d = 0; d < plasma.axes.size(); ++d)
      box_[d] = {plasma.axes[d].min.value, plasma.axes[d].max.value};
    for (std::size_t i = time_variable + 1; i < variable_names.size(); ++i) box_[i] = {0, HUGE_VAL};

    for (std::size_t d = 0; d < plasma.axes.size(); ++d) add_sides(plasma.axes[d].sides, d);
    add(plasma.field.external_e, Role::drive, box_);
    add(plasma.field.external_b, Role::drive, box_);
    if (with_start) {
      add(plasma.field.starting_e, Role::start, box_);
      add(plasma.field.starting_b, Role::start, box_);
    }
    for (const CaseSpecies& species : plasma.species) {
      if (!species.is_kinetic()) add_gases(species.maxwellians, Role::supply);
      if (species.is_kinetic() && with_start) add_gases(species.maxwellians, Role::start);
      if (species.distribution && with_start) add(species.distribution->amplitude, Role::start, box_);
      add_gases(species.sources, Role::supply);
      add(species.acceleration, Role::drive, box_);
      for (std::size_t d = 0; d < 3; ++d) add_sides(species.sides[d], d);
    }
    for (const CaseCollision& collision : plasma.collisions) add(collision.frequency, Role::drive, box_);
  }

  std::vector<PlacedFormula> all;

 private:
  void add(const Formula& formula, Role role, const Region& region, const Formula* density = nullptr) {
    if (!formula.is_constant()) all.push_back({&formula, role, region, density});
  }

  void add(const FormulaVector& vector, Role role, const Region& region, const Formula* density = nullptr) {
    for (const Formula& part : vector) add(part, role, region, density);
  }

  template <class Gas>
  void add_gas(const Gas& gas, Role role, const Region& region) {
    add(gas.density, role, region);
    add(gas.velocity, role, region, &gas.density);
    add(gas.temperature, role, region, &gas.density);
  }

  void add_gases(const std::vector<CaseMaxwellian>& gases, Role role) {
    for (const CaseMaxwellian& gas : gases) add_gas(gas, role, box_);
  }

  void add_sides(const std::optional<CaseSides>& sides, std::size_t d) {
    if (!sides) return;
    for (const auto& [side, place] : {std::pair{&sides->lower, box_[d].low}, {&sides->upper, box_[d].high}}) {
      Region face = box_;
      face[d] = {place, place};
      add_gas(*side, Role::supply, face);
      add(side->pressure, Role::supply, face);
      add(side->accommodation, Role::supply, face);
      add(side->potential, Role::supply, face);
      add(side->incoming_e, Role::drive, face);
    }
  }

  Region box_;
};

}  // namespace

std::vector<PlacedFormula> formulas_of(const PlasmaCase& plasma, bool with_start) {
  return FormulaList(plasma, with_start).all;
}

CellsOf::CellsOf(const PlacedFormula& placed, const ttkin::SpaceGrid& space) : region_(placed.region) {
  for (int d = 0; d < 3; ++d) {
    const auto axis = static_cast<Variable>(d);
    if (region_[d].width() == 0) continue;
    if (!placed.formula->uses(axis) && !(placed.density && placed.density->uses(axis))) continue;
    axes_.push_back(d);
    counts_[d] = space.axis(d).cells;
  }
}

Region CellsOf::operator[](ttkin::Index cell) const {
  Region part = region_;
  for (const int d : axes_) {
    const double width = region_[d].width() / static_cast<double>(counts_[d]);
    const auto i = static_cast<double>(cell % counts_[d]);
    part[d] = {region_[d].low + i * width, region_[d].low + (i + 1) * width};
    cell /= counts_[d];
  }
  return part;
}

}  // namespace driver
