#pragma once

#include <ttkin/linalg/simd.hpp>

#include <algorithm>
#include <exception>
#include <limits>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace ttkin::detail {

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

/// Calls body(thread, i) for i in 0..count. Threads take short runs of neighbouring indices as they come
/// free, since cells of different ranks differ in cost. Thread 0 is the caller's.
template <class Body>
Failure parallel_for([[maybe_unused]] int threads, Index count, const Body& body) {
  Failure first;
  const auto guarded = [&](int thread, Index i) {
    try {
      const FlushSubnormals flush;
      body(thread, i);
    } catch (...) {
#ifdef _OPENMP
#pragma omp critical(ttkin_failure)
#endif
      if (i < first.index) first = {i, std::current_exception()};
    }
  };
#ifdef _OPENMP
  if (threads > 1 && count > 1) {
    // Long runs share their neighbours in cache; short ones at the end let the threads finish together.
    const Index run = std::clamp<Index>(count / (Index{8} * threads), 1, 16);
    const Index bulk = std::max<Index>(0, count - run * threads);
#pragma omp parallel num_threads(threads)
    {
#pragma omp for schedule(dynamic, run) nowait
      for (Index i = 0; i < bulk; ++i) guarded(omp_get_thread_num(), i);
#pragma omp for schedule(dynamic) nowait
      for (Index i = bulk; i < count; ++i) guarded(omp_get_thread_num(), i);
    }
    return first;
  }
#endif
  for (Index i = 0; i < count && !first.error; ++i) guarded(0, i);
  return first;
}

}  // namespace ttkin::detail
