#include "driver/running/plasma/case_run.hpp"

#include <ttkin/fields/side_potentials.hpp>

#include "driver/running/model.hpp"
#include "driver/running/plasma/case_checks.hpp"

namespace driver {

CaseRun case_run(const PlasmaCase& given, Settings& settings, const RunSpan& span,
                 const ttkin::Processes& processes) {
  std::optional<PlasmaSetup> made;
  processes.together([&] {
    made = plasma_setup(given, settings);
    check_options(given, *made, settings);
  });
  CaseRun run{std::move(made).value()};  // NOLINT(bugprone-unchecked-optional-access): together() has thrown
  PlasmaSetup& setup = run.setup;
  for (const ttkin::Species& kind : setup.species) {
    if (kind.model != ttkin::SpeciesModel::kinetic) continue;
    run.longest_step = std::min(run.longest_step, longest_step(setup.space, kind.velocity, setup.options));
  }
  // Beside the particles' step, any incoming wave would pass for a train of pulses.
  for (int side = 0; side < 6 && setup.options.cfl > 0; ++side) {
    if (!ttkin::detail::boundary_at(setup.space, side).incoming_wave()) continue;
    run.longest_step =
        std::min(run.longest_step, setup.space.axis(side / 2).spacing() / setup.options.light_speed);
  }
  // A restart may take the checkpoint's last step again, from an earlier time.
  run.features = time_features(formulas_of(given, false), setup.space,
                               {settings.has("restart") ? 0 : span.start, span.end}, run.longest_step);
  std::vector<double>& ends = setup.options.step_ends;
  ends.insert(ends.end(), run.features.step_ends.begin(), run.features.step_ends.end());
  return run;
}

}  // namespace driver
