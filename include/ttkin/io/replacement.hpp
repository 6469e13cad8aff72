#pragma once

#include <ttkin/error.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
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
