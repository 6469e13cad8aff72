#pragma once

#include <ttkin/solver/setup/cgroups.hpp>
#include <ttkin/solver/setup/problem.hpp>

#include <limits>

#if __has_include(<unistd.h>) && __has_include(<sys/resource.h>)
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace ttkin::detail {

/// The bytes that one of the machine's `sharers` processes can have; infinite where that is not known.
inline double memory_limit(int sharers) {
  double limit = std::numeric_limits<double>::infinity();
#if __has_include(<unistd.h>) && __has_include(<sys/resource.h>)
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (physical > 0) limit = physical / sharers;
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0) {
    limit = std::min(limit, static_cast<double>(address_space.rlim_cur));
  }
#endif
  return std::min(limit, cgroup_memory_limit() / sharers);
}

/// Refuses a run that cannot fit. Adaptive ranks are counted at their least.
template <class T>
void check_memory(const SpaceGrid& space, const std::vector<SpeciesSetup>& species, const Method& method,
                  const Processes& processes, int threads) {
  const auto real = [](Index count) { return static_cast<double>(count); };
  double cell = 0;
  for (const SpeciesSetup& kind : species) {
    const auto fibre_bytes = [&](int d) {
      return real(stride_for<T>(kind.velocity.axis(d).size)) * sizeof(T);
    };
    const Ranks ranks = kind.rank_tolerance > 0 ? Ranks{} : kind.rank;
    cell += real(ranks.r1) * (fibre_bytes(0) + real(ranks.r2) * fibre_bytes(1)) +
            real(ranks.r2) * fibre_bytes(2) + 24 * real(ranks.r1) * real(ranks.r2) + 1000;
  }
  const double workspace = threads * (10.0 + 10 * space.dimensions());  // in cells
  const double needed =
      cell * (method.plan.levels() * real(space.cell_count()) / processes.size() + workspace);
  const double limit = memory_limit(communicator(processes).size_on_this_machine());
  require(needed <= limit, "the run needs about ", needed / 1e9,
          " GB of memory for each process, and there is ", limit / 1e9,
          " GB; use fewer cells or velocities, a lower rank, or more machines");
}

}  // namespace ttkin::detail
