// Preloaded into a driver, this stands in for a network's file system, as the machine $MACHINE sees it.
//
// flock() locks nothing, as if each machine kept its own locks. With $FLOCK_ERROR it fails with that number.

#include <cerrno>
#include <cstdio>
#include <cstdlib>

extern "C" {

int flock(int /*descriptor*/, int /*operation*/) {
  const char* error = std::getenv("FLOCK_ERROR");
  if (error == nullptr) return 0;
  errno = std::atoi(error);
  return -1;
}

int gethostname(char* name, size_t size) {
  const char* machine = std::getenv("MACHINE");
  std::snprintf(name, size, "%s", machine == nullptr ? "localhost" : machine);
  return 0;
}
}
