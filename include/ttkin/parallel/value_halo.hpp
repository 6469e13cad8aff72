#pragma once

#include <ttkin/parallel/partition.hpp>

#include <cstring>

namespace ttkin::detail {

/// Fills the halo's slots of a table that has a column of numbers for each slot. It owns its buffers.
class ValueHalo {
 public:
  explicit ValueHalo(const Partition& partition) : partition_(partition) {
    for (const Partition::Border& border : partition.borders()) outgoing_.push_back({border.peer, {}});
    incoming_ = outgoing_;
  }

  /// Collective.
  template <class Table>
  void fill(Table& table) {
    if (outgoing_.empty()) return;
    const std::size_t column = table.rows() * sizeof(double);
    for (std::size_t peer = 0; peer < outgoing_.size(); ++peer) {
      const std::vector<Index>& sent = partition_.borders()[peer].sent;
      Bytes& bytes = outgoing_[peer].bytes;
      bytes.resize(Parcel::padded(sent.size() * column));
      for (std::size_t i = 0; i < sent.size(); ++i)
        std::memcpy(&bytes[i * column], table.col(sent[i]).data(), column);
    }
    Communicator& group = communicator(partition_.processes());
    group.begin_exchange(outgoing_, incoming_);
    group.end_exchange();
    for (std::size_t peer = 0; peer < incoming_.size(); ++peer) {
      const std::vector<Index>& received = partition_.borders()[peer].received;
      for (std::size_t i = 0; i < received.size(); ++i) {
        std::memcpy(table.col(received[i]).data(), &incoming_[peer].bytes[i * column], column);
      }
    }
  }

 private:
  const Partition& partition_;
  std::vector<Parcel> outgoing_, incoming_;
};

}  // namespace ttkin::detail
