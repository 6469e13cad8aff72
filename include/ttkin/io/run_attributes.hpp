#pragma once

#include <ttkin/io/netcdf_file.hpp>
#include <ttkin/solver/setup/problem.hpp>
#include <ttkin/version.hpp>

#include <iomanip>

namespace ttkin::detail {

template <class... Values>
std::vector<double> numbers(Values... values) {
  return {static_cast<double>(values)...};
}

/// Files of one unnamed species are of format 1, and those of named species of format 2.
inline int format_of(const Problem& problem) { return problem.description.names_species ? 2 : 1; }

/// What follows the names of a species' variables and attributes in a file of this format.
inline std::string suffix_of(const SpeciesSetup& kind, int format) {
  return format == 1 ? "" : "_" + kind.name;
}

/// The attributes of a checkpoint's warnings begin with this.
inline constexpr const char* kWarningPrefix = "warning_";

inline void require_name(const std::string& name) {
  const std::size_t other =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
  require(!name.empty() && name.size() <= 200 && name[0] != '_' && other == std::string::npos,
          "an attribute or note is named \"", name,
          "\"; give 1 to 200 letters, digits and underscores, with no underscore first");
}

inline std::string species_names(const Problem& problem) {
  std::string names;
  for (const SpeciesSetup& kind : problem.species) names += (names.empty() ? "" : ",") + kind.name;
  return names;
}

/// What a stored f cannot be understood without.
template <class T>
io::Attributes grid_attributes(const Problem& problem, int format) {
  io::Attributes all{{"scalar", std::is_same_v<T, float> ? "float" : "double"},
                     {"space_dimensions", numbers(problem.space.dimensions())},
                     {"field", problem.field.name}};
  for (int d = 0; d < problem.space.dimensions(); ++d) {
    const SpaceAxis& x = problem.space.axis(d);
    all[text("xyz"[d], "_cells")] = numbers(x.cells);
    all[text("xyz"[d], "_bounds")] = numbers(x.min, x.max);
  }
  for (const SpeciesSetup& kind : problem.species) {
    const std::string suffix = suffix_of(kind, format);
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& v = kind.velocity.axis(d);
      all[text("v", d + 1, "_points", suffix)] = numbers(v.size);
      all[text("v", d + 1, "_bounds", suffix)] = numbers(v.min, v.max);
    }
    if (format > 1)
      all.insert({{"mass" + suffix, numbers(kind.mass)}, {"charge" + suffix, numbers(kind.charge)}});
  }
  if (format > 1)
    all.insert({{"species", species_names(problem)}, {"epsilon0", numbers(problem.field.epsilon0)}});
  if (problem.field.traits[FieldTraits::has_magnetic])
    all["light_speed"] = numbers(problem.field.light_speed);
  return all;
}

/// Of a species' ranks. The names rank_tol and rank_tolerance are the drivers' and format 1's.
inline std::string rank_attribute(const std::string& suffix) {
  return (suffix == "_tol" || suffix == "_tolerance" ? "species_rank" : "rank") + suffix;
}

/// The grids and every option that is not a function, and then those of the caller's that have other names.
template <class T>
io::Attributes run_attributes(const Problem& problem, const io::Attributes& extra) {
  io::Attributes all = grid_attributes<T>(problem, format_of(problem));
  const Description& options = problem.description;
  all.insert({{"dt", numbers(problem.method.dt)},
              {"cfl", numbers(problem.method.cfl)},
              {"scheme", to_string(options.scheme)},
              {"transport", to_string(problem.method.transport)},
              {"flux", to_string(problem.method.flux)},
              {"conservative", options.conservative ? "true" : "false"}});
  if (format_of(problem) == 1) {
    all["eta"] = numbers(options.eta);
  } else {
    all["collisions"] = options.collisions;
  }
  for (const PrescribedSpecies& kind : problem.prescribed())
    all["model_" + kind.name] = kind.is_boltzmann ? "boltzmann" : "fixed";
  all["ttkin_version"] = kVersion;
  for (const SpeciesSetup& kind : problem.species) {
    const std::string suffix = suffix_of(kind, format_of(problem));
    all[rank_attribute(suffix)] = numbers(kind.rank.r1, kind.rank.r2);
    all[(format_of(problem) == 1 ? "rank_tolerance" : "tolerance") + suffix] = numbers(kind.rank_tolerance);
    for (int d = 0; d < problem.space.dimensions(); ++d) {
      all[text("xyz"[d], "_boundaries", suffix)] =
          text(to_string(kind.sides[d][0].kind()), ",", to_string(kind.sides[d][1].kind()));
    }
  }
  for (const auto& [name, value] : extra) {
    require_name(name);
    require(name != "format_version" && name != "title" && name.rfind(kWarningPrefix, 0) != 0,
            "the attribute ", name, " is the file's own; give another name");
    all.emplace(name, value);
  }
  return all;
}

inline std::string to_text(const io::Attribute& value) {
  if (const auto* words = std::get_if<std::string>(&value)) return *words;
  std::string list;
  for (const double number : std::get<std::vector<double>>(value))
    list += text(list.empty() ? "" : ",", std::setprecision(17), number);
  return list;
}

/// 0 if it is no number.
inline double stored_format(const NetcdfFile& file) {
  const io::Attribute stored = file.attribute("format_version");
  const auto* list = std::get_if<std::vector<double>>(&stored);
  return list != nullptr && list->size() == 1 ? list->front() : 0;
}

/// Throws InvalidInput unless a file of this format has the problem's grids, species, scalar and kind of
/// field.
template <class T>
void require_same_grids(const NetcdfFile& file, const std::string& file_name, int format,
                        const Problem& problem) {
  const SpeciesSetup& first = problem.species[0];
  const bool is_electrons = first.mass == 1 && (!problem.field.traits[FieldTraits::acts] ||
                                                (first.charge == -1 && problem.field.epsilon0 == 1));
  require(
      format > 1 || (problem.species.size() == 1 && is_electrons), file_name,
      " has one species, of mass 1 and, in a field, of charge -1 with epsilon0 = 1; give this run the same");
  require(format == 1 || format_of(problem) > 1, file_name, " has named species; open it with a Plasma");
  const auto compare = [&](const std::string& name, const io::Attribute& value) {
    const io::Attribute stored = file.attribute(name);
    require(stored == value, file_name, " has ", name, " = ", to_text(stored), ", but this run has ",
            to_text(value),
            "; restart with the stored value, or begin a new run from it with Checkpoint::start()");
  };
  compare("space_dimensions", numbers(problem.space.dimensions()));
  compare("field", problem.field.name);
  if (format > 1) compare("species", species_names(problem));
  for (const auto& [name, value] : grid_attributes<T>(problem, format)) compare(name, value);
}

}  // namespace ttkin::detail
