#include "driver/running/plasma/plasma_reports.hpp"

namespace driver {
namespace {

/// Lengths and times, in words and as JSON.
class ScaleList {
 public:
  explicit ScaleList(bool is_si) : is_si_(is_si) {}

  /// Leaves out one that the run lacks.
  void add(const char* key, const char* name, double value, const char* unit) {
    if (!(value > 0 && std::isfinite(value))) return;
    members.emplace_back(key, json_number(value));
    words += ttkin::detail::text(words.empty() ? "" : ", ", name, " ", std::setprecision(3), value,
                                 is_si_ ? unit : "");
  }

  std::string words;
  JsonMembers members;

 private:
  bool is_si_;
};

ScaleList scales_of_grid(const ttkin::SpaceGrid& space, double step, bool is_si) {
  constexpr std::array keys{"dx", "dy", "dz"};
  constexpr std::array names{"cell size in x", "cell size in y", "cell size in z"};
  ScaleList list(is_si);
  for (int d = 0; d < space.dimensions(); ++d) {
    if (space.axis(d).cells > 1) list.add(keys[d], names[d], space.axis(d).spacing(), " m");
  }
  list.add("step", "step", step, " s");
  return list;
}

ScaleList scales_of_species(const ttkin::Scales& scales, bool has_stepped, bool is_si) {
  ScaleList list(is_si);
  list.add("debye_length", "Debye length", scales.debye_length, " m");
  list.add("plasma_period", "plasma period", scales.plasma_period, " s");
  if (has_stepped) list.add("mean_free_path", "mean free path", scales.mean_free_path, " m");
  list.add("gyration_radius", "gyration radius", scales.gyration_radius, " m");
  return list;
}

}  // namespace

StatedScales scales_of(const Plasma& plasma, double step, bool is_si) {
  ScaleList grid = scales_of_grid(plasma.space(), step, is_si);
  std::string lines = "scales: " + (grid.words.empty() ? "one cell" : grid.words) + "\n";
  JsonMembers species;
  for (std::size_t s = 0; s < plasma.species().size(); ++s) {
    const std::string& name = plasma.species()[s].name;
    const ScaleList own = scales_of_species(plasma.scales(s), step > 0, is_si);
    if (!own.words.empty()) lines += "  " + name + ": " + own.words + "\n";
    species.emplace_back(name, json_object(own.members));
  }
  grid.members.emplace_back("species", json_object(species));
  return {lines, json_object(grid.members)};
}

}  // namespace driver
