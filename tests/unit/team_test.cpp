// Also built alone, to run under ThreadSanitizer.

#include <ttkin/parallel/threads.hpp>

#include "support/catch.hpp"

#ifdef _OPENMP

using ttkin::Index;
using ttkin::detail::parallel_for;
using ttkin::detail::Runs;

TEST_CASE("All threads join a loop under their OpenMP numbers, also from sleep", "[threads]") {
  Runs runs(3);
  for (const int pause : {0, 0, 20}) {
    std::this_thread::sleep_for(std::chrono::milliseconds(pause));
    std::atomic<int> arrived{0};
    std::vector<int> numbers(3, -1);
    // No body ends before all three have begun. The helpers' end late, so that the caller falls asleep too.
    parallel_for(runs, 3, [&](int thread, Index) {
      numbers[thread] = omp_get_thread_num();
      const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
      for (++arrived; arrived < 3 && std::chrono::steady_clock::now() < deadline;) std::this_thread::yield();
      if (thread > 0) std::this_thread::sleep_for(std::chrono::milliseconds(pause));
      ++arrived;
    });
    CHECK(arrived == 6);
    CHECK(numbers == std::vector{0, 1, 2});
  }
}

TEST_CASE("Loops that are over before helpers come take every index once", "[threads]") {
  Runs runs(4);
  std::vector<int> taken(5);
  for (int loop = 0; loop < 20000; ++loop) parallel_for(runs, 5, [&](int, Index i) { ++taken[i]; });
  CHECK(taken == std::vector<int>(5, 20000));
}

TEST_CASE("A loop may run within a loop, and move to another thread", "[threads]") {
  Runs outer(2);
  std::vector<int> taken(42);
  const auto nest = [&] {
    parallel_for(outer, 6, [&](int, Index i) {
      Runs inner(2);
      parallel_for(inner, 7, [&](int, Index j) { ++taken[7 * i + j]; });
    });
  };
  nest();
  std::thread(nest).join();
  nest();
  CHECK(taken == std::vector<int>(42, 3));
}

#endif
