#pragma once

#include <ttkin/linalg/simd.hpp>
#include <ttkin/parallel/team.hpp>

#include <algorithm>
#include <exception>
#include <limits>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace ttkin::detail {

class Team;

/// By default OpenMP's count, but no more than a share of the machine's cores.
inline int thread_count([[maybe_unused]] int wanted, [[maybe_unused]] int processes_on_machine) {
#ifdef _OPENMP
  if (wanted > 0) return wanted;
  if (processes_on_machine == 1) return omp_get_max_threads();
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / processes_on_machine;
  return std::clamp(share, 1, omp_get_max_threads());
#else
  return 1;
#endif
}

/// Of the exceptions in a loop, that of the lowest index: the same for any number of threads.
struct Failure {
  Index index = std::numeric_limits<Index>::max();
  std::exception_ptr error;
};

/// Shares out the indices of a loop. Neighbouring cells share data, so each thread goes through one run of
/// them in order. Cells differ in cost, so a thread that has finished takes half of the longest run left.
class Runs {
 public:
  explicit Runs(int threads) : runs_(threads) {}

  int threads() const { return static_cast<int>(runs_.size()); }

  void divide(Index count) {
    for (int t = 0; t < threads(); ++t) {
      runs_[t].next = count * t / threads();
      runs_[t].end = count * (t + 1) / threads();
    }
  }

  /// −1 when none is left.
  Index take(int thread) {
    Run& own = runs_[thread];
    do {
      const std::lock_guard<std::mutex> guard(own.lock);
      if (own.next < own.end) return own.next++;
    } while (steal_for(own));
    return -1;
  }

#ifdef _OPENMP
  Team& team() {
    if (!team_ || !team_->belongs_to_this_thread()) team_ = Team::of_this_thread(threads());
    return *team_;
  }
#endif

 private:
  struct alignas(64) Run {
    std::mutex lock;
    Index next = 0, end = 0;
  };

  bool steal_for(Run& own) {
    Run* longest = nullptr;
    Index most = 0;
    for (Run& run : runs_) {
      const std::lock_guard<std::mutex> guard(run.lock);
      if (run.end - run.next <= most) continue;
      most = run.end - run.next;
      longest = &run;
    }
    if (longest == nullptr) return false;
    const std::scoped_lock both(own.lock, longest->lock);
    own.end = longest->end;
    own.next = longest->end = (longest->next + longest->end) / 2;
    return true;
  }

  std::vector<Run> runs_;
  std::shared_ptr<Team> team_;
};

/// Calls body(thread, i) for i in 0..count. Thread 0 is the caller's.
template <class Body>
Failure parallel_for([[maybe_unused]] Runs& runs, Index count, const Body& body) {
  Failure first;
  std::mutex first_lock;
  const auto guarded = [&](int thread, Index i) {
    try {
      const FlushSubnormals flush;
      body(thread, i);
    } catch (...) {
      const std::lock_guard<std::mutex> guard(first_lock);
      if (i < first.index) first = {i, std::current_exception()};
    }
  };
#ifdef _OPENMP
  if (runs.threads() > 1 && count > 1 && omp_get_active_level() < omp_get_max_active_levels()) {
    runs.divide(count);
    runs.team().run([&](int thread) {
      for (Index i = 0; (i = runs.take(thread)) >= 0;) guarded(thread, i);
    });
    return first;
  }
#endif
  for (Index i = 0; i < count && !first.error; ++i) guarded(0, i);
  return first;
}

}  // namespace ttkin::detail
