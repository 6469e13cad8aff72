#pragma once

#include <ttkin/fields/field_solver.hpp>
#include <ttkin/io/stored_cells.hpp>
#include <ttkin/solver/warning.hpp>
#include <ttkin/solver/watch/records.hpp>

// A checkpoint's warnings, and the records from which later ones follow.

namespace ttkin::detail {

inline constexpr std::pair<const char*, LightEntry> kLightVariables[]{{"light_entered", kEntered},
                                                                      {"light_left", kLeft}};

/// Of the warning that has `earlier` others of its kind before it.
inline std::string warning_attribute(Warning::Kind kind, std::ptrdiff_t earlier) {
  return kWarningPrefix + to_string(kind) + (earlier > 0 ? text("_", earlier + 1) : "");
}

inline void write_warnings(NetcdfFile& file, const std::vector<Warning>& warnings) {
  for (auto warning = warnings.begin(); warning != warnings.end(); ++warning) {
    const auto is_alike = [&](const Warning& other) { return other.kind == warning->kind; };
    const std::string name =
        warning_attribute(warning->kind, std::count_if(warnings.begin(), warning, is_alike));
    file.set_attributes({{name, warning->message},
                         {name + "_time", numbers(warning->time)},
                         {name + "_place", numbers(warning - warnings.begin())},
                         {name + "_species", warning->species},
                         {name + "_cause", warning->cause}});
  }
}

/// Those up to a time, in the order in which they came.
inline std::vector<Warning> read_warnings(const NetcdfFile& file, const std::string& file_name,
                                          double up_to) {
  const auto words = [&](const std::string& name) {
    return file.has_attribute(name) ? to_text(file.attribute(name)) : "";
  };
  const auto number = [&](const std::string& name) {
    const io::Attribute stored = file.attribute(name);
    const auto* list = std::get_if<std::vector<double>>(&stored);
    require(list != nullptr && list->size() == 1 && std::isfinite(list->front()), file_name,
            " has an impossible ", name, kUndamaged);
    return list->front();
  };
  std::multimap<double, Warning> in_order;
  for (const auto& [kind, kind_name] : kWarningKinds) {
    for (std::ptrdiff_t earlier = 0; file.has_attribute(warning_attribute(kind, earlier)); ++earlier) {
      const std::string name = warning_attribute(kind, earlier);
      const Warning warning{kind, number(name + "_time"), words(name), words(name + "_species"),
                            words(name + "_cause")};
      if (warning.time <= up_to)
        in_order.emplace(file.has_attribute(name + "_place") ? number(name + "_place") : warning.time,
                         warning);
    }
  }
  std::vector<Warning> warnings;
  warnings.reserve(in_order.size());
  for (const auto& [place, warning] : in_order) warnings.push_back(warning);
  return warnings;
}

/// What a file lacks stays zero.
template <std::size_t Size>
void read_records(const NetcdfFile& file, const std::string& file_name, const std::string& variable,
                  std::array<double, Size>& records) {
  if (!file.has_variable(variable)) return;
  file.read(variable, 0, std::min(Size, length_of(file, file_name, variable)), 1, records.data());
  for (const double value : records)
    require(std::isfinite(value), file_name, " has impossible ", variable, kUndamaged);
}

/// Of the state whose variables have this prefix.
inline void read_records(const NetcdfFile& file, const std::string& file_name, int format,
                         const std::string& prefix, const Problem& problem, Records& records) {
  read_records(file, file_name, prefix + "records", records.of_run);
  for (std::size_t s = 0; s < problem.species.size(); ++s)
    read_records(file, file_name, prefix + "watched" + suffix_of(problem.species[s], format),
                 records.of_species[s]);
  for (std::size_t b = 0; b < problem.prescribed().size(); ++b) {
    std::array<double, 5> taken{};
    read_records(file, file_name, prefix + "taken_up_" + problem.prescribed()[b].name, taken);
    records.taken_up[b] = read_moments(taken.data());
  }
}

}  // namespace ttkin::detail
