#pragma once

#ifdef _OPENMP

#include <omp.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <future>
#include <memory>
#include <mutex>
#include <thread>

namespace ttkin::detail {

/// Where threads wait for a change of atomic variables. A wait begins awake, since most are short, but soon
/// offers its core to other threads, and ends asleep.
class WaitingRoom {
 public:
  template <class Condition>
  void wait_until(const Condition& holds) {
    for (const Clock::time_point start = Clock::now(); !holds();) {
      const Clock::duration waited = Clock::now() - start;
      if (waited > kSleepAfter) return sleep_until(holds);
      if (waited > kYieldAfter) std::this_thread::yield();
    }
  }

  /// Call it after the change.
  void wake() {
    if (sleepers_ == 0) return;
    const std::lock_guard<std::mutex> guard(lock_);
    bell_.notify_all();
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::microseconds kYieldAfter{20}, kSleepAfter{1000};

  template <class Condition>
  void sleep_until(const Condition& holds) {
    std::unique_lock<std::mutex> guard(lock_);
    ++sleepers_;
    bell_.wait(guard, holds);
    --sleepers_;
  }

  std::atomic<int> sleepers_{0};
  std::mutex lock_;
  std::condition_variable bell_;
};

/// Threads that help the one which made them with its loops.
///
/// A parallel region for each loop would wait for all threads at its end, and GCC's OpenMP waits by spinning
/// for milliseconds, which starves the awaited thread when cores are shared. So the helpers stay in one
/// region, which a sleeping host thread holds open. They still have OpenMP's numbers, places and stack size.
class Team {
 public:
  /// `size` counts the caller.
  explicit Team(int size) : size_(size), host_([this] { host(); }) { start_.wait(); }
  ~Team() {
    round_ = kDismissed;
    for_work_.wake();
    dismissed_.set_value();
    host_.join();
  }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// All loops of one thread use the same team, for as long as any of them holds it.
  static std::shared_ptr<Team> of_this_thread(int size) {
    thread_local std::weak_ptr<Team> last;
    std::shared_ptr<Team> team = last.lock();
    if (!team || team->size_ != size) last = team = std::make_shared<Team>(size);
    return team;
  }

  bool belongs_to_this_thread() const { return caller_ == std::this_thread::get_id(); }

  /// Calls work(0), and work(number) on each helper that comes before that has returned. So work(0) must be
  /// able to do it all. It must not throw.
  template <class Work>
  void run(const Work& work) {
    if (is_open(round_)) return work(0);  // a loop within a loop
    work_ = &work;
    call_ = [](const void* erased, int number) { (*static_cast<const Work*>(erased))(number); };
    ++round_;
    for_work_.wake();
    work(0);
    ++round_;
    for_helpers_.wait_until([this] { return at_work_ == 0; });
  }

 private:
  static constexpr std::int64_t kDismissed = -1;
  static bool is_open(std::int64_t round) { return round % 2 != 0; }

  void host() {
#pragma omp parallel num_threads(size_)
    if (omp_get_thread_num() > 0) {
      help(omp_get_thread_num());
    } else {
      started_.set_value();
      dismissal_.wait();
    }
  }

  void help(int number) {
    for (std::int64_t done = 0, round = 0;; done = round) {
      for_work_.wait_until([&] {
        round = round_;
        return is_open(round) && round != done;
      });
      if (round == kDismissed) return;
      // The caller closes the round and then reads the count, so one of the two sees the other.
      ++at_work_;
      if (round_ == round) call_(work_, number);
      if (--at_work_ == 0) for_helpers_.wake();
    }
  }

  int size_;
  std::thread::id caller_ = std::this_thread::get_id();
  const void* work_ = nullptr;
  void (*call_)(const void*, int) = nullptr;
  std::atomic<std::int64_t> round_{0};  // odd while helpers may join
  std::atomic<int> at_work_{0};
  WaitingRoom for_work_, for_helpers_;
  std::promise<void> started_, dismissed_;
  std::future<void> start_ = started_.get_future(), dismissal_ = dismissed_.get_future();
  std::thread host_;  // last, since it uses the others
};

}  // namespace ttkin::detail

#endif
