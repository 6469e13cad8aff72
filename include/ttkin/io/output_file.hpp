#pragma once

#include <ttkin/error.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <string_view>
#include <system_error>
#include <utility>

namespace ttkin::detail {

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path, std::error_code cause) {
  fail<OutputError>(path.string(), ": cannot write it: ", cause.message(),
                    "; check the free space and the permissions");
}

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path) {
  fail_to_write(path, {errno, std::generic_category()});
}

/// An open file whose every call is checked, and throws OutputError. What was written counts only once
/// close() has returned, since a network's file system reports a full disk that late.
class OutputFile {
 public:
  /// `flags` are those of POSIX's open().
  OutputFile(const std::filesystem::path& path, int flags)
      : path_(path), descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {
    check(descriptor_ >= 0);
  }
  /// A second descriptor of an open file, such as standard output.
  OutputFile(int descriptor, const char* name) : path_(name), descriptor_(::dup(descriptor)) {
    check(descriptor_ >= 0);
  }
  ~OutputFile() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
      check(written >= 0 || errno == EINTR);
      if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    }
  }

  /// Waits until all that any descriptor has written is on the disk. Some file systems have no fsync.
  void flush() const { check(::fsync(descriptor_) == 0 || errno == EINVAL); }

  void close() { check(::close(std::exchange(descriptor_, -1)) == 0); }

  /// Frees the file's space at once. Deleting it would not, while anything has it open.
  bool make_empty() const noexcept { return ::ftruncate(descriptor_, 0) == 0; }

 private:
  void check(bool succeeded) const {
    if (!succeeded) fail_to_write(path_);
  }

  std::filesystem::path path_;
  int descriptor_;
};

/// Waits until a file, or a folder's list of names, is on the disk.
inline void flush_to_disk(const std::filesystem::path& path) {
  OutputFile file(path, O_RDONLY);
  file.flush();
  file.close();
}

}  // namespace ttkin::detail
