#include "driver/results/tables.hpp"
#include "driver/running/model.hpp"
#include "driver/running/program.hpp"

namespace driver {
namespace {

Series history_series() {
  return {"history", history_columns(), [](const Simulation& simulation) {
            const ttkin::Moments total = simulation.totals();
            const double electric = simulation.electric_energy();
            return history_row(simulation.time(), total, electric, simulation.effective_ranks());
          }};
}

Model model_of(const Case& problem, const ttkin::Processes& processes) {
  const auto gas = std::make_shared<Simulation>(problem.space, problem.velocity, problem.options, processes);
  Model model;
  model.run = gas;
  model.has_automatic_step = problem.options.cfl > 0;
  model.longest_step = longest_step(problem.space, problem.velocity, problem.options);
  std::vector<Series> all = problem.series;
  all.insert(all.begin(), history_series());
  for (const Series& series : all) {
    model.sheets.push_back(
        {series.name, series.name, series.columns, [gas, row = series.row] { return csv_line(row(*gas)); }});
  }
  model.start = [gas, initial = problem.initial] { gas->set_distribution(initial); };
  model.tabulate = [gas, with_phase = problem.writes_phase_space](Report& report) {
    report.tables["moments"] = moments_table(*gas, 0);
    if (with_phase) report.tables["phase"] = phase_table(*gas);
  };
  model.uses_up_rank = [gas](const Report& report) {
    return uses_up_rank(*gas, 0, report.tables.at("history"));
  };
  if (problem.report) model.assess = [gas, assess = problem.report](Report& report) { assess(*gas, report); };
  return model;
}

/// A driver whose flags state its whole problem.
class OneSpecies : public Program {
 public:
  explicit OneSpecies(const Driver& driver) : build_(driver.build) {
    name = driver.name;
    description = driver.description;
    flags = with_output_flags(driver.flags, 20);
  }

  std::vector<CaseEntry> flags_in(const CaseText& text) const override {
    return parse_case_file(text.bytes, text.file);
  }

  Model build(Settings& settings, const Beginning& /*beginning*/,
              const ttkin::Processes& processes) const override {
    std::optional<Case> problem;
    processes.together([&] { problem = build_(settings); });
    return model_of(*problem, processes);
  }

 private:
  std::function<Case(Settings&)> build_;
};

}  // namespace

int run(int argc, char** argv, const Driver& driver) { return run(argc, argv, OneSpecies(driver)); }

}  // namespace driver
