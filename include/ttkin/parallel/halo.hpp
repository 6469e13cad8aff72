#pragma once

#include <ttkin/parallel/partition.hpp>

namespace ttkin::detail {

/// Fills the halo's trains from the neighbouring processes, with one message for each. A cell may have
/// several trains, which train(slot, i) finds.
class HaloExchange {
 public:
  /// `sizes` has one entry for each train of a cell.
  HaloExchange(const Partition& partition, std::vector<Sizes> sizes)
      : partition_(partition), sizes_(std::move(sizes)) {
    for (const Partition::Border& border : partition.borders()) outgoing_.push_back({border.peer, {}});
    incoming_ = outgoing_;
  }

  /// Waits for no other process.
  template <class TrainAt>
  void begin(const TrainAt& train) {
    for (std::size_t peer = 0; peer < outgoing_.size(); ++peer) {
      Bytes& bytes = outgoing_[peer].bytes;
      bytes.clear();
      for (const Index slot : partition_.borders()[peer].sent) {
        for (std::size_t i = 0; i < sizes_.size(); ++i) pack_train(train(slot, i), bytes);
      }
      bytes_sent_ += static_cast<std::int64_t>(bytes.size());
      bytes.resize(Parcel::padded(bytes.size()));
    }
    communicator(partition_.processes()).begin_exchange(outgoing_, incoming_);
  }

  /// Calls arrived(slot, i) for each train while it is still in the cache.
  template <class TrainAt, class Arrived>
  void end(const TrainAt& train, const Arrived& arrived) {
    communicator(partition_.processes()).end_exchange();
    for (std::size_t peer = 0; peer < incoming_.size(); ++peer) {
      const char* in = incoming_[peer].bytes.data();
      for (const Index slot : partition_.borders()[peer].received) {
        for (std::size_t i = 0; i < sizes_.size(); ++i) {
          in = unpack(in, sizes_[i], train(slot, i));
          arrived(slot, i);
        }
      }
    }
  }

  std::int64_t bytes_sent() const { return bytes_sent_; }

 private:
  template <class T>
  static const char* unpack(const char* in, const Sizes& sizes, TensorTrain<T>& f) {
    Ranks ranks;
    in = unpack_ranks(in, ranks);
    return unpack_cores(in, ranks, sizes, f);
  }

  const Partition& partition_;
  std::vector<Sizes> sizes_;
  std::vector<Parcel> outgoing_, incoming_;
  std::int64_t bytes_sent_ = 0;
};

}  // namespace ttkin::detail
