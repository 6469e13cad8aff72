#include "driver/results/netcdf_files.hpp"

#include <ttkin/io/checkpoint.hpp>
#include <ttkin/io/snapshots.hpp>

#include "driver/results/snapshot_refit.hpp"
#include "driver/results/summary.hpp"

namespace driver {
namespace {

ttkin::io::Attributes attributes(const std::string& driver, const Settings& settings) {
  ttkin::io::Attributes all{{"driver", driver}};
  for (const CaseEntry& entry : settings.entries()) {
    const auto list = is_text_flag(entry.key) ? std::nullopt : parse_list(entry.value);
    all[as_key(entry.key)] = list ? ttkin::io::Attribute(*list) : entry.value;
  }
  return all;
}

std::optional<ttkin::VelocityGrid> stored_grid(const ttkin::io::Checkpoint& checkpoint,
                                               const std::string& name) {
  // A checkpoint of one unnamed species has no suffix.
  for (const std::string& suffix : {"_" + name, std::string()}) {
    try {
      const auto axis = [&](int d) { return snapshots::stored_axis(checkpoint, d, suffix); };
      return ttkin::VelocityGrid{axis(0), axis(1), axis(2)};
    } catch (const ttkin::InvalidInput&) {
      continue;  // the library refuses the file once it is used
    }
  }
  return std::nullopt;
}

}  // namespace

bool has_netcdf() { return true; }

StoredRun open_checkpoint(const std::filesystem::path& path, const ttkin::Processes& processes) {
  const auto checkpoint = std::make_shared<ttkin::io::Checkpoint>(path, processes);
  return {checkpoint->time(), [checkpoint](const std::string& name) { return checkpoint->note(name); },
          [checkpoint](Run& simulation) {
            checkpoint->restore(simulation, ttkin::io::Resume::before_shortened_step);
          },
          [checkpoint](Run& simulation) { checkpoint->start(simulation); },
          [checkpoint](const std::string& name) { return stored_grid(*checkpoint, name); }};
}

void write_checkpoint(const std::filesystem::path& path, const std::string& driver, const Settings& settings,
                      const Run& simulation, const Notes& notes) {
  ttkin::io::write_checkpoint(path, simulation, {attributes(driver, settings), notes});
}

std::function<void(const Run&)> start_snapshots(const std::filesystem::path& path, const std::string& driver,
                                                const Settings& settings, const Run& simulation,
                                                bool keeps_present) {
  ttkin::io::SnapshotOptions options;
  options.attributes = attributes(driver, settings);
  options.resume = keeps_present || settings.has("restart");
  options.drop_present = !keeps_present;
  const auto writer = std::make_shared<ttkin::io::SnapshotWriter>(path, simulation, options);
  return [writer](const Run& later) { writer->append(later); };
}

void refit_snapshots(const std::filesystem::path& path, const std::string& driver, const Settings& settings,
                     const Run& simulation) {
  simulation.processes().on_first([&] {
    snapshots::refit(path, ttkin::detail::engine_of(simulation).problem(), attributes(driver, settings));
  });
}

}  // namespace driver
