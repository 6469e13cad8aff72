#pragma once

#include <ttkin/io/netcdf_file.hpp>
#include <ttkin/solver/problem.hpp>
#include <ttkin/version.hpp>

#include <iomanip>

namespace ttkin::detail {

template <class... Values>
std::vector<double> numbers(Values... values) {
  return {static_cast<double>(values)...};
}

/// A checkpoint has each warning's message under this and its kind, and its time under that and "_time".
inline constexpr const char* kWarningPrefix = "warning_";

inline void require_name(const std::string& name) {
  const std::size_t other =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
  require(!name.empty() && name.size() <= 200 && name[0] != '_' && other == std::string::npos,
          "an attribute or note is named \"", name,
          "\"; give 1 to 200 letters, digits and underscores, with no underscore first");
}

/// What a stored f cannot be understood without.
template <class T>
io::Attributes grid_attributes(const Problem& problem) {
  io::Attributes all{{"scalar", std::is_same_v<T, float> ? "float" : "double"},
                     {"space_dimensions", numbers(problem.space.dimensions())},
                     {"field", to_string(problem.field)}};
  for (int d = 0; d < problem.space.dimensions(); ++d) {
    const SpaceAxis& x = problem.space.axis(d);
    all[text("xyz"[d], "_cells")] = numbers(x.cells);
    all[text("xyz"[d], "_bounds")] = numbers(x.min, x.max);
  }
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& v = problem.species[0].velocity.axis(d);
    all[text("v", d + 1, "_points")] = numbers(v.size);
    all[text("v", d + 1, "_bounds")] = numbers(v.min, v.max);
  }
  return all;
}

/// The grids and every option that is not a function, and then those of the caller's that have other names.
template <class T>
io::Attributes run_attributes(const Problem& problem, const SimulationOptions& o,
                              const io::Attributes& extra) {
  io::Attributes all = grid_attributes<T>(problem);
  all.insert({{"ttkin_version", kVersion},
              {"rank", numbers(o.rank.r1, o.rank.r2)},
              {"rank_tolerance", numbers(o.rank_tolerance)},
              {"eta", numbers(o.eta)},
              {"dt", numbers(o.dt)},
              {"cfl", numbers(o.cfl)},
              {"scheme", to_string(o.scheme)},
              {"transport", to_string(o.transport)},
              {"flux", to_string(o.flux)},
              {"conservative", o.conservative ? "true" : "false"}});
  for (int d = 0; d < problem.space.dimensions(); ++d) {
    const SpaceAxis& x = problem.space.axis(d);
    all[text("xyz"[d], "_boundaries")] = text(to_string(x.lower.kind()), ",", to_string(x.upper.kind()));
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

/// Throws InvalidInput unless the file has the problem's grids, scalar and kind of field.
template <class T>
void require_same_grids(const NetcdfFile& file, const std::string& file_name, const Problem& problem) {
  const auto compare = [&](const std::string& name, const io::Attribute& value) {
    const io::Attribute stored = file.attribute(name);
    require(stored == value, file_name, " has ", name, " = ", to_text(stored), ", but this run has ",
            to_text(value), "; restart with the stored value");
  };
  compare("space_dimensions", numbers(problem.space.dimensions()));
  for (const auto& [name, value] : grid_attributes<T>(problem)) compare(name, value);
}

}  // namespace ttkin::detail
