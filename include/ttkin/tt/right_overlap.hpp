#pragma once

#include <ttkin/linalg/fused.hpp>

#include <array>

// The overlap of two trains to the right of a bond: their cores there, contracted over the velocities. It is
// an r × r matrix, and costs O(r³N). Projecting a term onto core 1 of the basis needs one, and these are the
// largest part of a step.

namespace ttkin::detail {

/// Cores 2 and 3 of a train.
template <class T>
struct RightCores {
  const Fibres<T>* second = nullptr;
  const Fibres<T>* third = nullptr;
};

///  third =  ──X₃      both =  ──X₂─X₃
///             │                 │  │
///           ──Y₃              ──Y₂─Y₃
template <class T>
struct RightOverlap {
  SmallMatrix<T> third, both;  // X's bond counts the rows

  void compute(RightCores<T> x, RightCores<T> y, FusedKernels<T>& kernels) {
    with_fixed_rank(x.third->left() == y.third->left() ? x.third->left() : 0,
                    [&](auto rank) { gram_of_fibres<rank>(*x.third, *y.third, third); });
    kernels.overlap(by_right(*x.second), by_right(*y.second), third.transposed(), nullptr, both);
  }
};

/// Two trains of a row that is stepped in order, by the numbers that the caller gives them.
struct TrainPair {
  static constexpr Index kUnnumbered = -1;

  Index earlier = kUnnumbered, later = kUnnumbered;

  bool is_numbered() const { return earlier != kUnnumbered && later != kUnnumbered; }
  friend bool operator==(TrainPair a, TrainPair b) { return a.earlier == b.earlier && a.later == b.later; }
};

/// Neighbours are each other's terms, so both need the overlap of their right cores. The earlier one's step
/// leaves it here for the later one's.
template <class T>
class SharedOverlaps {
 public:
  /// From here on, the numbers mean other trains.
  void begin_row() {
    for (Entry& entry : entries_) entry.pair = {};
  }

  /// For the step of the earlier train, x.
  const RightOverlap<T>& leave(TrainPair pair, RightCores<T> x, RightCores<T> y, FusedKernels<T>& kernels) {
    if (!pair.is_numbered()) return compute_alone(x, y, kernels);
    Entry& entry = entries_[next_++ % entries_.size()];
    entry.pair = {};
    entry.overlap.compute(x, y, kernels);
    entry.pair = pair;
    return entry.overlap;
  }

  /// For the step of the later train, y. The bits are the same whether or not x has left it.
  const RightOverlap<T>& take(TrainPair pair, RightCores<T> x, RightCores<T> y, FusedKernels<T>& kernels) {
    for (const Entry& entry : entries_) {
      if (pair.is_numbered() && entry.pair == pair) return entry.overlap;
    }
    return compute_alone(x, y, kernels);
  }

 private:
  struct Entry {
    TrainPair pair;
    RightOverlap<T> overlap;
  };

  const RightOverlap<T>& compute_alone(RightCores<T> x, RightCores<T> y, FusedKernels<T>& kernels) {
    alone_.compute(x, y, kernels);
    return alone_;
  }

  std::array<Entry, 16> entries_;  // four trains' overlaps with the four after each
  std::size_t next_ = 0;
  RightOverlap<T> alone_;
};

}  // namespace ttkin::detail
