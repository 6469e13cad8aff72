#pragma once

#include <ttkin/linalg/fused.hpp>

#include <array>

namespace ttkin::detail {

/// Cores 2 and 3 of a train.
template <class T>
struct Tail {
  const Fibres<T>* second = nullptr;
  const Fibres<T>* third = nullptr;

  friend bool operator==(Tail a, Tail b) { return a.second == b.second && a.third == b.third; }
};

///  third =  ──X₃      both =  ──X₂─X₃
///             │                 │  │
///           ──Y₃              ──Y₂─Y₃
template <class T>
struct TailOverlap {
  SmallMatrix<T> third, both;  // X's bond counts the rows

  void compute(Tail<T> x, Tail<T> y, FusedKernels<T>& kernels) {
    gram_left(*x.third, *y.third, third);
    kernels.overlap(by_right(*x.second), by_right(*y.second), third.transposed(), nullptr, both);
  }
};

/// The last few overlaps of trains that are stepped in a row, where each pair's is needed by both its trains.
template <class T>
class RecentOverlaps {
 public:
  /// Tails are known by their addresses, so this must follow any change of a train that has been stepped.
  void forget() {
    for (Entry& entry : entries_) entry.x = entry.y = {};
  }

  /// For the step of x, which comes before that of y.
  const TailOverlap<T>& remember(Tail<T> x, Tail<T> y, FusedKernels<T>& kernels) {
    Entry& entry = entries_[next_++ % entries_.size()];
    entry.x = entry.y = {};
    entry.overlap.compute(x, y, kernels);
    entry.x = x;
    entry.y = y;
    return entry.overlap;
  }

  /// For the step of y. The result has the same bits whether or not x was stepped just before.
  const TailOverlap<T>& recall(Tail<T> x, Tail<T> y, FusedKernels<T>& kernels) {
    for (const Entry& entry : entries_) {
      if (entry.x == x && entry.y == y) return entry.overlap;
    }
    missed_.compute(x, y, kernels);
    return missed_;
  }

 private:
  struct Entry {
    Tail<T> x, y;
    TailOverlap<T> overlap;
  };

  std::array<Entry, 4> entries_;  // two trains' overlaps with the two after each
  std::size_t next_ = 0;
  TailOverlap<T> missed_;
};

}  // namespace ttkin::detail
