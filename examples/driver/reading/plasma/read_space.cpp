#include <cmath>

#include "driver/reading/plasma/case_tables.hpp"
#include "driver/reading/toml/case_words.hpp"

namespace driver::reading {
namespace {

/// A word, unless the case's constants make it a formula.
void read_potential(const Value& value, CaseBoundary& side) {
  using Electrode = ttkin::Boundary::Electrode;
  const std::string text = value.is(Node::Kind::text) ? std::string(trim(value.node().text)) : "";
  const std::string word = starts_with(text, "-") ? text : flag_name(text);
  const FormulaConstants& constants = value.plasma().constants;
  if ((word != "floating" && word != "no-field") || constants.count(text.substr(text.find('-') + 1)) != 0) {
    side.potential = value.formula(0);
    return;
  }
  side.electrode = word == "floating" ? Electrode::floating : Electrode::no_field;
  value.note(word);
}

Formula read_pressure(const Value& value) {
  if (!value.is_given()) value.refuse(R"(give it in a table, as in { kind = "pressure", pressure = 1.5 })");
  return value.formula({}, Range::non_negative);
}

enum class Light { conductor, open };

std::string to_string(Light light) { return light == Light::open ? "open" : "conductor"; }

void check_light(const Value& side, const CaseBoundary& read, SidesOf owner) {
  for (const char* key : {"light", "incoming-E"}) {
    if (owner == SidesOf::species && side[key].is_given())
      side[key].refuse("light is the same for all species, so give it in [space]");
  }
  if (!read.is_open_to_light && side["incoming-E"].is_given())
    side["incoming-E"].refuse(R"(no wave passes a conductor, so add light = "open" or remove it)");
}

CaseBoundary read_boundary(const Value& side, SidesOf owner) {
  using Kind = ttkin::Boundary::Kind;
  std::vector<Kind> kinds = values_of<Kind>();
  kinds.erase(std::find(kinds.begin(), kinds.end(), Kind::periodic));
  CaseBoundary b;
  b.line = side.line();
  // A word is short for a table with only its kind.
  const bool is_table = side.is(Node::Kind::table);
  const Value kind = is_table ? side["kind"] : side.as_part_of(side, "kind");
  if (kind.is(Node::Kind::text) && lower_case(kind.node().text) == "periodic") {
    kind.refuse("for a periodic axis, leave out lower and upper");
  }
  const auto has_density = [&] { return b.kind.value == Kind::inflow; };
  const auto has_velocity = [&] { return has_density() || b.kind.value == Kind::diffuse; };
  const auto has_pressure = [&] { return b.kind.value == Kind::pressure; };
  const auto has_gas = [&] { return has_velocity() || has_pressure(); };
  (is_table ? side : side.as_absent())
      .read_table(
          {{"kind", [&](const Value&) { b.kind = kind.choice(kinds); }},
           {"density", [&](const Value& v) { b.density = has_density() ? read_density(v) : v.formula(1); }},
           {"velocity", [&](const Value& v) { b.velocity = v.vector(); }},
           {"temperature",
            [&](const Value& v) { b.temperature = has_gas() ? read_temperature(v) : v.formula(1); }},
           {"pressure",
            [&](const Value& v) { b.pressure = has_pressure() ? read_pressure(v) : v.formula(0); }},
           {"accommodation", [&](const Value& v) { b.accommodation = v.formula(1, Range::share); }},
           {"potential", [&](const Value& v) { read_potential(v, b); }},
           {"light",
            [&](const Value& v) {
              b.is_open_to_light =
                  v.choice<Light>({Light::conductor, Light::open}, Light::conductor).value == Light::open;
            }},
           {"incoming-E", [&](const Value& v) { b.incoming_e = v.vector(); }}});
  check_light(side, b, owner);

  if (!has_density() && side["density"].is_given()) {
    side["density"].refuse("only an inflow has a density, so remove it");
  }
  if (!has_velocity() && side["velocity"].is_given())
    side["velocity"].refuse("only a diffuse wall or an inflow has one, so remove it");
  if (!has_gas() && side["temperature"].is_given())
    side["temperature"].refuse("only a diffuse wall or an inflow or pressure side has one, so remove it");
  if (!has_pressure() && side["pressure"].is_given())
    side["pressure"].refuse(R"(only a side with kind = "pressure" has one, so give that kind or remove it)");
  if (b.kind.value != Kind::diffuse && side["accommodation"].is_given())
    side["accommodation"].refuse("only a diffuse wall has one, so remove it");
  if (owner == SidesOf::species && side["potential"].is_given()) {
    side["potential"].refuse("all species feel the same potential, so move it to the boundary in [space]");
  }
  return b;
}

CaseAxis read_axis(const Value& table, const std::string& file) {
  CaseAxis axis;
  axis.line = table.line();
  table.read_table({{"min", [&](const Value& v) { axis.min = v.constant(0); }},
                    {"max", [&](const Value& v) { axis.max = v.constant(); }},
                    {"cells", [&](const Value& v) { axis.cells = v.count(); }},
                    {"lower", read_elsewhere},
                    {"upper", read_elsewhere}});
  require_interval(axis.min, axis.max, file);
  axis.sides = read_sides(table["lower"], table["upper"], SidesOf::space);
  return axis;
}

}  // namespace

void require_interval(const Located<double>& min, const Located<double>& max, const std::string& file) {
  if (min.value < max.value && std::isfinite(max.value - min.value)) return;
  Place{file, max.line}.refuse("min is ", format_number(min.value), min.is_default ? " by default" : "",
                               " and max is ", format_number(max.value),
                               "; give a max above min, a finite distance away");
}

std::optional<CaseSides> read_sides(const Value& lower, const Value& upper, SidesOf owner) {
  if (!lower.is_given() && !upper.is_given()) return std::nullopt;
  if (!upper.is_given()) lower.refuse("there is no upper, so give both boundaries or neither");
  if (!lower.is_given()) upper.refuse("there is no lower, so give both boundaries or neither");
  return CaseSides{read_boundary(lower, owner), read_boundary(upper, owner), owner == SidesOf::species};
}

void read_space(const Value& table, Reading& reading) {
  const Names names{"x", "y", "z"};
  table.read_table({{"x", read_elsewhere}, {"y", read_elsewhere}, {"z", read_elsewhere}});
  // First, because a boundary of x may vary along y.
  for (std::size_t d = 0; d < names.size(); ++d) {
    const Value axis = table[names[d]];
    if (!axis.is_given()) continue;
    if (reading.variables.size() < d) {
      axis.place().refuse("[space] has ", names[d], " without ", names[reading.variables.size()],
                          "; give the axes in the order x, y, z");
    }
    reading.variables.push_back(names[d]);
  }
  const std::size_t dimensions = reading.variables.size();
  reading.variables.emplace_back("t");
  for (std::size_t d = 0; d < dimensions; ++d) {
    reading.plasma.axes.push_back(read_axis(table[names[d]], reading.plasma.file));
  }
}

}  // namespace driver::reading
