#pragma once

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>

// Linux's control groups, through which containers and batch systems limit memory. Every `top` is the folder
// that stands for "/", and is empty but in tests.

namespace ttkin::detail {

inline bool lists_memory(const std::string& controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

/// Each line is "number:controllers:path". Version 2 lists no controllers.
inline std::optional<std::string> own_cgroup(const std::string& top, bool is_version_2) {
  std::ifstream file(top + "/proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, path);) {
    if (is_version_2 ? controllers.empty() : lists_memory(controllers)) return path;
  }
  return std::nullopt;
}

/// The tightest limit in bytes of this process's group and those above it; infinite if there is none.
inline double cgroup_memory_limit(const std::string& top = "") {
  double limit = std::numeric_limits<double>::infinity();
  std::ifstream mounts(top + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // "id parent device root mount-point options... - type source controllers"
    std::string skipped, root, mount, type, controllers;
    std::istringstream words(line);
    words >> skipped >> skipped >> skipped >> root >> mount;
    while (words >> skipped && skipped != "-") continue;
    words >> type >> skipped >> controllers;
    const bool is_version_2 = type == "cgroup2";
    if (!is_version_2 && !(type == "cgroup" && lists_memory(controllers))) continue;

    // A container may mount only its own part of the tree.
    if (root == "/") root.clear();
    std::string path = own_cgroup(top, is_version_2).value_or("");
    path = (path + "/").rfind(root + "/", 0) == 0 ? path.substr(root.size()) : "";
    for (;; path.erase(path.rfind('/'))) {
      double bytes = 0;
      std::ifstream file(top + mount + path + (is_version_2 ? "/memory.max" : "/memory.limit_in_bytes"));
      if (file >> bytes) limit = std::min(limit, bytes);
      if (path.empty()) break;
    }
  }
  return limit;
}

}  // namespace ttkin::detail
