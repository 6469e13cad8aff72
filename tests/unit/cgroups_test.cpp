#include <ttkin/solver/setup/cgroups.hpp>

#include <cmath>
#include <filesystem>
#include <map>
#include <random>

#include "support/catch.hpp"

namespace {

/// On a system that has only these files.
double memory_limit_with(const std::map<std::string, std::string>& files) {
  const auto top =
      std::filesystem::temp_directory_path() / ("ttkin_cgroups_" + std::to_string(std::random_device()()));
  for (const auto& [name, content] : files) {
    std::filesystem::create_directories((top / name).parent_path());
    std::ofstream(top / name) << content << '\n';
  }
  const double limit = ttkin::detail::cgroup_memory_limit(top.string());
  std::filesystem::remove_all(top);
  return limit;
}

}  // namespace

TEST_CASE("The tightest limit above the process counts, at any depth", "[cgroups]") {
  const bool is_version_2 = GENERATE(false, true);
  const int tightest = GENERATE(0, 1, 2, 3, 4);
  const std::string name = is_version_2 ? "memory.max" : "memory.limit_in_bytes";
  std::string folder = is_version_2 ? "sys/fs/cgroup/" : "cgroup/memory/";
  std::map<std::string, std::string> files{
      {"proc/self/mountinfo",
       is_version_2
           ? "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
             "30 22 0:26 / /sys/fs/cgroup rw shared:4 master:1 - cgroup2 cgroup2 rw,memory_recursiveprot"
           : "31 22 0:27 / /cgroup/unified rw - cgroup2 cgroup2 rw\n"
             "32 22 0:28 / /cgroup/cpu rw - cgroup cgroup rw,cpu\n"
             "33 22 0:29 / /cgroup/memory rw shared:9 - cgroup cgroup rw,blkio,memory"},
      {"proc/self/cgroup", is_version_2
                               ? "0::/slurm/job:7/step_0/task_1"
                               : "5:cpu:/slurm/job_8\n4:blkio,memory:/slurm/job:7/step_0/task_1\n0::/"},
      {folder + "slurm/job_8/" + name, "1000"}};
  int depth = 0;
  for (const char* part : {"", "slurm/", "job:7/", "step_0/", "task_1/"}) {
    folder += part;
    const char* none = is_version_2 ? "max" : "9223372036854771712";
    files[folder + name] = depth == tightest ? "4000000000" : depth % 2 == 0 ? "8000000000" : none;
    ++depth;
  }
  CHECK(memory_limit_with(files) == 4e9);
}

TEST_CASE("A container's mount begins at its own group", "[cgroups]") {
  const auto [own, limit] = GENERATE(table<std::string, double>(
      {{"/docker/a/inner", 2000}, {"/docker/a", 3000}, {"/docker/ab/inner", 3000}, {"/", 3000}}));
  CHECK(
      memory_limit_with({{"proc/self/mountinfo", "33 22 0:29 /docker/a /memory ro - cgroup cgroup rw,memory"},
                         {"proc/self/cgroup", "4:memory:" + own},
                         {"memory/memory.limit_in_bytes", "3000"},
                         {"memory/inner/memory.limit_in_bytes", "2000"}}) == limit);
}

TEST_CASE("Without control groups there is no limit", "[cgroups]") {
  CHECK(std::isinf(memory_limit_with({})));
  CHECK(
      std::isinf(memory_limit_with({{"proc/self/mountinfo", "30 22 0:26 / /groups rw - cgroup2 none rw"}})));
}
