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

Formula read_rate(const Value& value) {
  return value.formula({}, Range::non_negative, {"n", "T", "n2", "T2"});
}

void read_frequency(const Value& table, CaseCollision& c) {
  for (const char* key : {"strength", "log-lambda"}) {
    if (table[key].is_given()) table[key].refuse("this operator takes a frequency in its place");
  }
  c.frequency = read_rate(table["frequency"]);
}

void read_strength(const Value& table, CaseCollision& c) {
  const Value strength = table["strength"], logarithm = table["log-lambda"];
  if (table["frequency"].is_given())
    table["frequency"].refuse("this operator takes a strength in its place, or a log-lambda");
  if (strength.is_given()) {
    if (logarithm.is_given()) logarithm.refuse("the strength holds it already, so keep one of them");
    c.frequency = read_rate(strength);
    return;
  }
  if (!logarithm.is_given() && !table.plasma().is_si)
    strength.refuse(R"(give it or log-lambda, which only units = "SI" can work out)");
  for (const std::size_t s : c.between.value) {
    const CaseSpecies& species = table.plasma().species[s];
    if (species.charge.value != 0) continue;
    (logarithm.is_given() ? logarithm : table["operator"])
        .refuse("the strength would follow from the charges, and " + species.name.value +
                " has none; give it a charge, or give a strength");
  }
  c.rate = logarithm.is_given() ? CaseCollision::Rate::log_lambda : CaseCollision::Rate::formulary;
  if (logarithm.is_given()) c.frequency = read_rate(logarithm);
}

CaseCollision read_collision(const Value& table, const std::vector<CaseSpecies>& species) {
  CaseCollision c;
  c.line = table.line();
  table.read_table({{"between", [&](const Value& v) { c.between = read_pair(v, species); }},
                    {"operator", [&](const Value& v) { c.model = v.choice(values_of<Operator>()); }},
                    {"frequency", read_elsewhere},
                    {"strength", read_elsewhere},
                    {"log-lambda", read_elsewhere},
                    {"prandtl", [&](const Value& v) { c.prandtl = v.constant(2.0 / 3, Range::positive); }}});
  c.model.value == Operator::coulomb ? read_strength(table, c) : read_frequency(table, c);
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
