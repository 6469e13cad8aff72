#pragma once

#include <ttkin/parallel/blocks.hpp>
#include <ttkin/parallel/processes.hpp>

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
    MPI_Type_contiguous(Parcel::kUnit, MPI_BYTE, &unit_);
    MPI_Type_commit(&unit_);
  }
  ~MpiCommunicator() override {
    int finalized = 0;
    MPI_Finalized(&finalized);
    if (finalized != 0) return;
    MPI_Type_free(&unit_);
    MPI_Comm_free(&comm_);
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

  void sum(std::int64_t* values, int count) override {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_SUM, comm_);
  }

  void broadcast(std::string& text, int from) override {
    int length = static_cast<int>(text.size());
    MPI_Bcast(&length, 1, MPI_INT, from, comm_);
    text.resize(length);
    MPI_Bcast(text.data(), length, MPI_CHAR, from, comm_);
  }

  void gather_on_first(const Bytes& mine, Bytes& all, std::vector<int>& starts) override {
    const auto length = static_cast<std::int64_t>(mine.size());
    std::vector<std::int64_t> lengths(size_);
    MPI_Allgather(&length, 1, MPI_INT64_T, lengths.data(), 1, MPI_INT64_T, comm_);
    const std::int64_t total = std::accumulate(lengths.begin(), lengths.end(), std::int64_t{0});
    require(total <= INT_MAX, total,
            " bytes are too many to gather at once; use a lower rank or fewer velocities");
    const std::vector<int> counts(lengths.begin(), lengths.end());
    starts.assign(size_ + 1, 0);
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    all.resize(rank_ == 0 ? total : 0);
    MPI_Gatherv(mine.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(), MPI_BYTE, 0,
                comm_);
  }

  void gather_on_all(const double* mine, const int* counts, const int* starts, double* all) override {
    MPI_Allgatherv(mine, counts[rank_], MPI_DOUBLE, all, counts, starts, MPI_DOUBLE, comm_);
  }

  void begin_exchange(const std::vector<Parcel>& outgoing, std::vector<Parcel>& incoming) override {
    for (const Parcel& parcel : outgoing) {
      MPI_Isend(parcel.bytes.data(), static_cast<int>(parcel.bytes.size() / Parcel::kUnit), unit_,
                parcel.peer, 0, comm_, &requests_.emplace_back());
    }
    requests_.reserve(2 * outgoing.size());
    for (Parcel& parcel : incoming) awaited_.push_back(&parcel);
    continue_exchange();
  }

  /// Most MPI libraries move data only while they are being called.
  void continue_exchange() override {
    const auto arrived = [this](Parcel* parcel) { return receive_if_announced(*parcel); };
    awaited_.erase(std::remove_if(awaited_.begin(), awaited_.end(), arrived), awaited_.end());
    if (requests_.empty()) return;
    int done = 0;
    MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) requests_.clear();
  }

  void end_exchange() override {
    while (!awaited_.empty()) continue_exchange();
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

 private:
  /// Ranks differ from cell to cell, so a message's length is known only once it is on its way.
  bool receive_if_announced(Parcel& parcel) {
    int announced = 0;
    MPI_Message message = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Improbe(parcel.peer, 0, comm_, &announced, &message, &status);
    if (announced == 0) return false;
    int units = 0;
    MPI_Get_count(&status, unit_, &units);
    parcel.bytes.resize(units * Parcel::kUnit);
    MPI_Imrecv(parcel.bytes.data(), units, unit_, &message, &requests_.emplace_back());
    return true;
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0, size_ = 1, size_on_machine_ = 1;
  MPI_Datatype unit_ = MPI_DATATYPE_NULL;
  std::vector<Parcel*> awaited_;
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
