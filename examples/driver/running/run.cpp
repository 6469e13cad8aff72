#include <chrono>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <utility>

#include "driver/reading/flags/command_line.hpp"
#include "driver/reading/text/text_file.hpp"
#include "driver/results/error_report.hpp"
#include "driver/results/folder.hpp"
#include "driver/results/recorder.hpp"
#include "driver/running/launch.hpp"
#include "driver/running/progress.hpp"
#include "driver/running/step_count.hpp"

namespace driver {
namespace {

volatile std::sig_atomic_t stop_requested = 0;

void catch_signals() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { stop_requested = 1; });
  std::signal(SIGXFSZ, SIG_IGN);  // a file-size limit becomes a write error, as a full disk is
}

[[noreturn]] void refuse_end_time(const Settings& settings, const StoredRun& stored) {
  settings.refuse("t-end",
                  "the checkpoint is already at t = " + format_number(stored.time) + "; give a later time");
}

std::optional<StoredRun> prepare_restart(const Program& program, Settings& settings,
                                         const ttkin::Processes& processes) {
  if (!settings.has("restart")) return std::nullopt;
  StoredRun stored = open_checkpoint(settings.text("restart"), processes);
  processes.on_first([&] {
    if (settings.has("profile") && differs_from(settings.text("profile"), stored.note("profile")))
      settings.refuse("profile", "that contradicts the checkpoint, which began otherwise; leave it out");
  });
  adopt_stored_case(program, stored.note("case"), settings);
  if (settings.has("profile")) settings.attach("profile", stored.note("profile"));
  if (settings.non_negative("t-end") < stored.time * (1 - 1e-9)) refuse_end_time(settings, stored);
  return stored;
}

/// The checkpoint that --start-from names. A restart of such a run has no more need of it.
std::optional<StoredRun> prepare_start(const Program& program, Settings& settings,
                                       const ttkin::Processes& processes) {
  if (!settings.has("start-from") || settings.has("restart")) return std::nullopt;
  const std::filesystem::path path = settings.text("start-from");
  StoredRun stored = open_checkpoint(path, processes);
  processes.on_first([&] {
    std::error_code absent;
    if (settings.has("output") &&
        std::filesystem::equivalent(settings.text("output"), path.parent_path(), absent))
      settings.refuse("output", "that folder holds the checkpoint that the run starts from; give another");
  });
  const bool names_profile = settings.has("profile");
  const bool names_end = settings.is_given("t-end");
  inherit_stored_case(program, stored.note("case"), settings);
  if (settings.has("profile") && !names_profile) settings.attach("profile", stored.note("profile"));
  // An end at the stored time only converts the state, which is meant only if it is asked for.
  if (settings.has("t-end") &&
      settings.non_negative("t-end") < stored.time * (names_end ? 1 - 1e-9 : 1 + 1e-9))
    refuse_end_time(settings, stored);
  return stored;
}

/// Collective. The summary keeps those of the run's first step, also through restarts.
void tell_scales(const Model& model, const Settings& settings, double step, Recorder& recorder,
                 Outcome& outcome) {
  if (!model.scales) return;
  const StatedScales scales = model.scales(step);
  if (model.run->processes().rank() == 0 && !settings.is_on("quiet")) std::cerr << scales.lines;
  if (!outcome.scales.empty()) return;
  outcome.scales = scales.json;
  // A restart takes a shortened step again.
  if (step > 0 && model.run->step_counts().by_end_time == 0) recorder.keep_note("scales", scales.json);
}

/// Returns what the model tells of wider boxes.
std::string take_step(const Model& model, double end) {
  if (model.step_and_widen) return model.step_and_widen(end);
  model.run->step(end);
  return "";
}

/// Zero if the run is to go on to its end time.
double steady_tolerance(const Settings& settings) {
  const double tolerance = settings.has("steady") ? settings.non_negative("steady") : 0;
  if (tolerance >= 1)
    settings.refuse("steady", "it is a relative distance, so give one below 1, such as 1e-3");
  return tolerance;
}

/// Steps until the end time, a steady state, a signal or a breakdown.
void step_to_end(const Model& model, const Settings& settings, Recorder& recorder, Outcome& outcome) {
  Run& simulation = *model.run;
  const double start_time = simulation.time();
  const bool speaks = simulation.processes().rank() == 0;
  const double end = settings.number("t-end");
  Progress progress(speaks && !settings.is_on("quiet"), simulation.time(), end);
  std::size_t told = 0;
  const auto tell = [&](double time, const std::string& message) {
    progress.clear();
    if (speaks) std::cerr << "warning (t = " << time << "): " << message << '\n';
  };
  const auto tell_library_warnings = [&] {
    for (; speaks && told < simulation.warnings().size(); ++told) {
      const ttkin::Warning warning = simulation.warnings()[told];
      tell(warning.time, warning.message);
    }
  };
  const auto tell_warnings = [&] {
    for (const std::string& message :
         model.new_warnings ? model.new_warnings() : std::vector<std::string>{}) {
      tell(simulation.time(), message);
      outcome.warnings.push_back(message);
    }
    tell_library_warnings();
  };
  const double tolerance = steady_tolerance(settings);
  // A restart takes the steps that have felt the end time again, so they must leave no sample.
  const auto is_steady = [&] {
    if (tolerance > 0)
      outcome.is_steady = !simulation.depends_on_end_time() && simulation.check_steady(tolerance, end);
    return outcome.is_steady.value_or(false);
  };
  bool has_stepped = false;
  try {
    for (tell_warnings(); !is_steady() && !simulation.has_reached(end); tell_warnings()) {
      if (simulation.processes().any(stop_requested != 0)) {
        outcome.status = "interrupted";
        break;
      }
      const auto start = std::chrono::steady_clock::now();
      const std::string widened = take_step(model, end);
      outcome.seconds_stepping +=
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      if (!widened.empty()) {
        recorder.follow_new_grids();
        progress.clear();
        if (speaks && !settings.is_on("quiet")) std::cerr << widened;
      }
      if (!std::exchange(has_stepped, true))
        tell_scales(model, settings, simulation.time() - start_time, recorder, outcome);
      recorder.after_step(outcome.seconds_stepping);
      stop_endless_run(simulation, start_time, end);
      progress.update(simulation.time());
    }
  } catch (const ttkin::Error& error) {
    tell_library_warnings();  // the error may be this process's alone
    outcome.status = "failed";
    outcome.error = error.what();
    // The step may have failed in a box that had just been widened for it.
    if (model.step_and_widen) outcome.attempt([&] { recorder.follow_new_grids(); });
  }
  if (outcome.status == "done" && simulation.steps() > 0 && !outcome.is_steady.value_or(true)) {
    outcome.warnings.push_back(ttkin::detail::text(
        "the run has reached t-end before it was steady to ", tolerance,
        "; give a later t-end or a larger tolerance, and check that nothing drives it in time"));
    tell(simulation.time(), outcome.warnings.back());
  }
  progress.clear();
  if (!has_stepped) outcome.attempt([&] { tell_scales(model, settings, 0, recorder, outcome); });
}

/// Writes all that can still be written, and keeps the first error.
void close_run(Recorder& recorder, Outcome& outcome) {
  if (outcome.status == "interrupted") {
    outcome.error =
        "stopped by a signal; go on with --restart " + as_argument(recorder.folder() / "checkpoint.nc");
  }
  if (outcome.status == "interrupted" || (outcome.status == "done" && recorder.keeps_checkpoints())) {
    outcome.attempt([&] { recorder.write_checkpoint(outcome.seconds_stepping); });
  }
  recorder.finish(outcome);
}

/// After a run that is done, and whose files stay as they are if this fails.
void estimate_error(const Model& model, const Settings& settings, Recorder& recorder, Outcome& outcome) try {
  const ttkin::Processes& processes = model.run->processes();
  const bool speaks = processes.rank() == 0 && !settings.is_on("quiet");
  const auto begun = std::chrono::steady_clock::now();
  Repeating repeating;
  if (settings.has("start-from")) {
    const StoredRun origin = open_checkpoint(settings.text("start-from"), processes);
    repeating.start_time = origin.time;
    repeating.start_from = origin.start;
  }
  std::optional<Progress> progress;  // of the repeat in hand
  repeating.before_step = [&](double time) {
    if (time == repeating.start_time || !progress) progress.emplace(speaks, time, model.run->time());
    progress->update(time);
    if (processes.any(stop_requested != 0)) throw ttkin::Error("it was stopped by a signal");
  };
  const ErrorEstimate estimate = model.estimate_errors(recorder.report(), repeating);
  if (progress) progress->clear();
  recorder.write_errors(
      estimate, std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count(), outcome);
  processes.on_first([&] {
    for (const std::string& remark : estimate.remarks) std::cerr << "note: " << remark << '\n';
    if (speaks) print(errors_in_words(estimate));
  });
} catch (const ttkin::Error& error) {
  outcome.error = std::string("the run is done, but not the estimate of its error: ") + error.what();
}

/// Returns the error of a run that began. Bad input throws.
std::string execute(const Program& program, Settings& settings, const ttkin::Processes& processes) {
  std::optional<StoredRun> stored = prepare_restart(program, settings, processes);
  std::optional<StoredRun> origin = prepare_start(program, settings, processes);
  const std::optional<StoredRun>& earlier = stored ? stored : origin;
  const double start_time = earlier ? earlier->time : 0;
  const Model model = program.build(settings, {start_time, earlier ? earlier->grid : nullptr}, processes);
  // Bad values of these must be refused before the folder is touched.
  settings.non_negative("t-end");
  steady_tolerance(settings);
  settings.is_on("overwrite");
  const bool estimates_error = settings.is_on("estimate-error");
  refuse_endless_run(model, settings, start_time);
  const bool quiet = settings.is_on("quiet");

  Run& simulation = *model.run;
  Outcome outcome;
  if (stored) {
    stored->restore(simulation);
    outcome.seconds_stepping = parse_number(stored->note("seconds_stepping")).value_or(0);
    outcome.scales = stored->note("scales");
  } else if (origin) {
    origin->start(simulation);
  } else {
    model.start();
  }
  Recorder recorder(program, settings, model, stored);
  recorder.keep_note("scales", outcome.scales);
  stored.reset();
  origin.reset();
  // examples/run asks where the files went, to plot them.
  const char* note = std::getenv("TTKIN_FOLDER_NOTE");
  processes.on_first([&] {
    if (note != nullptr) append_to_file(note, recorder.folder().string());
  });

  if (!quiet && processes.rank() == 0) std::cerr << model.choices;
  step_to_end(model, settings, recorder, outcome);
  close_run(recorder, outcome);
  for (const std::string& remark : recorder.remarks()) std::cerr << "note: " << remark << '\n';
  if (!quiet && processes.rank() == 0)
    outcome.attempt([&] { print(closing_summary(program.name, model, outcome, recorder.folder())); });
  if (estimates_error && !processes.any(outcome.status != "done"))
    estimate_error(model, settings, recorder, outcome);
  return outcome.error;
}

}  // namespace

int run(int argc, char** argv, const Program& program) {
  catch_signals();
  // Some network file systems refuse HDF5's locks. No file needs them, since none is written while it is
  // read.
  ::setenv("HDF5_USE_FILE_LOCKING", "FALSE", /*replace=*/1);
  int status = 1;
  std::string error;
  try {
    const ttkin::Processes processes = join_processes(argc, argv);
    std::ostringstream help;
    std::optional<Settings> settings = read_command_line(argc, argv, program, processes, help);
    processes.on_first([&] { print(help.str()); });
    if (settings) error = execute(program, *settings, processes);
    if (error.empty()) status = 0;
  } catch (const ttkin::InvalidInput& refusal) {
    status = 2;
    error = refusal.what();
  } catch (const std::bad_alloc&) {
    error = "out of memory; use a smaller grid or a lower rank";
  } catch (const std::exception& failure) {
    error = failure.what();
  }
  leave_processes(status, status == 0 ? "" : command_name(argc, argv, program) + ": " + error + "\n");
  // After a failed write, the exit handler of the HDF5 library can crash.
  if (status == 1) std::_Exit(status);
  return status;
}

}  // namespace driver
