#pragma once

#include <ttkin/mpi/blocks.hpp>
#include <ttkin/solver/processes.hpp>

#include <mpi.h>

#include <climits>
#include <cstdint>
#include <numeric>

namespace ttkin {
namespace detail {

class MpiCommunicator final : public Communicator {
 public:
  explicit MpiCommunicator(MPI_Comm given) {
    int initialized = 0;
    MPI_Initialized(&initialized);
    require(initialized != 0, "MPI is not initialised; call MPI_Init_thread with MPI_THREAD_FUNNELED first");
    require(given != MPI_COMM_NULL, "the communicator is MPI_COMM_NULL; give one that this process is in");
    MPI_Comm_dup(given, &comm_);  // so that its messages never meet the caller's
    MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(comm_, &rank_);
    MPI_Comm_size(comm_, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &size_on_machine_);
    MPI_Comm_free(&machine);
  }
  ~MpiCommunicator() override {
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (finalized == 0) MPI_Comm_free(&comm_);
  }
  MpiCommunicator(const MpiCommunicator&) = delete;
  MpiCommunicator& operator=(const MpiCommunicator&) = delete;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int size_on_this_machine() const override { return size_on_machine_; }
  SpaceGrid::Coordinates blocks(const SpaceGrid& space) const override {
    return cartesian_blocks(space, size_);
  }

  void maximum(double* values, int count) override {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, comm_);
  }

  void broadcast(std::string& text, int from) override {
    int length = static_cast<int>(text.size());
    MPI_Bcast(&length, 1, MPI_INT, from, comm_);
    text.resize(length);
    MPI_Bcast(text.data(), length, MPI_CHAR, from, comm_);
  }

  std::vector<Bytes> gather(const Bytes& mine, bool everywhere) override {
    const auto length = static_cast<std::int64_t>(mine.size());
    std::vector<std::int64_t> lengths(size_);
    MPI_Allgather(&length, 1, MPI_INT64_T, lengths.data(), 1, MPI_INT64_T, comm_);
    const std::int64_t total = std::accumulate(lengths.begin(), lengths.end(), std::int64_t{0});
    require(total <= INT_MAX, "a table of ", total, " bytes is too large to gather; ask for fewer columns");
    const std::vector<int> counts(lengths.begin(), lengths.end());
    std::vector<int> starts(size_ + 1);
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    Bytes all(everywhere || rank_ == 0 ? total : 0);
    if (everywhere) {
      MPI_Allgatherv(mine.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(), MPI_BYTE,
                     comm_);
    } else {
      MPI_Gatherv(mine.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(), MPI_BYTE, 0,
                  comm_);
      if (rank_ != 0) return {};
    }
    std::vector<Bytes> parts(size_);
    for (int i = 0; i < size_; ++i) parts[i].assign(all.begin() + starts[i], all.begin() + starts[i + 1]);
    return parts;
  }

  /// Ranks differ from cell to cell, so the lengths go first. The receives can then be posted at once.
  void begin_exchange(const std::vector<Parcel>& outgoing, std::vector<Parcel>& incoming) override {
    lengths_.resize(outgoing.size());
    for (std::size_t i = 0; i < outgoing.size(); ++i) {
      auto& [mine, theirs] = lengths_[i];
      mine = outgoing[i].bytes.size();
      MPI_Irecv(&theirs, 1, MPI_UINT64_T, incoming[i].peer, 0, comm_, &requests_.emplace_back());
      MPI_Isend(&mine, 1, MPI_UINT64_T, outgoing[i].peer, 0, comm_, &requests_.emplace_back());
    }
    end_exchange();
    for (std::size_t i = 0; i < outgoing.size(); ++i) {
      incoming[i].bytes.resize(lengths_[i].second);
      post(MPI_Irecv, incoming[i]);
      post(MPI_Isend, outgoing[i]);
    }
  }

  /// Most MPI libraries move data only while they are being called.
  void continue_exchange() override {
    if (requests_.empty()) return;
    int done = 0;
    MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) requests_.clear();
  }

  void end_exchange() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

 private:
  /// In pieces, since MPI counts in int.
  template <class Call, class AnyParcel>
  void post(Call call, AnyParcel& parcel) {
    constexpr std::size_t piece = std::size_t{1} << 30U;
    for (std::size_t at = 0; at < parcel.bytes.size(); at += piece) {
      const auto count = static_cast<int>(std::min(piece, parcel.bytes.size() - at));
      call(parcel.bytes.data() + at, count, MPI_BYTE, parcel.peer, 1, comm_, &requests_.emplace_back());
    }
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0, size_ = 1, size_on_machine_ = 1;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> lengths_;
  std::vector<MPI_Request> requests_;
};

}  // namespace detail

namespace mpi {

/// Pass the result to a Simulation, and its cells are spread over the communicator. Collective. Only the
/// calling thread uses MPI, so MPI_THREAD_FUNNELED is enough.
inline Processes processes(MPI_Comm communicator) {
  return detail::ProcessesAccess::of(std::make_shared<detail::MpiCommunicator>(communicator));
}

}  // namespace mpi
}  // namespace ttkin
