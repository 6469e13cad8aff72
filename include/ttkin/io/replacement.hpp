#pragma once

#include <ttkin/error.hpp>

#include <fcntl.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/stat.h>
#include <sys/vfs.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <filesystem>
#include <system_error>

namespace ttkin::detail {

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path, std::error_code cause) {
  fail<OutputError>(path.string(), ": cannot write it: ", cause.message(),
                    "; check the free space and the permissions");
}

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path) {
  fail_to_write(path, {errno, std::generic_category()});
}

/// Waits until a file, or a folder's list of names, is on the disk.
inline bool flush_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY);
  if (descriptor < 0) return false;
  const bool flushed = ::fsync(descriptor) == 0 || errno == EINVAL;  // some file systems have no fsync
  return ::close(descriptor) == 0 && flushed;
}

/// Whether the file has no other name and no program has it open, so that a change to it reaches nobody.
/// False wherever that cannot be known.
inline bool is_unshared([[maybe_unused]] const std::filesystem::path& path) {
#if defined(__linux__) && defined(F_SETLEASE)
  // ext2 to ext4, XFS, Btrfs, F2FS, ZFS, tmpfs and overlayfs. A lease does not see other machines' readers.
  constexpr std::array<std::uint32_t, 7> local{0xEF53,     0x58465342, 0x9123683E, 0xF2F52010,
                                               0x2FC12FC1, 0x01021994, 0x794C7630};
  const int descriptor = ::open(path.c_str(), O_RDWR | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return false;
  struct stat file = {};
  struct statfs disk = {};
  // Only a file's sole user gets a write lease. If another comes meanwhile, the kernel sends a signal: SIGURG
  // is ignored by default, where the usual SIGIO would end the program.
  const bool unshared =
      ::fstat(descriptor, &file) == 0 && file.st_nlink == 1 && ::fstatfs(descriptor, &disk) == 0 &&
      std::find(local.begin(), local.end(), static_cast<std::uint32_t>(disk.f_type)) != local.end() &&
      ::fcntl(descriptor, F_SETSIG, SIGURG) == 0 && ::fcntl(descriptor, F_SETLEASE, F_WRLCK) == 0 &&
      ::fcntl(descriptor, F_SETLEASE, F_UNLCK) == 0;
  ::close(descriptor);
  return unshared;
#else
  return false;
#endif
}

/// A draft beside a file, which takes the file's place in one step or is deleted. So whenever the program is
/// killed, the file is whole.
class Replacement {
 public:
  explicit Replacement(const std::filesystem::path& target)
      : target_(target), draft_(target.string() + ".part") {}
  ~Replacement() { discard(); }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;

  const std::filesystem::path& draft() const { return draft_; }

  void discard() const {
    std::error_code absent;
    std::filesystem::remove(draft_, absent);
  }

  /// After a power cut the file is the old one or the new one. If `durable`, it is the new one.
  void commit(bool durable = true) const {
    if (!flush_to_disk(draft_)) fail_to_write(draft_);
    std::error_code error;
    std::filesystem::rename(draft_, target_, error);
    if (error) fail_to_write(target_, error);
    if (durable) flush_to_disk(std::filesystem::absolute(target_).parent_path());
  }

 private:
  std::filesystem::path target_, draft_;
};

}  // namespace ttkin::detail
