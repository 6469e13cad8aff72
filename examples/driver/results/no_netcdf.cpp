#include "driver/results/netcdf_files.hpp"

namespace driver {
namespace {

[[noreturn]] void refuse() {
  throw ttkin::InvalidInput(
      "snapshots and checkpoints need NetCDF, which this build lacks; install libnetcdf-dev and run cmake "
      "again");
}

}  // namespace

bool has_netcdf() { return false; }

StoredRun open_checkpoint(const std::filesystem::path& /*path*/, const ttkin::Processes& /*processes*/) {
  refuse();
}

void write_checkpoint(const std::filesystem::path& /*path*/, const std::string& /*driver*/,
                      const Settings& /*settings*/, const Run& /*simulation*/, const Notes& /*notes*/) {
  refuse();
}

std::function<void(const Run&)> start_snapshots(const std::filesystem::path& /*path*/,
                                                const std::string& /*driver*/, const Settings& /*settings*/,
                                                const Run& /*simulation*/, bool /*keeps_present*/) {
  refuse();
}

void refit_snapshots(const std::filesystem::path& /*path*/, const std::string& /*driver*/,
                     const Settings& /*settings*/, const Run& /*simulation*/) {
  refuse();
}

}  // namespace driver
