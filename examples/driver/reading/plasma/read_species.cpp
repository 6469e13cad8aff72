#include "driver/reading/plasma/case_tables.hpp"
#include "driver/reading/plasma/misread_names.hpp"

namespace driver::reading {
namespace {

/// It becomes part of the names of files, in which letter case may not count.
Located<std::string> read_species_name(const Value& value, const std::vector<CaseSpecies>& earlier) {
  const std::string name = value.text();
  for (const CaseSpecies& other : earlier) {
    if (lower_case(other.name.value) != lower_case(name)) continue;
    value.refuse(ttkin::detail::text("line ", other.name.line, " already has ", excerpt(other.name.value),
                                     ", so give a name that differs by more than letter case"));
  }
  if (const std::string misreading = misreading_of(name); !misreading.empty())
    value.warn("which readers of walls.csv may take for " + misreading + "; give another name");
  return {name, value.line()};
}

std::optional<Located<std::array<long, 2>>> read_rank(const Value& value) {
  if (!value.is_given()) return std::nullopt;
  const std::vector<Value> ranks = value.items();
  if (ranks.empty() || ranks.size() > 2) value.refuse("give one rank, or a list of two");
  return Located<std::array<long, 2>>{
      {ranks.front().as_part_of(value, "1").count().value, ranks.back().as_part_of(value, "2").count().value},
      value.line()};
}

CaseGrid read_grid(const Value& table, const std::string& file) {
  table.read_table({{"min", read_elsewhere}, {"max", read_elsewhere}, {"points", read_elsewhere}});
  CaseGrid grid;
  grid.line = table.line();
  grid.has_box = table["max"].is_given() || table["min"].is_given();
  grid.has_points = table["points"].is_given();
  for (std::size_t d = 0; d < 3; ++d) {
    grid.max[d] = grid.has_box ? table["max"].per_axis()[d].constant() : Located<double>{1, grid.line, true};
    grid.min[d] = grid.has_box ? table["min"].per_axis()[d].constant(-grid.max[d].value)
                               : Located<double>{-1, grid.line, true};
    grid.points[d] =
        grid.has_points ? table["points"].per_axis()[d].count() : Located<long>{16, grid.line, true};
    require_interval(grid.min[d], grid.max[d], file);
  }
  return grid;
}

FormulaVector read_temperatures(const Value& value) {
  FormulaVector temperatures;
  for (std::size_t d = 0; d < 3; ++d) temperatures[d] = read_temperature(value.per_axis()[d]);
  return temperatures;
}

std::vector<CaseMaxwellian> read_maxwellians(const Value& list) {
  std::vector<CaseMaxwellian> all;
  for (const Value& table : list.items()) {
    CaseMaxwellian& m = all.emplace_back();
    m.line = table.line();
    table.read_table({{"density", [&](const Value& v) { m.density = read_density(v); }},
                      {"velocity", [&](const Value& v) { m.velocity = v.vector(); }},
                      {"temperature", [&](const Value& v) { m.temperature = read_temperatures(v); }}});
  }
  return all;
}

std::optional<CaseDistribution> read_distribution(const Value& value) {
  if (!value.is_given()) return std::nullopt;
  const Names velocities{"v1", "v2", "v3"};
  const Formula whole = value.formula({}, Range::any, velocities);
  for (const std::string& name : whole.constants()) {
    if (is_among(name, velocities))
      value.refuse(name + " is a velocity here, so give the constant of that name another");
  }
  for (const std::string& name : velocities) {
    if (!whole.uses(static_cast<Variable>(variable_number(name))))
      value.refuse("it does not fall off along " + name + ", so give a formula of all of v1, v2 and v3");
  }
  return CaseDistribution{whole.factor(false), whole.factor(true)};
}

/// The boundaries that hold for a species on one axis: its own, or else those of [space].
std::optional<CaseSides> read_own_sides(const Value& species, std::size_t d,
                                        const std::vector<CaseAxis>& axes) {
  const Value table = species[std::string(variable_names[d])];
  table.read_table({{"lower", read_elsewhere}, {"upper", read_elsewhere}});
  const bool is_short = d == 0 && (species["lower"].is_given() || species["upper"].is_given());
  if (is_short && table.is_given())
    table.refuse("the species' lower and upper are for x too, so keep one form");
  const auto side = [&](const char* key) { return (is_short ? species : table)[key].as_part_of(table, key); };
  const Value lower = side("lower"), upper = side("upper");
  const std::optional<CaseSides> shared = d < axes.size() ? axes[d].sides : std::nullopt;
  if (!shared && (lower.is_given() || upper.is_given())) {
    (lower.is_given() ? lower : upper)
        .refuse(d < axes.size() ? table.name() + " is periodic, so first give it lower and upper in [space]"
                                : "[space] has no " + table.name() + ", so add that axis or remove this");
  }
  lower.as_part_of(species, table.name()).note_line();
  const std::optional<CaseSides> own = read_sides(lower, upper, SidesOf::species);
  return own ? own : shared;
}

/// Of a species that takes no steps.
void check_prescribed(const Value& table, const CaseSpecies& species) {
  const std::string kind = "a " + to_string(species.model.value) + " species";
  for (const char* key : {"source", "acceleration", "x", "y", "z", "lower", "upper"}) {
    if (table[key].is_given())
      table[key].refuse(kind + " takes no steps, so remove it, or make the species kinetic");
  }
  if (table["distribution"].is_given())
    table["distribution"].refuse(kind + " is one Maxwellian, so remove it, or make the species kinetic");
  for (const char* key : {"grid", "rank"}) {
    if (table[key].is_given()) table[key].warn("which " + kind + " does not use; remove it");
  }
  if (species.maxwellians.size() != 1) table["maxwellian"].refuse(kind + " is one Maxwellian, so give one");
  const Value gas = table["maxwellian"].items().front();
  if (gas["temperature"].is(Node::Kind::list))
    gas["temperature"].refuse(kind + " has one temperature, so give one");
  if (species.model.value != ttkin::SpeciesModel::boltzmann) return;
  for (const Formula& part : species.maxwellians.front().velocity) {
    if (!part.is_constant() || part({}) != 0) gas["velocity"].refuse(kind + " is at rest, so remove it");
  }
  const std::vector<CaseAxis>& axes = table.plasma().axes;
  const auto has_sides = [](const CaseAxis& axis) { return axis.sides.has_value(); };
  if (table.plasma().is_si && species.mass.is_default && std::any_of(axes.begin(), axes.end(), has_sides))
    table["model"].warn(
        R"(with the default mass of 1 kg, which sets its flux onto the walls; give a mass such as "me")");
}

CaseSpecies read_one_species(const Value& table, const PlasmaCase& plasma) {
  using Model = ttkin::SpeciesModel;
  CaseSpecies s;
  s.line = table.line();
  table.read_table(
      {{"name", [&](const Value& v) { s.name = read_species_name(v, plasma.species); }},
       {"model", [&](const Value& v) { s.model = v.choice<Model>(values_of<Model>(), Model::kinetic); }},
       {"mass", [&](const Value& v) { s.mass = v.constant(1, Range::positive); }},
       {"charge", [&](const Value& v) { s.charge = v.constant(0); }},
       {"acceleration", [&](const Value& v) { s.acceleration = v.vector(); }},
       {"rank",
        [&](const Value& v) {
          if (s.is_kinetic()) s.rank = read_rank(v);
        }},
       {"grid",
        [&](const Value& v) {
          if (s.is_kinetic()) s.grid = read_grid(v, plasma.file);
        }},
       {"maxwellian", [&](const Value& v) { s.maxwellians = read_maxwellians(v); }},
       {"distribution", [&](const Value& v) { s.distribution = read_distribution(v); }},
       {"source", [&](const Value& v) { s.sources = read_maxwellians(v); }},
       {"x", read_elsewhere},
       {"y", read_elsewhere},
       {"z", read_elsewhere},
       {"lower", read_elsewhere},
       {"upper", read_elsewhere}});
  if (!s.is_kinetic()) check_prescribed(table, s);
  for (std::size_t d = 0; s.is_kinetic() && d < 3; ++d) s.sides[d] = read_own_sides(table, d, plasma.axes);
  return s;
}

}  // namespace

void read_species(const Value& list, PlasmaCase& plasma) {
  for (const Value& table : list.items()) {
    if (plasma.species.size() == max_species) {
      table.place().refuse("there are more species than the limit of ", max_species, "; remove some");
    }
    plasma.species.push_back(read_one_species(table, plasma));
  }
  if (plasma.species.empty()) list.refuse("add a [[species]] table with a name and a maxwellian");
}

}  // namespace driver::reading
