#pragma once

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>

namespace driver {

/// A bar with the time left, on standard error if that is a terminal.
class Progress {
 public:
  Progress(bool wanted, double start, double end)
      : shown_(wanted && isatty(STDERR_FILENO) != 0), start_(start), end_(end) {}

  void update(double time) {
    const Clock::time_point now = Clock::now();
    if (!shown_ || now - drawn_ < std::chrono::milliseconds(100)) return;
    drawn_ = now;
    const double done = std::clamp((time - start_) / (end_ - start_), 1e-9, 1.0);
    const auto left = std::lround(std::chrono::duration<double>(now - begun_).count() * (1 - done) / done);
    const std::string bar(static_cast<std::size_t>(30 * done), '#');
    std::fprintf(stderr, "\r[%-30s] %3.0f%%  t = %-9.4g %ld:%02ld:%02ld left\033[K", bar.c_str(), 100 * done,
                 time, left / 3600, left / 60 % 60, left % 60);
  }

  /// Makes room for a message.
  void clear() const {
    if (shown_) std::fputs("\r\033[K", stderr);
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool shown_;
  double start_, end_;
  Clock::time_point begun_ = Clock::now(), drawn_{};
};

}  // namespace driver
