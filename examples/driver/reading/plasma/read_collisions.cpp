#include "driver/reading/plasma/case_tables.hpp"

namespace driver::reading {
namespace {

using Operator = ttkin::CollisionOperator;

Located<std::array<std::size_t, 2>> read_pair(const Value& value, const std::vector<CaseSpecies>& species) {
  const std::vector<Value> given = value.items();
  if (given.size() != 2)
    value.refuse("give a list of two names, or one name twice for a species with itself");
  Names names;
  for (const CaseSpecies& one : species) names.push_back(one.name.value);
  const auto index = [&](const Value& item) -> std::size_t {
    const std::string name = item.text();
    if (!is_among(name, names))
      item.refuse("no species has that name; the nearest is " + nearest(name, names));
    return std::find(names.begin(), names.end(), name) - names.begin();
  };
  return {{index(given[0]), index(given[1])}, value.line()};
}

CaseCollision read_collision(const Value& table, const std::vector<CaseSpecies>& species) {
  CaseCollision c;
  c.line = table.line();
  const auto read_rate = [&](const Value& value, const std::string& key) {
    const std::string wanted = c.model.value == Operator::coulomb ? "strength" : "frequency";
    if (key == wanted) {
      const Value other = table[key == "strength" ? "frequency" : "strength"];
      if (other.is_given()) other.refuse("this operator takes a " + wanted + " in its place");
      c.frequency = value.formula({}, Range::non_negative, {"n", "T"});
    }
  };
  table.read_table({{"between", [&](const Value& v) { c.between = read_pair(v, species); }},
                    {"operator", [&](const Value& v) { c.model = v.choice(values_of<Operator>()); }},
                    {"frequency", [&](const Value& v) { read_rate(v, "frequency"); }},
                    {"strength", [&](const Value& v) { read_rate(v, "strength"); }},
                    {"prandtl", [&](const Value& v) { c.prandtl = v.constant(2.0 / 3, Range::positive); }}});
  if (c.model.value != Operator::shakhov && table["prandtl"].is_given()) {
    table["prandtl"].refuse("only the operator \"shakhov\" has a Prandtl number to set, so remove it");
  }
  return c;
}

}  // namespace

void read_collisions(const Value& list, PlasmaCase& plasma) {
  for (const Value& table : list.items()) plasma.collisions.push_back(read_collision(table, plasma.species));
}

}  // namespace driver::reading
