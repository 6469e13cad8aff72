#pragma once

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace ttkin::detail {

/// A second hold on the HDF5 file that NetCDF has just opened.
///
/// NetCDF 4.9 crashes if HDF5 cannot write as it closes a file, and HDF5 crashes at the program's exit over a
/// file that it could not close. With this hold, the last close is ours. HDF5's functions are looked up among
/// those that NetCDF has loaded, so that users need not link it. Where they are not found, this does nothing.
class Hdf5Handle {
 public:
  Hdf5Handle() = default;
  ~Hdf5Handle() { close(); }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;

  void hold_newest_file() {
    constexpr Id kAllFiles = 0x1f;
    constexpr unsigned kFilesOnly = 1;
    // It came with version 1.10, as did identifiers of 64 bits.
    if (::dlsym(RTLD_DEFAULT, "H5Fstart_swmr_write") == nullptr) return;
    std::vector<Id> ids(std::max<ssize_t>(0, call<ssize_t>("H5Fget_obj_count", kAllFiles, kFilesOnly)));
    if (ids.empty() || call<ssize_t>("H5Fget_obj_ids", kAllFiles, kFilesOnly, ids.size(), ids.data()) < 1)
      return;
    const Id newest = *std::max_element(ids.begin(), ids.end());
    if (call<int>("H5Iinc_ref", newest) > 0) id_ = newest;
  }

  /// Call it after nc_close().
  bool close() { return id_ < 0 || call<int>("H5Fclose", std::exchange(id_, -1)) >= 0; }

  /// Sends what HDF5 still wants to write into memory, so that a full disk does not keep it from closing a
  /// file that is given up.
  void divert_writes_from([[maybe_unused]] const char* path) const {
#ifdef MFD_CLOEXEC
    void* handle = nullptr;
    if (id_ < 0 || call<int>("H5Fget_vfd_handle", id_, Id{0}, &handle) < 0 || handle == nullptr) return;
    const int descriptor = *static_cast<int*>(handle);
    struct stat held = {}, named = {};
    if (::fstat(descriptor, &held) != 0 || ::stat(path, &named) != 0) return;
    if (held.st_dev != named.st_dev || held.st_ino != named.st_ino) return;
    const int memory = ::memfd_create("ttkin", MFD_CLOEXEC);
    if (memory < 0) return;
    ::dup2(memory, descriptor);
    ::close(memory);
#endif
  }

 private:
  using Id = std::int64_t;

  /// Negative for a failure.
  template <class Result, class... Arguments>
  static Result call(const char* name, Arguments... arguments) {
    const auto function = reinterpret_cast<Result (*)(Arguments...)>(::dlsym(RTLD_DEFAULT, name));
    return function == nullptr ? -1 : function(arguments...);
  }

  Id id_ = -1;
};

}  // namespace ttkin::detail
