#include "driver/running/plasma/plasma_model.hpp"

#include "driver/reading/text/text_file.hpp"
#include "driver/results/tables.hpp"
#include "driver/running/plasma/case_checks.hpp"
#include "driver/running/plasma/case_samples.hpp"
#include "driver/running/plasma/case_warnings.hpp"

namespace driver {
namespace {

using Plasma = ttkin::Plasma<double>;

std::vector<double> species_row(double time, const ttkin::Moments& m, ttkin::Ranks ranks) {
  return {time,
          m.density,
          m.momentum[0],
          m.momentum[1],
          m.momentum[2],
          m.energy,
          static_cast<double>(ranks.r1),
          static_cast<double>(ranks.r2)};
}

Sheet history_sheet(const Plasma& plasma) {
  std::vector<std::string> columns = history_columns();
  columns.emplace_back("magnetic_energy");
  return {"history", "history", columns, [&plasma] {
            ttkin::Moments total;
            ttkin::Ranks most{1, 1};
            for (std::size_t s = 0; s < plasma.species().size(); ++s) {
              total += plasma.totals(s);
              const ttkin::Ranks ranks = plasma.effective_ranks(s);
              most = {std::max(most.r1, ranks.r1), std::max(most.r2, ranks.r2)};
            }
            std::vector<double> row = history_row(plasma.time(), total, plasma.electric_energy(), most);
            row.push_back(plasma.magnetic_energy());
            return csv_line(row);
          }};
}

Sheet species_sheet(const Plasma& plasma, std::size_t s) {
  return {"history_" + plasma.species()[s].name,
          "history_" + std::to_string(s + 1),
          {"t", "mass", "momentum1", "momentum2", "momentum3", "kinetic_energy", "rank1", "rank2"},
          [&plasma, s] {
            const ttkin::Moments total = plasma.totals(s);
            return csv_line(species_row(plasma.time(), total, plasma.effective_ranks(s)));
          }};
}

std::string wall_lines(const Plasma& plasma) {
  std::string lines;
  for (int d = 0; d < plasma.space().dimensions(); ++d) {
    if (plasma.space().axis(d).is_periodic()) continue;
    for (const ttkin::Side side : {ttkin::Side::lower, ttkin::Side::upper}) {
      for (std::size_t s = 0; s < plasma.species().size(); ++s) {
        const ttkin::Moments m = plasma.passed_through(s, d, side);
        lines += ttkin::detail::text(
            format_number(plasma.time()), ",", "xyz"[d], side == ttkin::Side::lower ? "_lower," : "_upper,",
            plasma.species()[s].name, ",",
            csv_line({m.density, m.momentum[0], m.momentum[1], m.momentum[2], m.energy}));
      }
    }
  }
  return lines;
}

Sheet walls_sheet(const Plasma& plasma) {
  return {"walls",
          "walls",
          {"t", "side", "species", "mass", "momentum1", "momentum2", "momentum3", "energy"},
          [&plasma] { return wall_lines(plasma); },
          /*is_numeric=*/false};
}

/// For plot.py, which cannot evaluate formulas.
std::string plot_notes(const Plasma& plasma) {
  std::string notes = "\n";
  for (int d = 0; d < plasma.space().dimensions(); ++d) {
    const ttkin::SpaceAxis& axis = plasma.space().axis(d);
    notes += ttkin::detail::text("# axis ", "xyz"[d], " runs from ", format_number(axis.min), " to ",
                                 format_number(axis.max), "\n");
  }
  for (const ttkin::Species& kind : plasma.species())
    notes += "# species " + kind.name + " has mass " + format_number(kind.mass) + "\n";
  return notes;
}

bool is_quick_to_check(const PlasmaSetup& setup) {
  double points = 0;
  for (const ttkin::Species& kind : setup.species) {
    for (int d = 0; d < 3; ++d) points += static_cast<double>(kind.velocity.axis(d).size);
  }
  return points * static_cast<double>(setup.space.cell_count()) < 3e7;
}

/// Builds the Plasma, and gives the model what the checks find.
std::shared_ptr<Plasma> checked_plasma(const PlasmaCase& given, Settings& settings, double start_time,
                                       const ttkin::Processes& processes, Model& model) {
  std::optional<PlasmaSetup> setup;
  processes.together([&] {
    setup = plasma_setup(given, settings);
    check_options(given, *setup, settings);
  });
  model.longest_step = HUGE_VAL;
  for (const ttkin::Species& kind : setup->species)
    model.longest_step =
        std::min(model.longest_step, longest_step(setup->space, kind.velocity, setup->options));

  const RunSpan span{start_time, settings.number("t-end"), !settings.has("start-from")};
  // A restart may take the checkpoint's last step again, from an earlier time.
  const TimeFeatures features =
      time_features(formulas_of(given, false), setup->space,
                    {settings.has("restart") ? 0 : span.start, span.end}, model.longest_step);
  std::vector<double>& ends = setup->options.step_ends;
  ends.insert(ends.end(), features.step_ends.begin(), features.step_ends.end());

  // The constructor's refusals have no line, but one of them is of a grid that would take hours to check.
  const auto check = [&] { processes.together([&] { check_values(given, *setup, span); }); };
  const bool checks_first = is_quick_to_check(*setup);
  if (checks_first) check();
  auto plasma = std::make_shared<Plasma>(setup->space, setup->species, setup->options, processes);
  if (!checks_first) check();
  const auto warnings = std::make_shared<CaseWarnings>(given, setup->space, span, features, processes);
  model.new_warnings = [warnings, plasma] { return warnings->take(plasma->processes()); };
  return plasma;
}

}  // namespace

Model plasma_model(const PlasmaCase& given, Settings& settings, double start_time,
                   const ttkin::Processes& processes) {
  Model model;
  const std::shared_ptr<Plasma> plasma = checked_plasma(given, settings, start_time, processes, model);
  model.run = plasma;
  model.has_automatic_step = plasma->options().cfl > 0;
  model.case_tables = given.tables + plot_notes(*plasma);
  model.sheets = {history_sheet(*plasma), walls_sheet(*plasma)};
  for (std::size_t s = 0; s < given.species.size(); ++s) model.sheets.push_back(species_sheet(*plasma, s));

  model.start = [plasma, species = given.species] {
    plasma->set_maxwellian([&](std::size_t s, const ttkin::Vector3& x) {
      std::vector<ttkin::Gaussian> gases;
      for (const CaseMaxwellian& maxwellian : species[s].maxwellians)
        gases.push_back(sample(maxwellian, variables_at(x, 0)));
      return gases;
    });
  };
  model.tabulate = [plasma](Report& report) {
    for (std::size_t s = 0; s < plasma->species().size(); ++s)
      report.tables["moments_" + plasma->species()[s].name] = moments_table(*plasma, s);
    report.tables["fields"] = fields_table(*plasma);
    report.figures["energy_imbalance"] = plasma->energy_imbalance();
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
  return model;
}

}  // namespace driver
