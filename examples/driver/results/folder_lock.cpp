#include "driver/results/folder_lock.hpp"

#include <sys/file.h>
#include <sys/stat.h>

#include <array>
#include <fstream>
#include <optional>

#include <ttkin/io/output_file.hpp>

namespace driver {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::seconds between_touches{1}, longest_silence{10};

std::string this_machine() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string machine_in(const fs::path& lock) {
  std::string name;
  std::getline(std::ifstream(lock), name);
  return name;
}

[[noreturn]] void refuse_used_folder(const fs::path& lock) {
  const std::string machine = machine_in(lock);
  const bool is_remote = !machine.empty() && machine != this_machine();
  ttkin::detail::fail<ttkin::InvalidInput>(
      "the folder ", lock.parent_path().string(), " is in use by another run",
      is_remote ? " on " + machine : "", "; wait for its end, or give another --output",
      is_remote ? ". If that machine has crashed, delete " + lock.string() : "");
}

/// A descriptor of the lock's file.
class OpenLock {
 public:
  /// NFS locks only what is open for writing, which another user's file may not allow.
  explicit OpenLock(const fs::path& path) : descriptor_(::open(path.c_str(), O_RDWR | O_CLOEXEC)) {
    if (descriptor_ < 0) descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  }
  ~OpenLock() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }
  OpenLock(const OpenLock&) = delete;
  OpenLock& operator=(const OpenLock&) = delete;

  /// 0, or the error's number.
  int try_to_lock() const { return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno; }

  /// Which file it is, and when it was touched. NFS tells the present state only to one who opens the file
  /// anew.
  std::optional<std::pair<ino_t, time_t>> stamp() const {
    struct stat file = {};
    if (::fstat(descriptor_, &file) != 0) return std::nullopt;
    return std::pair{file.st_ino, file.st_mtime};
  }

 private:
  int descriptor_;
};

/// Refuses the folder if the lock's run is alive. Times are only compared for change, since clocks differ.
std::error_code remove_if_abandoned(const fs::path& path) {
  const OpenLock found(path);
  const int failure = found.try_to_lock();
  if (failure == EWOULDBLOCK) refuse_used_folder(path);
  const auto first = found.stamp();
  const bool is_known_dead = failure == 0 && machine_in(path) == this_machine();
  const auto deadline = std::chrono::steady_clock::now() + (is_known_dead ? 0 : 1) * longest_silence;
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
    const auto now = OpenLock(path).stamp();
    if (first && !now) return {};  // its run has ended
    if (now != first) refuse_used_folder(path);
    if (!first || std::chrono::steady_clock::now() >= deadline) break;
  }
  std::error_code error;
  fs::remove(path, error);
  return error;
}

}  // namespace

FolderLock::~FolderLock() {
  if (descriptor_ < 0) return;
  release_.set_value();
  if (toucher_.joinable()) toucher_.join();
  // A run that was suspended for long may have lost it to another.
  struct stat own = {}, named = {};
  if (::fstat(descriptor_, &own) == 0 && ::stat(path_.c_str(), &named) == 0 && own.st_ino == named.st_ino)
    ::unlink(path_.c_str());
  ::close(descriptor_);
}

std::error_code FolderLock::take(const fs::path& folder) {
  path_ = folder / ".ttkin.lock";
  while ((descriptor_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) < 0) {
    if (errno != EEXIST) return {errno, std::generic_category()};
    if (const std::error_code error = remove_if_abandoned(path_)) return error;
  }
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) refuse_used_folder(path_);
  ttkin::detail::OutputFile file(descriptor_, path_.c_str());
  file.write(this_machine() + "\n");
  file.close();
  toucher_ = std::thread([descriptor = descriptor_, released = release_.get_future()] {
    while (released.wait_for(between_touches) == std::future_status::timeout) ::futimens(descriptor, nullptr);
  });
  return {};
}

}  // namespace driver
