// A libFuzzer target, not part of the test program; docs/development.md gives the command.
// Any input must be read into valid values or refused with InvalidInput.

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "driver/reading/profile/profile_table.hpp"
#include "driver/reading/text/text_file.hpp"
#include "driver/reading/toml/case_file.hpp"
#include "input/plasma_cases.hpp"

namespace {

void expect(bool holds) {
  if (!holds) std::abort();
}

template <class Parser>
auto parse_or_nothing(Parser parse, std::string_view bytes) -> decltype(parse(bytes, "")) {
  try {
    return parse(bytes, "fuzzed");
  } catch (const ttkin::InvalidInput& error) {
    expect(std::string_view(error.what()).substr(0, 6) == "fuzzed");
    return {};
  }
}

void check_profile(std::string_view bytes) {
  double previous_x = -HUGE_VAL;
  const auto parse = [](std::string_view text, const std::string& name) {
    return driver::parse_profile(text, name);
  };
  for (const driver::ProfileRow& row : parse_or_nothing(parse, bytes)) {
    expect(std::isfinite(row.density) && row.density > 0);
    expect(std::isfinite(row.temperature) && row.temperature > 0);
    for (const double u : row.velocity) expect(std::isfinite(u));
    if (!row.x) continue;
    expect(*row.x > previous_x);
    previous_x = *row.x;
  }
}

void check_case_file(std::string_view bytes) {
  const auto entries = parse_or_nothing(driver::parse_case_file, bytes);
  const auto again = driver::parse_case_file(driver::format_case_file(entries), "written");
  expect(again.size() == entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    expect(again[i].key == entries[i].key);
    expect(driver::parse_number(again[i].value) == driver::parse_number(entries[i].value));
    const bool may_be_respelt = entries[i].value.find_first_not_of("0123456789+-.eE,") == std::string::npos;
    expect(may_be_respelt || again[i].value == entries[i].value);
  }
}

void check_formula(std::string_view bytes) {
  parse_or_nothing(
      [](std::string_view text, const std::string& file) {
        const driver::Formula formula(text, {{"k", 0.5}}, {file, 1, "key", {"x", "y", "z", "t", "n", "T"}});
        expect(std::isfinite(formula({})) && std::isfinite(formula({1, -2, 3, 4, 5, 6})));
        const driver::Variables at{1, -2, 3, 4, 5, 6};
        formula.bounds(driver::region_at(at));
        formula.comma_warning();
        return true;
      },
      bytes);
}

void check_plasma_case(std::string_view bytes) {
  const driver::PlasmaCase plasma = parse_or_nothing(plasma_of, bytes);
  if (plasma.species.empty()) return;
  for (const driver::CaseAxis& axis : plasma.axes)
    expect(axis.min.value < axis.max.value && axis.cells.value >= 1);
  for (const driver::CaseSpecies& species : plasma.species) {
    expect(species.mass.value > 0);
  }
  const driver::PlasmaCase again = plasma_of(driver::format_plasma_case(plasma, plasma.flags));
  expect(driver::have_same_tables(plasma, again) && again.tables == plasma.tables);
  expect(again.flags.size() == plasma.flags.size());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  expect(driver::is_utf8(parse_or_nothing(driver::decode_text, bytes)));
  check_profile(bytes);
  check_case_file(bytes);
  check_formula(bytes);
  check_plasma_case(bytes);
  return 0;
}
