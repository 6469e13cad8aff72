#include <algorithm>

#include "driver/driver.hpp"
#include "driver/reading/text/enum_words.hpp"
#include "driver/reading/text/limits.hpp"

namespace driver {
namespace {

template <class Enum>
Enum named(const Settings& settings, const std::string& flag, const std::vector<Enum>& values) {
  return values[settings.choice(flag, words_for(values))];
}

template <class Table>
const auto& entry_named(const Settings& settings, const std::string& flag, const Table& table) {
  std::vector<std::string> names(table.size());
  std::transform(table.begin(), table.end(), names.begin(), [](const auto& entry) { return entry.name; });
  return table[settings.choice(flag, names)];
}

}  // namespace

ttkin::Ranks ranks(const Settings& settings) {
  const std::vector<double> given = parse_list(settings.text("rank")).value_or(std::vector<double>{});
  const auto is_rank = [](double r) { return r >= 1 && r <= max_whole_number && r == std::floor(r); };
  if (given.empty() || given.size() > 2 || !std::all_of(given.begin(), given.end(), is_rank)) {
    settings.refuse("rank", "give R or R1,R2 (in a case file [R1, R2]), whole numbers from 1 to " +
                                std::to_string(max_whole_number));
  }
  return {static_cast<ttkin::Index>(given.front()), static_cast<ttkin::Index>(given.back())};
}

ttkin::Scheme scheme(const Settings& settings) {
  return entry_named(settings, "scheme", ttkin::detail::kSchemes).scheme;
}

ttkin::Transport transport(const Settings& settings) {
  return entry_named(settings, "transport", ttkin::detail::kTransports).transport;
}

std::vector<Flag> with_space_flags(Defaults defaults, std::vector<Flag> own) {
  const bool paper = defaults == Defaults::paper;
  const std::vector<Flag> shared{{"dt"},
                                 {"cfl"},
                                 {"rank-tol"},
                                 {"scheme", paper ? "imex" : "split2"},
                                 {"conservative", "false"},
                                 {"flux", paper ? "central" : "chang-cooper"},
                                 {"transport", paper ? "upwind2" : "limited"},
                                 {"field", "none"}};
  for (const Flag& flag : shared) {
    if (std::none_of(own.begin(), own.end(), [&](const Flag& f) { return f.name == flag.name; }))
      own.push_back(flag);
  }
  return own;
}

std::vector<Flag> with_output_flags(std::vector<Flag> own, int history_every) {
  own.insert(own.end(), {{"output"},
                         {"overwrite"},
                         {"history-every", std::to_string(history_every)},
                         {"snapshot-every"},
                         {"checkpoint-every"},
                         {"restart"},
                         {"start-from"},
                         {"threads"},
                         {"quiet"}});
  return own;
}

ttkin::VelocityGrid velocity_grid(const Settings& settings) {
  return ttkin::VelocityGrid::cube(settings.positive("vmax"), settings.count("nv"));
}

ttkin::SimulationOptions stepping_options(Settings& settings) {
  using namespace ttkin;
  SimulationOptions options;
  options.scheme = scheme(settings);
  options.conservative = settings.is_on("conservative");
  if (settings.takes("flux"))
    options.flux = named<Flux>(settings, "flux", {Flux::central, Flux::chang_cooper});
  if (settings.takes("transport")) {
    options.transport = transport(settings);
    // Either of --dt and --cfl sets the other's default aside. Given both, dt is a cap.
    if (settings.is_given("cfl")) settings.suggest("dt", "");
    if (!settings.has("dt")) settings.suggest("cfl", default_courant_number(options));
  }
  if (settings.has("dt")) options.dt = settings.positive("dt");
  if (settings.has("cfl")) options.cfl = settings.positive("cfl");
  if (settings.has("threads")) options.threads = static_cast<int>(settings.count("threads", 0));
  return options;
}

ttkin::SimulationOptions simulation_options(Settings& settings) {
  using ttkin::Field;
  ttkin::SimulationOptions options = stepping_options(settings);
  if (settings.has("rank-tol")) options.rank_tolerance = settings.non_negative("rank-tol");
  if (options.rank_tolerance > 0)
    settings.suggest("rank", std::to_string(std::min(24L, settings.count("nv"))));
  options.rank = ranks(settings);
  options.eta = settings.non_negative("eta");
  if (settings.takes("field"))
    options.field = named<Field>(settings, "field", {Field::none, Field::ampere, Field::poisson});
  return options;
}

}  // namespace driver
