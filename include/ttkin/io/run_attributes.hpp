#pragma once

#include <ttkin/io/netcdf_file.hpp>
#include <ttkin/solver/cell.hpp>
#include <ttkin/version.hpp>

namespace ttkin::detail {

template <class... Values>
std::vector<double> numbers(Values... values) {
  return {static_cast<double>(values)...};
}

/// What a stored f cannot be understood without.
template <class T>
io::Attributes grid_attributes(const Problem& problem) {
  io::Attributes all{{"scalar", std::is_same_v<T, float> ? "float" : "double"},
                     {"space_dimensions", numbers(problem.space.dimensions())},
                     {"field", name(problem.options.field)}};
  for (int d = 0; d < problem.space.dimensions(); ++d) {
    const SpaceAxis& x = problem.space.axis(d);
    all[text("xyz"[d], "_cells")] = numbers(x.cells);
    all[text("xyz"[d], "_bounds")] = numbers(x.min, x.max);
  }
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& v = problem.velocity.axis(d);
    all[text("v", d + 1, "_points")] = numbers(v.size);
    all[text("v", d + 1, "_bounds")] = numbers(v.min, v.max);
  }
  return all;
}

/// The grids and every option that is not a function, and then those of the caller's that have other names.
template <class T>
io::Attributes run_attributes(const Problem& problem, const io::Attributes& extra) {
  const SimulationOptions& o = problem.options;
  io::Attributes all = grid_attributes<T>(problem);
  all.insert({{"ttkin_version", kVersion},
              {"rank", numbers(o.rank.r1, o.rank.r2)},
              {"rank_tolerance", numbers(o.rank_tolerance)},
              {"eta", numbers(o.eta)},
              {"dt", numbers(o.dt)},
              {"cfl", numbers(o.cfl)},
              {"scheme", name(o.scheme)},
              {"transport", name(o.transport)},
              {"flux", name(o.flux)},
              {"conservative", restores_moments(o) ? "true" : "false"}});
  constexpr std::array<const char*, 5> kinds{"periodic", "outflow", "inflow", "specular", "diffuse"};
  for (int d = 0; d < problem.space.dimensions(); ++d) {
    const SpaceAxis& x = problem.space.axis(d);
    all[text("xyz"[d], "_boundaries")] =
        text(kinds.at(static_cast<int>(x.lower.kind)), ",", kinds.at(static_cast<int>(x.upper.kind)));
  }
  all.insert(extra.begin(), extra.end());
  return all;
}

inline std::string to_text(const io::Attribute& value) {
  if (const auto* words = std::get_if<std::string>(&value)) return *words;
  std::string list;
  for (const double number : std::get<std::vector<double>>(value))
    list += text(list.empty() ? "" : ",", number);
  return list;
}

}  // namespace ttkin::detail
