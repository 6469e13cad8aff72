#pragma once

#include <ttkin/solver/cell.hpp>

namespace ttkin::detail {

/// Fills a level's halo slots from the neighbouring processes, with one message for each.
template <class T>
class HaloExchange {
 public:
  explicit HaloExchange(const Problem& problem) : problem_(problem), quadrature_(problem.velocity) {
    for (const Partition::Border& border : problem.partition.borders())
      outgoing_.push_back({border.peer, {}});
    incoming_ = outgoing_;
  }

  void begin(const Level<T>& level) {
    for (std::size_t i = 0; i < outgoing_.size(); ++i) {
      outgoing_[i].bytes.clear();
      for (const Index slot : problem_.partition.borders()[i].sent) pack(level[slot].f, outgoing_[i].bytes);
      bytes_sent_ += static_cast<std::int64_t>(outgoing_[i].bytes.size());
    }
    communicator(problem_.processes).begin_exchange(outgoing_, incoming_);
  }

  void end(Level<T>& level) {
    communicator(problem_.processes).end_exchange();
    const FlushSubnormals flush;  // as on the process that measured these cells first
    for (std::size_t i = 0; i < incoming_.size(); ++i) {
      const char* in = incoming_[i].bytes.data();
      for (const Index slot : problem_.partition.borders()[i].received) {
        Ranks ranks;
        std::memcpy(&ranks, in, sizeof ranks);
        in = unpack_cores(in + sizeof ranks, ranks, problem_.velocity.sizes(), level[slot].f);
        level[slot].measure(quadrature_);
      }
    }
  }

  std::int64_t bytes_sent() const { return bytes_sent_; }

 private:
  /// A train travels as its ranks, then its cores.
  static void pack(const TensorTrain<T>& f, Bytes& out) {
    const Ranks ranks = f.ranks();
    const auto* first = reinterpret_cast<const char*>(&ranks);
    out.insert(out.end(), first, first + sizeof ranks);
    pack_cores(f, out);
  }

  const Problem& problem_;
  Quadrature<T> quadrature_;
  std::vector<Parcel> outgoing_, incoming_;
  std::int64_t bytes_sent_ = 0;
};

}  // namespace ttkin::detail
