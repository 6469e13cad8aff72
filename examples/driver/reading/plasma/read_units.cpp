#include <ttkin/solver/si.hpp>

#include "driver/reading/plasma/case_tables.hpp"
#include "driver/reading/toml/case_words.hpp"

namespace driver::reading {
namespace {

/// In joules: 6 GeV. A number of electronvolts or kelvins that lacks its factor is far above it.
constexpr double highest_likely_temperature = 1e-9;

constexpr const char* temperature_forms = R"(an energy, as in "50*eV" or "300*kB")";

}  // namespace

void read_units(const Value& value, PlasmaCase& plasma) {
  if (!value.is_given()) return;
  if (!value.is(Node::Kind::text) || lower_case(trim(value.node().text)) != "si")
    value.refuse(R"(give "SI", or leave it out for any other consistent units)");
  namespace si = ttkin::si;
  plasma.is_si = true;
  plasma.constants = {{"e", si::e},   {"me", si::me},     {"mp", si::mp},   {"amu", si::amu}, {"eV", si::eV},
                      {"kB", si::kB}, {"eps0", si::eps0}, {"mu0", si::mu0}, {"c0", si::c0}};
}

Formula read_density(const Value& value) {
  if (value.plasma().is_si && !value.is_given())
    value.refuse("in SI it has no default, so give the particles in a cubic metre");
  return value.formula(1, Range::non_negative);
}

Formula read_temperature(const Value& value) {
  const bool is_si = value.plasma().is_si;
  if (is_si && !value.is_given())
    value.refuse(std::string("in SI it has no default, so give ") + temperature_forms);
  Formula temperature = value.formula(1, Range::positive);
  if (is_si && temperature.is_constant() && temperature({}) > highest_likely_temperature)
    value.warn(std::string("which is taken in joules; a temperature is ") + temperature_forms);
  return temperature;
}

}  // namespace driver::reading
