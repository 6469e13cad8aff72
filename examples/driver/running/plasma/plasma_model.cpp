#include "driver/running/plasma/plasma_model.hpp"

#include "driver/reading/text/text_file.hpp"
#include "driver/results/tables.hpp"
#include "driver/running/errors/estimation.hpp"
#include "driver/running/grids/grid_choice.hpp"
#include "driver/running/grids/widening.hpp"
#include "driver/running/plasma/case_checks.hpp"
#include "driver/running/plasma/case_run.hpp"
#include "driver/running/plasma/case_samples.hpp"
#include "driver/running/plasma/case_warnings.hpp"
#include "driver/running/plasma/distribution_survey.hpp"
#include "driver/running/plasma/incoming_light.hpp"
#include "driver/running/plasma/plasma_reports.hpp"
#include "driver/running/plasma/plasma_start.hpp"
#include "driver/running/plasma/side_pressures.hpp"

namespace driver {
namespace {

bool is_quick_to_check(const PlasmaSetup& setup) {
  double points = 0;
  for (const ttkin::Species& kind : setup.species) {
    for (int d = 0; d < 3; ++d) points += static_cast<double>(kind.velocity.axis(d).size);
  }
  return points * static_cast<double>(setup.space.cell_count()) < 3e7;
}

/// Builds the Plasma, and gives the model what the checks find.
std::shared_ptr<Plasma> checked_plasma(const PlasmaCase& given, Settings& settings, const RunSpan& span,
                                       const ttkin::Processes& processes, Model& model) {
  const CaseRun run = case_run(given, settings, span, processes);
  const PlasmaSetup& setup = run.setup;
  model.longest_step = run.longest_step;

  // The constructor's refusals have no line, but one of them is of a grid that would take hours to check.
  const auto check = [&] { processes.together([&] { check_values(given, setup, span); }); };
  const bool checks_first = is_quick_to_check(setup);
  if (checks_first) check();
  auto plasma = std::make_shared<Plasma>(run.plasma(processes));
  if (!checks_first) check();
  const auto warnings = std::make_shared<CaseWarnings>(given, setup.space, span, run.features, processes);
  for (const std::string& doubt : shared_pressure_warnings(given)) warnings->add(doubt);
  processes.on_first([&] {
    for (const std::string& doubt : incoming_light_warnings(given, setup.space, span)) warnings->add(doubt);
    for (std::size_t s = 0; s < given.species.size() && span.uses_start; ++s) {
      const std::optional<CaseDistribution>& start = given.species[s].distribution;
      if (!start || (settings.has("restart") && given.species[s].has_chosen_box())) continue;
      for (const std::string& doubt : distribution_warnings(*start, setup.space, setup.species[s].velocity))
        warnings->add(doubt);
    }
  });
  model.new_warnings = [warnings, plasma] { return warnings->take(plasma->processes()); };
  return plasma;
}

}  // namespace

Model plasma_model(PlasmaCase read, Settings& settings, const Beginning& beginning,
                   const ttkin::Processes& processes) {
  const auto given = std::make_shared<PlasmaCase>(std::move(read));
  require_end_time(*given, settings);
  const RunSpan span{beginning.time, settings.non_negative("t-end"), !settings.has("start-from")};
  processes.together([&] { choose_grids(*given, settings, span, beginning); });
  Model model;
  const std::shared_ptr<Plasma> plasma = checked_plasma(*given, settings, span, processes, model);
  model.choices = chosen_grid_lines(*given);
  if (std::any_of(given->species.begin(), given->species.end(), std::mem_fn(&CaseSpecies::has_chosen_box))) {
    model.step_and_widen = [given, &settings, span, plasma, processes](double end) {
      return step_in_wide_boxes(*plasma, end, *given, [&] {
        return case_run(*given, settings, span, processes).plasma(processes);
      });
    };
  }
  model.run = plasma;
  model.has_automatic_step = plasma->options().cfl > 0;
  model.case_tables = given->tables + plot_notes(*plasma);
  model.sheets = sheets_of(*plasma);
  model.scales = [plasma, is_si = given->is_si](double step) { return scales_of(*plasma, step, is_si); };
  model.books = [plasma, given] {
    JsonMembers members = chosen_grids(*given);
    for (const auto& book : books_of(*plasma)) members.push_back(book);
    return members;
  };

  model.start = [plasma, given] { start_plasma(*given, *plasma); };
  model.tabulate = [plasma](Report& report) {
    for (std::size_t s = 0; s < plasma->species().size(); ++s)
      report.tables["moments_" + plasma->species()[s].name] = moments_table(*plasma, s);
    report.tables["fields"] = fields_table(*plasma);
    report.figures["energy_imbalance"] = plasma->energy_imbalance();
    if (plasma->energy_returned() != 0) report.figures["energy_returned"] = plasma->energy_returned();
    const ttkin::Field field = plasma->options().field;
    if (field != ttkin::Field::maxwell && field != ttkin::Field::ampere) return;
    const ttkin::FieldErrors errors = plasma->field_errors();
    report.figures["gauss_error"] = errors.gauss;
    if (field == ttkin::Field::maxwell) report.figures["div_b_error"] = errors.divergence_of_b;
  };
  model.uses_up_rank = [plasma](const Report& report) {
    for (std::size_t s = 0; s < plasma->species().size(); ++s) {
      if (uses_up_rank(*plasma, s, report.tables.at("history_" + plasma->species()[s].name))) return true;
    }
    return false;
  };
  model.assess = [given](Report& report) { remark_on_inflows(*given, report); };
  model.estimate_errors = [given, &settings, plasma](const Report& report, const Repeating& repeating) {
    return estimate_errors(*given, settings, *plasma, report, repeating);
  };
  return model;
}

}  // namespace driver
