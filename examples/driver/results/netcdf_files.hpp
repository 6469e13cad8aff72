#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>

#include "driver/running/model.hpp"

// All that the drivers need of NetCDF. In a build without it, each of these throws InvalidInput.

namespace driver {

using Notes = std::map<std::string, std::string>;

bool has_netcdf();

struct StoredRun {
  double time = 0;
  std::function<std::string(const std::string&)> note;
  std::function<void(Run&)> restore, start;
  /// Of the species of this name.
  std::function<std::optional<ttkin::VelocityGrid>(const std::string&)> grid;
};

StoredRun open_checkpoint(const std::filesystem::path& path, const ttkin::Processes& processes);

void write_checkpoint(const std::filesystem::path& path, const std::string& driver, const Settings& settings,
                      const Run& simulation, const Notes& notes);

/// Writes the first snapshot, or keeps a restart's earlier ones, and returns what writes the others. With
/// `keeps_present`, it goes on with this run's own file, and a snapshot of the present time stays.
std::function<void(const Run&)> start_snapshots(const std::filesystem::path& path, const std::string& driver,
                                                const Settings& settings, const Run& simulation,
                                                bool keeps_present);

/// Moves a file's snapshots, if there is one, to the run's velocity grids. Collective.
void refit_snapshots(const std::filesystem::path& path, const std::string& driver, const Settings& settings,
                     const Run& simulation);

}  // namespace driver
