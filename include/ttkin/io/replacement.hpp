#pragma once

#include <ttkin/io/output_file.hpp>

#include <fcntl.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/stat.h>
#include <sys/vfs.h>
#endif

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <system_error>

namespace ttkin::detail {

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

  /// Begins a new draft as a copy of the file. std::filesystem::copy_file can miss a failed write.
  void copy_target() const {
    discard();
    std::ifstream in(target_, std::ios::binary);
    OutputFile out(draft_, O_WRONLY | O_CREAT | O_TRUNC);
    for (std::string block(std::size_t{1} << 20U, ' '); in;) {
      in.read(block.data(), static_cast<std::streamsize>(block.size()));
      out.write({block.data(), static_cast<std::size_t>(in.gcount())});
    }
    if (!in.eof() || in.bad())
      fail<OutputError>(target_.string(), ": cannot read it to add to it; leave it in place during a run");
    out.close();
    std::error_code unsupported;
    std::filesystem::permissions(draft_, std::filesystem::status(target_, unsupported).permissions(),
                                 unsupported);
  }

  /// After a power cut the file is the old one or the new one. If `durable`, it is the new one.
  void commit(bool durable = true) const {
    flush_to_disk(draft_);
    std::error_code error;
    std::filesystem::rename(draft_, target_, error);
    if (error) fail_to_write(target_, error);
    const std::filesystem::path folder = std::filesystem::absolute(target_).parent_path();
    if (durable && ::access(folder.c_str(), R_OK) == 0) flush_to_disk(folder);
  }

 private:
  std::filesystem::path target_, draft_;
};

}  // namespace ttkin::detail
