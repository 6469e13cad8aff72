// Preloaded into a driver, this makes the disk fail for the files under the folder $DISK_FOLDER.
//
// It counts their writes, flushes, closes and renamings, and fails call number $DISK_FAILS_AT. With
// $DISK_STAYS_FULL all later ones fail too. Each call is listed in the file $DISK_LOG as "kind bytes path".
//
// The C library's headers are left out where they declare these functions, as their exception specifications
// and parameter names differ among its versions.

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>

extern "C" {
long syscall(long number, ...);
int snprintf(char* text, size_t size, const char* format, ...);
}

namespace {

using Text = std::array<char, 4096>;
constexpr int kDescriptors = 256;

long calls = 0;
std::array<bool, kDescriptors> was_written{}, has_unreported_error{};

bool is_on_disk(const char* path) {
  const char* folder = std::getenv("DISK_FOLDER");
  return folder != nullptr && std::strncmp(path, folder, std::strlen(folder)) == 0;
}

Text path_of(int descriptor) {
  Text link{}, path{};
  snprintf(link.data(), link.size(), "/proc/self/fd/%d", descriptor);
  syscall(SYS_readlinkat, AT_FDCWD, link.data(), path.data(), path.size() - 1);
  return path;
}

bool fails(const char* kind, const char* path, size_t bytes = 0) {
  if (!is_on_disk(path)) return false;
  if (const char* name = std::getenv("DISK_LOG")) {
    static const int log = open(name, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    Text line{};
    syscall(SYS_write, log, line.data(),
            snprintf(line.data(), line.size(), "%s %zu %s\n", kind, bytes, path));
  }
  const char* first = std::getenv("DISK_FAILS_AT");
  if (first == nullptr) return false;
  const long past = calls++ - std::atol(first);
  if (past < 0 || (past > 0 && std::getenv("DISK_STAYS_FULL") == nullptr)) return false;
  errno = ENOSPC;
  return true;
}

bool write_fails(int descriptor, size_t bytes) {
  if (descriptor < 0 || descriptor >= kDescriptors) return false;
  if (fails("write", path_of(descriptor).data(), bytes)) return true;
  was_written[descriptor] = true;
  return false;
}

/// As on a network: the last byte never arrives, and the descriptors that are open hear of it at their next
/// flush.
void lose_data(int descriptor) {
  struct stat file = {}, other = {};
  fstat(descriptor, &file);
  syscall(SYS_ftruncate, descriptor, file.st_size - 1);
  for (int i = 0; i < kDescriptors; ++i) {
    if (fstat(i, &other) == 0 && other.st_dev == file.st_dev && other.st_ino == file.st_ino)
      has_unreported_error[i] = true;
  }
}

template <class Function>
Function* next(Function* /*own*/, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" {

ssize_t write(int descriptor, const void* data, size_t bytes) {
  return write_fails(descriptor, bytes) ? -1 : next(write, "write")(descriptor, data, bytes);
}

ssize_t pwrite(int descriptor, const void* data, size_t bytes, off_t at) {
  return write_fails(descriptor, bytes) ? -1 : next(pwrite, "pwrite")(descriptor, data, bytes, at);
}

ssize_t pwrite64(int descriptor, const void* data, size_t bytes, off64_t at) {
  return write_fails(descriptor, bytes) ? -1 : next(pwrite64, "pwrite64")(descriptor, data, bytes, at);
}

/// It does not wait for the disk, which keeps the tests quick.
int fsync(int descriptor) {
  if (fails("flush", path_of(descriptor).data())) return -1;
  if (descriptor < 0 || descriptor >= kDescriptors || !has_unreported_error[descriptor]) return 0;
  has_unreported_error[descriptor] = false;
  errno = ENOSPC;
  return -1;
}

int close(int descriptor) {
  if (descriptor < 0 || descriptor >= kDescriptors) return next(close, "close")(descriptor);
  const bool failed = was_written[descriptor] && fails("close", path_of(descriptor).data());
  if (failed) lose_data(descriptor);
  was_written[descriptor] = has_unreported_error[descriptor] = false;
  const int status = next(close, "close")(descriptor);
  if (failed) errno = ENOSPC;
  return failed ? -1 : status;
}

int rename(const char* from, const char* to) {
  return fails("rename", to) ? -1 : next(rename, "rename")(from, to);
}
}
