#pragma once

#include <filesystem>
#include <future>
#include <system_error>
#include <thread>

namespace driver {

/// Keeps other runs out of a folder while it lives, also those on other machines.
///
/// It is a file that names the machine, and has an flock. Some network file systems have no such locks, or
/// keep them to one machine. So the file is also touched every second, and one that stays untouched is a
/// killed run's.
class FolderLock {
 public:
  FolderLock() = default;
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// Throws InvalidInput if another run has the folder. Returns the error if the folder cannot be written.
  [[nodiscard]] std::error_code take(const std::filesystem::path& folder);

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
  std::promise<void> release_;
  std::thread toucher_;
};

}  // namespace driver
