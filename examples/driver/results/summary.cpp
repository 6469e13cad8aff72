#include "driver/results/summary.hpp"

#include <iomanip>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

using ttkin::detail::text;

std::string json_value(const CaseEntry& entry) {
  if (is_text_flag(entry.key)) return json_text(entry.value);
  if (entry.value == "true" || entry.value == "false") return entry.value;
  const auto list = parse_list(entry.value);
  if (!list) return json_text(entry.value);
  return list->size() == 1 ? entry.value : "[" + entry.value + "]";
}

/// What can decide a step, and how many it has.
std::vector<std::pair<std::string, std::int64_t>> step_bounds(const ttkin::StepCounts& n) {
  return {{"dt", n.by_dt},
          {"transport", n.by_transport},
          {"force", n.by_force},
          {"plasma_frequency", n.by_plasma_frequency},
          {"force_change", n.by_force_change},
          {"retaking", n.by_retaking},
          {"gyration", n.by_gyration},
          {"light", n.by_light},
          {"step_ends", n.by_step_end},
          {"sound", n.by_sound}};
}

std::vector<std::string> all_warnings(const Run& simulation, const Outcome& outcome) {
  std::vector<std::string> all = outcome.warnings;
  for (const ttkin::Warning& warning : simulation.warnings()) all.push_back(warning.message);
  return all;
}

/// The first three bounds and the end time are always there, and the others if they decided a step.
std::string steps_limited_by(const ttkin::StepCounts& counts) {
  std::string json = "{";
  int number = 0;
  for (const auto& [name, steps] : step_bounds(counts)) {
    if (number++ < 3 || steps > 0) json += text(json_text(name), ": ", steps, ", ");
  }
  return text(json, "\"end_time\": ", counts.by_end_time, "}");
}

}  // namespace

std::string step_limit(const ttkin::StepCounts& counts) {
  const auto bounds = step_bounds(counts);
  return std::max_element(bounds.begin(), bounds.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

std::string as_key(std::string flag) {
  std::replace(flag.begin(), flag.end(), '-', '_');
  return flag;
}

std::string summary_json(const std::string& driver, const Settings& settings, const Run& simulation,
                         const Outcome& outcome) {
  std::string json;
  const auto add = [&json](const std::string& key, const auto& value) {
    json += text(json.empty() ? "{\n  " : ",\n  ", json_text(key), ": ", value);
  };
  add("driver", json_text(driver));
  add("version", json_text(ttkin::kVersion));
  add("status", json_text(outcome.status));
  if (!outcome.error.empty()) add("error", json_text(outcome.error));
  for (const CaseEntry& entry : settings.entries()) {
    if (entry.key == "threads") continue;
    add(entry.key == "steady" ? "steady_tolerance" : as_key(entry.key), json_value(entry));
  }
  if (outcome.is_steady) add("steady", *outcome.is_steady ? "true" : "false");
  add("threads", simulation.threads());
  add("processes", simulation.processes().size());
  if (simulation.processes().size() > 1) add("halo_bytes_sent", simulation.halo_bytes_sent());
  add("time", json_number(simulation.time()));
  add("steps", simulation.steps());
  add("cells", simulation.space().cell_count());
  add("seconds_stepping", json_number(outcome.seconds_stepping));
  const ttkin::StepCounts& counts = simulation.step_counts();
  add("step_limit", json_text(step_limit(counts)));
  add("steps_limited_by", steps_limited_by(counts));
  add("steps_retaken", counts.retaken);
  add("rank_used_up", outcome.rank_used_up ? "true" : "false");
  for (const auto& [name, value] : outcome.figures) add(name, json_number(value));
  if (!outcome.scales.empty()) add("scales", outcome.scales);
  for (const auto& [name, value] : outcome.books) add(name, value);
  std::string warnings;
  for (const std::string& warning : all_warnings(simulation, outcome))
    warnings += (warnings.empty() ? "" : ", ") + json_text(warning);
  add("warnings", "[" + warnings + "]");
  return json + "\n}\n";
}

std::string closing_summary(const std::string& driver, const Model& model, const Outcome& outcome,
                            const std::filesystem::path& folder) {
  const Run& simulation = *model.run;
  const double cell_steps =
      static_cast<double>(std::max<std::int64_t>(simulation.steps(), 1) * simulation.space().cell_count());
  std::string lines = text(driver, ": ", outcome.status, " at t = ", simulation.time(), " after ",
                           simulation.steps(), " steps in ", std::setprecision(3), outcome.seconds_stepping,
                           " s (", outcome.seconds_stepping / cell_steps * 1e6, " us a cell and step)\n");
  if (outcome.is_steady.value_or(false)) lines += "  the run is steady\n";
  if (model.has_automatic_step)
    lines += text("  the step was limited by: ", step_limit(simulation.step_counts()), "\n");
  if (simulation.step_counts().retaken > 0)
    lines += text("  attempts that failed or were too long, and were taken again: ",
                  simulation.step_counts().retaken, "\n");
  for (const auto& [name, value] : outcome.figures) lines += text("  ", name, " = ", value, "\n");
  if (outcome.rank_used_up)
    lines += "  the effective rank reached --rank; compare with a higher one before you publish\n";
  if (const std::size_t count = all_warnings(simulation, outcome).size())
    lines += text("  warnings: ", count, ", see above\n");
  return lines + text("The files are in ", folder.string(), "\n");
}

}  // namespace driver
