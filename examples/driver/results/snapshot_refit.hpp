#pragma once

#include <ttkin/io/snapshots.hpp>

// A file of snapshots has one v₁ axis for each species. When a run changes that axis, the earlier snapshots
// move to the new one.

namespace driver::snapshots {

using File = ttkin::detail::NetcdfFile;

/// The mean of a marginal over each new interval. Intervals that coincide keep their value to the bit.
inline void rebin(const double* values, const ttkin::VelocityAxis& from, const ttkin::VelocityAxis& to,
                  double* out) {
  const auto place_of_face = [&](ttkin::Index k) {
    const double place = (to.min + static_cast<double>(k) * to.spacing() - from.min) / from.spacing();
    return std::abs(place - std::round(place)) < 1e-8 ? std::round(place) : place;
  };
  for (ttkin::Index k = 0; k < to.size; ++k) {
    const double low = place_of_face(k), high = place_of_face(k + 1);
    out[k] = 0;
    for (auto i = static_cast<ttkin::Index>(std::max(low, 0.0));
         i < from.size && static_cast<double>(i) < high; ++i) {
      const auto face = static_cast<double>(i);
      out[k] += values[i] * ((std::min(high, face + 1) - std::max(low, face)) / (high - low));
    }
  }
}

/// Those that have a value for each time.
inline std::vector<std::string> record_variables(const std::filesystem::path& path) {
  int file = 0, count = 0, time = 0;
  ttkin::detail::require(nc_open(ttkin::detail::NetcdfPath(path).c_str(), NC_NOWRITE, &file) == NC_NOERR,
                         path.string(), " cannot be read");
  nc_inq_nvars(file, &count);
  nc_inq_unlimdim(file, &time);
  std::vector<std::string> names;
  for (int variable = 0; variable < count; ++variable) {
    std::array<char, NC_MAX_NAME + 1> name{};
    std::array<int, NC_MAX_VAR_DIMS> dimensions{-1};
    nc_inq_var(file, variable, name.data(), nullptr, nullptr, dimensions.data(), nullptr);
    if (dimensions[0] == time) names.emplace_back(name.data());
  }
  nc_close(file);
  return names;
}

/// The axis that a checkpoint or a file of snapshots states, by attribute(name). `suffix` names the species.
template <class Source>
ttkin::VelocityAxis stored_axis(const Source& source, int d, const std::string& suffix) {
  const auto list = [&](const char* key, std::size_t size) {
    const std::string name = ttkin::detail::text("v", d + 1, key, suffix);
    const ttkin::io::Attribute value = source.attribute(name);
    const auto* numbers = std::get_if<std::vector<double>>(&value);
    ttkin::detail::require(
        numbers != nullptr && numbers->size() == size && (size == 2 || std::abs(numbers->front()) < 0x1p31),
        "the stored ", name, " is impossible");
    return *numbers;
  };
  const std::vector<double> bounds = list("_bounds", 2);
  const ttkin::VelocityAxis axis{bounds[0], bounds[1], static_cast<ttkin::Index>(list("_points", 1)[0])};
  ttkin::detail::require_sound(axis);
  return axis;
}

inline void copy_variable(const File& old, const std::string& name, const ttkin::detail::Problem& problem,
                          File& file) {
  const auto is_its_marginal = [&](const auto& kind) { return name == "marginal_" + kind.name; };
  const auto kind = std::find_if(problem.species.begin(), problem.species.end(), is_its_marginal);
  File::Extents shape = old.shape(name);
  shape.resize(4, 1);
  const std::size_t rows = shape[1], width = shape[2] * shape[3];
  std::vector<double> values(rows * width), moved;
  for (std::size_t record = 0; record < shape[0]; ++record) {
    if (kind == problem.species.end()) {
      old.read(name, 0, rows, width, values.data(), record);
      file.write(name, 0, rows, width, values.data(), record);
      continue;
    }
    const ttkin::VelocityAxis from = stored_axis(old, 0, "_" + kind->name), &to = kind->velocity.axis(0);
    ttkin::detail::require(static_cast<std::size_t>(from.size) == width, name, " does not fit its grid");
    old.read(name, 0, rows, width, values.data(), record);
    moved.resize(rows * to.size);
    for (std::size_t row = 0; row < rows; ++row) rebin(&values[row * width], from, to, &moved[row * to.size]);
    file.write(name, 0, rows, to.size, moved.data(), record);
  }
}

/// Replaces the file, in one step, by one with the velocity grids of this problem. A file that cannot be read
/// is left to the SnapshotWriter, which refuses it.
inline void refit(const std::filesystem::path& path, const ttkin::detail::Problem& problem,
                  const ttkin::io::Attributes& attributes) try {
  const File old(path, File::Mode::read);
  bool fits = true;
  for (const auto& [name, value] : ttkin::detail::grid_attributes<double>(problem, 2)) {
    if (old.attribute(name) == value) continue;
    if (name[0] != 'v') return;  // it is another run's
    fits = false;
  }
  if (fits) return;
  const ttkin::detail::Replacement replacement(path);
  replacement.discard();
  File file(replacement.draft(), File::Mode::create_netcdf4);
  file.set_attribute("format_version", 2);
  file.set_attributes({{"title", old.attribute("title")}});
  file.set_attributes(ttkin::detail::run_attributes<double>(problem, attributes));
  ttkin::detail::SnapshotLayout(problem).define(file);
  for (const std::string& name : record_variables(path)) copy_variable(old, name, problem, file);
  file.close();
  replacement.commit();
} catch (const ttkin::InvalidInput&) {
}

}  // namespace driver::snapshots
