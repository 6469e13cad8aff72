#include "driver/reading/flags/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <map>

#include <ttkin/parallel/processes.hpp>

#include "driver/reading/profile/profile_table.hpp"
#include "driver/reading/text/text_file.hpp"
#include "driver/running/build_facts.hpp"

namespace driver {
namespace {

namespace fs = std::filesystem;

struct Help {
  const char* value;  // empty for a switch
  const char* text;
};

Help help_for(const Flag& flag) {
  static const std::map<std::string, Help> shared{
      {"nx", {"N", "Cells per spatial axis"}},
      {"nv", {"N", "Points per velocity axis"}},
      {"vmax", {"V", "The velocity box is [-V,V]^3"}},
      {"rank", {"R|R1,R2", "Fixed rank; with --rank-tol its cap, by default 24"}},
      {"rank-tol", {"X", "Let each cell's ranks follow this relative error of a step"}},
      {"eta", {"X", "Collision strength"}},
      {"dt", {"X", "Time step; with --cfl its cap"}},
      {"cfl", {"X", "Choose each step to have this Courant number"}},
      {"t-end", {"X", "End time; the last step is shortened to meet it"}},
      {"steady", {"X", "End once the moments are this close to their steady values; 0 for never"}},
      {"step-ends", {"T1,T2,...", "Times that steps must end on"}},
      {"scheme", {"NAME", "imex, split, split2, ars2, ars3 or rk4"}},
      {"conservative", {"", "Restore the moments after each imex step"}},
      {"flux", {"NAME", "Of the collisions: central or chang-cooper"}},
      {"transport", {"NAME", "upwind2, limited, upwind3, upwind5, weno5 or hybrid"}},
      {"coulomb-method", {"NAME", "automatic, or grid to follow faint, fast tails"}},
      {"coulomb-interval", {"X", "Collision times for which weak collisions are saved up; by default 0.2"}},
      {"field", {"NAME", "none, ampere (1D) or poisson"}},
      {"amplitude", {"A", "Of the density's perturbation"}},
      {"kappa", {"K", "Wave number of the perturbation"}},
      {"estimate-error", {"", "Repeat the run with each approximation changed, and write errors.csv"}},
      {"output", {"DIR", "Folder for the results; by default a new one under results/"}},
      {"overwrite", {"", "Replace the results that the folder has"}},
      {"history-every", {"STEPS", "Steps between rows of history.csv"}},
      {"snapshot-every", {"TIME", "Time between snapshots in snapshots.nc; 0 for none"}},
      {"checkpoint-every", {"STEPS", "Write checkpoint.nc this often, and at the end; 0 for none"}},
      {"restart", {"FILE", "Go on from a checkpoint, with its parameters"}},
      {"start-from",
       {"FILE", "Begin a new run from a checkpoint's state; other flags may differ from its own"}},
      {"threads", {"N", "Threads of each process; by default all cores"}},
      {"quiet", {"", "Print only warnings and errors"}}};
  return flag.help.empty() ? shared.at(flag.name) : Help{"VALUE", flag.help.c_str()};
}

bool is_about_this_start(const std::string& name) {
  return name == "output" || name == "overwrite" || name == "restart" || name == "threads" || name == "quiet";
}

bool may_change_on_restart(const std::string& name) {
  return is_about_this_start(name) || name == "t-end" || name == "steady" || name == "history-every" ||
         name == "snapshot-every" || name == "checkpoint-every" || name == "estimate-error";
}

void require_driver(const std::string& named, const std::string& driver, const Place& place) {
  if (named == driver) return;
  place.refuse("it is for the driver ", excerpt(named), ", not ", driver,
               "; run that one, or give a file for ", driver);
}

/// Refuses another driver's file and unknown keys, and returns the entries that are flags.
std::vector<CaseEntry> flags_of(const Program& program, const CaseText& text, const Settings& settings) {
  const std::string& driver = program.name;
  // A written case names its driver first, and another driver may not be able to parse the rest.
  constexpr std::string_view key = "driver = \"";
  const std::size_t end = text.bytes.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", key.size());
  if (starts_with(text.bytes, key) && end != npos && end > key.size() && text.bytes[end] == '"')
    require_driver(text.bytes.substr(key.size(), end - key.size()), driver, {text.file, 1});
  std::vector<CaseEntry> flags;
  for (const CaseEntry& entry : program.flags_in(text)) {
    const Place place{text.file, entry.line};
    if (entry.key == "driver") {
      require_driver(entry.value, driver, place);
    } else if (settings.takes(entry.key)) {
      flags.push_back(entry);
    } else {
      place.refuse("unknown key ", excerpt(entry.key), "; the keys are the flags that ", driver,
                   " --help lists, but for config, help and version");
    }
  }
  return flags;
}

std::string read_for_all(const fs::path& path, std::size_t max_bytes, const ttkin::Processes& processes) {
  std::string bytes;
  processes.on_first([&] { bytes = read_bytes(path, max_bytes); });
  ttkin::detail::communicator(processes).broadcast(bytes, 0);
  return bytes;
}

void apply_case_file(const CaseText& text, const Program& program, Settings& settings) {
  const fs::path path = text.file;
  settings.keep_case(text);
  for (CaseEntry entry : flags_of(program, text, settings)) {
    // Input files lie beside the case file, wherever the run starts.
    if (entry.key == "profile" || entry.key == "restart" || entry.key == "start-from")
      entry.value = (path.parent_path() / entry.value).string();
    settings.give(entry.key, entry.value,
                  ttkin::detail::text(path.string(), ", line ", entry.line, ": ", entry.key));
  }
}

/// An unset variable in a script leaves a flag without its value, and CLI11 would take the next word for it.
void require_values(int argc, char** argv, const CLI::App& app) {
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i], name = word.substr(0, word.find('='));
    const CLI::Option* option = starts_with(word, "--") ? app.get_option_no_throw(name) : nullptr;
    if (option == nullptr || option->get_items_expected_max() == 0) continue;
    ttkin::detail::require(word != name + "=", name, " has no value after its =; give one, or leave it out");
    const std::string next = word == name && i + 1 < argc ? argv[i + 1] : "";
    ttkin::detail::require(!starts_with(next, "--") && next != "-h", name, " has no value, since ",
                           excerpt(next), " is a flag; give one, or write ", name,
                           "=VALUE for one that begins with dashes");
  }
}

bool mean_the_same(const std::string& name, const std::string& a, const std::string& b) {
  const auto x = parse_list(a);
  const auto y = parse_list(b);
  if (!x || !y) return lower_case(a) == lower_case(b);
  return name == "rank" ? x->front() == y->front() && x->back() == y->back() : *x == *y;
}

}  // namespace

std::string command_name(int argc, char** argv, const Program& program) {
  return argc > 0 && fs::path(argv[0]).filename() == "ttkin" ? "ttkin" : program.name;
}

std::optional<Settings> read_command_line(int argc, char** argv, const Program& program,
                                          const ttkin::Processes& processes, std::ostream& out) {
  CLI::App app(program.description, command_name(argc, argv, program));
  app.option_defaults()->take_last();
  app.set_version_flag("--version", build_facts());
  std::map<std::string, std::string> typed;
  for (const Flag& flag : program.flags) {
    const Help help = help_for(flag);
    if (*help.value == '\0') {
      app.add_flag("--" + flag.name + "{true}", typed[flag.name], help.text);
    } else {
      app.add_option("--" + flag.name, typed[flag.name], help.text)
          ->type_name(help.value)
          ->default_str(flag.fallback);
    }
  }
  std::string config;
  if (program.takes_bare_case) {
    app.add_option("CASE,--config", config, "The case file, whose flags the command line overrides")
        ->type_name("FILE")
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  } else {
    app.add_option("--config", config, "A TOML file of these flags, which the command line overrides")
        ->type_name("FILE");
  }
  require_values(argc, argv, app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) throw ttkin::InvalidInput(std::string(error.what()) + "; see --help");
    app.exit(error, out);
    return std::nullopt;
  }
  Settings settings(program.flags);
  if (app.count("--config") > 0)
    apply_case_file({config, read_for_all(config, max_case_file_bytes, processes)}, program, settings);
  for (const auto& [name, value] : typed) {
    if (app.count("--" + name) > 0) settings.give(name, value, "--" + name);
  }
  // The run's case.toml names it, and lies elsewhere.
  if (settings.has("start-from"))
    settings.give("start-from", fs::absolute(settings.text("start-from")).lexically_normal().string(),
                  "--start-from");
  // A restart has the checkpoint's copy.
  if (settings.has("profile") && !settings.has("restart"))
    settings.attach("profile", read_for_all(settings.text("profile"), max_profile_bytes, processes));
  return settings;
}

std::string as_argument(const fs::path& path) {
  // With a dash first, it could pass for a flag.
  std::string word = (starts_with(path.string(), "-") ? "./" : "") + path.string();
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:@";
  if (word.find_first_not_of(plain) == npos) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string format_case(const std::string& driver, const Settings& settings) {
  std::vector<CaseEntry> entries{{"driver", driver, 0}};
  for (CaseEntry entry : settings.entries()) {
    if (settings.attachments().count(entry.key) != 0) entry.value = entry.key + ".csv";  // its copy
    if (!is_about_this_start(entry.key) && !settings.is_derived(entry.key)) entries.push_back(entry);
  }
  return format_case_file(entries);
}

bool is_same_case(const Program& program, const fs::path& path, const std::string& stored_case) try {
  const auto lasting = [](const std::vector<CaseEntry>& entries) {
    std::map<std::string, std::string> values;
    for (const CaseEntry& entry : entries) {
      if (!may_change_on_restart(entry.key)) values[entry.key] = entry.value;
    }
    return values;
  };
  const CaseText found{path.string(), read_bytes(path, max_case_file_bytes)},
      stored{"the stored case", stored_case};
  return lasting(program.flags_in(found)) == lasting(program.flags_in(stored)) &&
         !program.difference(found, stored);
} catch (const ttkin::InvalidInput&) {
  return false;
}

void inherit_stored_case(const Program& program, const std::string& stored_case, Settings& settings) {
  if (settings.case_text() || !starts_with(stored_case, "driver = \"" + program.name + "\"")) return;
  const CaseText text{"the case in " + settings.text("start-from"), stored_case};
  settings.keep_case(text);
  const std::vector<CaseEntry> stored = flags_of(program, text, settings);
  const auto is_changed = [&](const std::string& name) {
    const auto found =
        std::find_if(stored.begin(), stored.end(), [&](const CaseEntry& e) { return e.key == name; });
    return settings.is_given(name) &&
           (found == stored.end() || !mean_the_same(name, settings.text(name), found->value));
  };
  // A step suits only the grids and the scheme that it was chosen for, and a rank is a cap only beside a
  // tolerance.
  const std::array decide_step{"nx", "nv", "vmax", "scheme", "transport"};
  const bool has_new_step = settings.is_given("dt") || settings.is_given("cfl") ||
                            std::any_of(decide_step.begin(), decide_step.end(), is_changed);
  const bool has_new_rank = settings.is_given("rank") || settings.is_given("rank-tol");
  for (const CaseEntry& entry : stored) {
    const bool is_outdated = (has_new_step && (entry.key == "dt" || entry.key == "cfl")) ||
                             (has_new_rank && (entry.key == "rank" || entry.key == "rank-tol"));
    if (!is_outdated && !settings.is_given(entry.key))
      settings.give(entry.key, entry.value, text.file + ": " + entry.key);
  }
}

void adopt_stored_case(const Program& program, const std::string& stored_case, Settings& settings) {
  const std::string file = "the case in " + settings.text("restart");
  if (stored_case.empty())
    settings.refuse("restart", "no driver wrote it; restore it in the program that did");
  const CaseText text{file, stored_case};
  std::map<std::string, std::string> stored;
  for (const CaseEntry& entry : flags_of(program, text, settings)) {
    stored[entry.key] = entry.value;
  }
  if (const std::optional<CaseText>& given = settings.case_text()) {
    const std::optional<std::string> key = program.difference(*given, text);
    ttkin::detail::require(!key, given->file, " contradicts the checkpoint in ", key.value_or(""),
                           "; leave the case file out, or give --start-from in place of --restart");
  } else {
    settings.keep_case(text);
  }
  for (const CaseEntry& entry : settings.entries()) {
    if (!settings.is_given(entry.key) || may_change_on_restart(entry.key)) continue;
    const std::string value = stored.count(entry.key) != 0 ? stored[entry.key] : "none";
    if (entry.key == "start-from" && entry.value != value)
      settings.refuse(
          entry.key,
          "a restart goes on from its own checkpoint; give only one of --restart and --start-from");
    // An input file may have another name: it is its content that counts.
    if (is_text_flag(entry.key) ? stored.count(entry.key) != 0 : mean_the_same(entry.key, entry.value, value))
      continue;
    settings.refuse(entry.key, "that contradicts the checkpoint, which has " + value +
                                   "; leave it out, or give --start-from in place of --restart");
  }
  for (const auto& [name, value] : stored) {
    if (!settings.is_given(name)) settings.give(name, value, file + ": " + name);
  }
}

}  // namespace driver
