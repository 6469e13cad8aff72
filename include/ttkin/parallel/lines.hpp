#pragma once

#include <ttkin/parallel/blocks.hpp>
#include <ttkin/parallel/processes.hpp>

#include <complex>
#include <cstring>
#include <vector>

namespace ttkin::detail {

using Amplitude = std::complex<double>;

/// Lets an algorithm work on whole lines of cells, when each process has only a block of the grid.
///
/// The processes in a row along an axis have pieces of the same lines. They share those lines out, send each
/// other the pieces, and send them back afterwards:
///
///   blocks   0 0 │ 1 1        lines   0 0 0 0
///            0 0 │ 1 1                1 1 1 1
///
/// So each holds about as many numbers as its block has cells, or one line if that is longer. A line is
/// treated alike wherever it is, so results do not depend on the number of processes. It owns its buffers.
class Lines {
 public:
  Lines(const SpaceGrid& space, const Processes& processes)
      : cells_{space.axis(0).cells, space.axis(1).cells, space.axis(2).cells},
        processes_(processes),
        blocks_(communicator(processes).blocks(space)),
        block_(space, blocks_, processes.rank()) {}

  const Block& block() const { return block_; }

  /// For the block's cells at one coordinate of an axis. They may then be visited along the other axes.
  Lines layer(int axis, Index coordinate) const {
    Lines flat = *this;
    flat.block_.first[axis] = coordinate;
    flat.block_.count[axis] = 1;
    return flat;
  }

  /// `values` has one number for each cell of the block. change(x, stride, at) may change the whole line
  /// x[0], x[stride], … along axis d, whose other two coordinates are in `at`. Collective within the row.
  template <class Change>
  void visit(std::vector<Amplitude>& values, int d, const Change& change) {
    const bool is_shared = blocks_[d] > 1;
    if (is_shared) move(values, d, Towards::lines);
    const Index first = first_line(d, place(d));
    for (Index line = first, end = first_line(d, place(d) + 1); line < end; ++line) {
      const Index start = block_.start_of_line(d, line);
      change(is_shared ? &whole_[(line - first) * cells_[d]] : &values[start],
             is_shared ? 1 : block_.stride(d), block_.coordinates(start));
    }
    if (is_shared) move(values, d, Towards::blocks);
  }

 private:
  enum class Towards { lines, blocks };

  /// Between the ranks of neighbours in a row.
  int rank_step(int d) const {
    return static_cast<int>(d == 0 ? 1 : d == 1 ? blocks_[0] : blocks_[0] * blocks_[1]);
  }
  /// This process's place in its row.
  Index place(int d) const { return processes_.rank() / rank_step(d) % blocks_[d]; }
  /// Of the share of the process at a place.
  Index first_line(int d, Index at) const { return block_start(block_.lines_along(d), blocks_[d], at); }
  Index share(int d, Index at) const { return first_line(d, at + 1) - first_line(d, at); }

  /// Calls copy(number) for what this process's block has of the lines of the process at a place.
  template <class Copy>
  void for_each_in_block(std::vector<Amplitude>& values, int d, Index at, const Copy& copy) {
    for (Index line = first_line(d, at); line < first_line(d, at + 1); ++line) {
      Amplitude* x = &values[block_.start_of_line(d, line)];
      for (Index i = 0; i < block_.count[d]; ++i) copy(x[i * block_.stride(d)]);
    }
  }

  /// The same for what this process's lines have of the block of the process at a place.
  template <class Copy>
  void for_each_in_lines(int d, Index at, const Copy& copy) {
    const Index begin = block_start(cells_[d], blocks_[d], at);
    const Index end = block_start(cells_[d], blocks_[d], at + 1);
    for (Index line = 0; line < share(d, place(d)); ++line) {
      for (Index i = begin; i < end; ++i) copy(whole_[line * cells_[d] + i]);
    }
  }

  [[gnu::noinline]] void move(std::vector<Amplitude>& values, int d, Towards towards) {
    std::vector<Parcel>& outgoing = outgoing_[d];
    std::vector<Parcel>& incoming = incoming_[d];
    if (outgoing.empty()) find_peers(d);
    whole_.resize(share(d, place(d)) * cells_[d]);
    const auto for_each_number = [&](const Parcel& parcel, bool in_block, const auto& copy) {
      const Index at = parcel.peer / rank_step(d) % blocks_[d];
      in_block ? for_each_in_block(values, d, at, copy) : for_each_in_lines(d, at, copy);
    };
    for (Parcel& parcel : outgoing) {
      std::size_t bytes = 0;
      for_each_number(parcel, towards == Towards::lines, [&](Amplitude&) { bytes += sizeof(Amplitude); });
      parcel.bytes.resize(Parcel::padded(bytes));
      char* out = parcel.bytes.data();
      for_each_number(parcel, towards == Towards::lines,
                      [&](Amplitude& x) { std::memcpy(std::exchange(out, out + sizeof x), &x, sizeof x); });
    }
    communicator(processes_).begin_exchange(outgoing, incoming);
    communicator(processes_).end_exchange();
    for (const Parcel& parcel : incoming) {
      const char* in = parcel.bytes.data();
      for_each_number(parcel, towards == Towards::blocks,
                      [&](Amplitude& x) { std::memcpy(&x, std::exchange(in, in + sizeof x), sizeof x); });
    }
  }

  /// Two processes that both have no lines have nothing to tell each other.
  void find_peers(int d) {
    for (Index at = 0; at < blocks_[d]; ++at) {
      if (share(d, at) + share(d, place(d)) == 0) continue;
      outgoing_[d].push_back({processes_.rank() + static_cast<int>(at - place(d)) * rank_step(d), {}});
    }
    incoming_[d] = outgoing_[d];
  }

  SpaceGrid::Coordinates cells_;
  Processes processes_;
  SpaceGrid::Coordinates blocks_;
  Block block_;
  std::vector<Amplitude> whole_;  // this process's lines, one after the other
  std::array<std::vector<Parcel>, 3> outgoing_, incoming_;
};

}  // namespace ttkin::detail
