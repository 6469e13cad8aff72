#include "driver/running/plasma/case_checks.hpp"

#include <ttkin/solver/setup/check_plasma.hpp>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

/// species[2] for species[2].grid, and species for species[2].
std::string parent_of(const std::string& path) {
  const std::size_t last = path.find_last_of(".[");
  return path.substr(0, last == npos ? 0 : last);
}

/// What the file leaves out has the line of the table that would hold it.
int line_of_path(const PlasmaCase& plasma, std::string path) {
  while (!path.empty() && plasma.lines.count(path) == 0) path = parent_of(path);
  return path.empty() ? 1 : plasma.lines.at(path);
}

}  // namespace

void check_options(const PlasmaCase& plasma, const PlasmaSetup& setup, const Settings& settings) try {
  ttkin::detail::check_plasma(setup.space, setup.species, setup.options);
} catch (const ttkin::detail::RefusedOption& refusal) {
  const std::string& path = refusal.path;
  // A flag such as rank also stands in for the key of that name in a table.
  const std::string key = path.substr(path.rfind('.') + 1);
  if (settings.is_given(key) && (key == path || plasma.lines.count(path) == 0))
    settings.refuse(key, refusal.what());
  const bool is_default = plasma.lines.count(path) == 0;
  Place{plasma.file, line_of_path(plasma, path)}.refuse(
      refusal.what(), is_default ? " (the file leaves out " + path + ", so it has its default)" : "",
      refusal.other.empty()
          ? ""
          : ttkin::detail::text(" (the other is in line ", line_of_path(plasma, refusal.other), ")"));
}

}  // namespace driver
