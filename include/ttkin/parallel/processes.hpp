#pragma once

#include <ttkin/space/grid.hpp>
#include <ttkin/tt/packing.hpp>

#include <cstdint>
#include <exception>
#include <memory>
#include <vector>

namespace ttkin {
namespace detail {

struct Parcel {
  /// The length is a multiple of this, since MPI counts in int.
  static constexpr std::size_t kUnit = 256;
  static std::size_t padded(std::size_t length) { return (length + kUnit - 1) / kUnit * kUnit; }

  int peer = 0;
  Bytes bytes;
};

/// What the solver needs of a group of processes. This base is the group of one; mpi/ has the other.
class Communicator {
 public:
  virtual ~Communicator() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  virtual int size_on_this_machine() const { return 1; }

  /// How many blocks each axis is cut into.
  virtual SpaceGrid::Coordinates blocks(const SpaceGrid& /*space*/) const { return {1, 1, 1}; }

  virtual void maximum(double* /*values*/, int /*count*/) {}
  virtual void sum(std::int64_t* /*values*/, int /*count*/) {}
  virtual void broadcast(std::string& /*text*/, int /*from*/) {}

  /// Each process's bytes, on the first process alone, and where they start.
  virtual void gather_on_first(const Bytes& mine, Bytes& all, std::vector<int>& starts) {
    all = mine;
    starts.assign(1, 0);
  }

  /// On every process, puts the counts[p] values of each process p at all + starts[p].
  virtual void gather_on_all(const double* mine, const int* counts, const int* /*starts*/, double* all) {
    std::copy_n(mine, counts[0], all);
  }

  /// incoming[i] comes from the peer of outgoing[i]. Both lists are left alone until the exchange ends.
  virtual void begin_exchange(const std::vector<Parcel>& /*outgoing*/, std::vector<Parcel>& /*incoming*/) {}
  virtual void continue_exchange() {}
  virtual void end_exchange() {}
};

/// If any process has an error, all throw: that one its own, the others one of the same kind and message.
inline void share_error(Communicator& group, const std::exception_ptr& error) {
  double first = error ? group.size() - group.rank() : 0;
  group.maximum(&first, 1);
  if (first == 0) return;
  const int from = group.size() - static_cast<int>(first);
  std::string message;
  try {
    if (group.rank() == from) std::rethrow_exception(error);
  } catch (const InvalidInput& e) {
    message = text('I', e.what());
  } catch (const NumericalError& e) {
    message = text('N', e.what());
  } catch (const OutputError& e) {
    message = text('O', e.what());
  } catch (const std::exception& e) {
    message = text('E', e.what());
  } catch (...) {
    message = "Ean exception of unknown type";
  }
  group.broadcast(message, from);
  if (group.rank() == from) std::rethrow_exception(error);
  switch (message[0]) {
    case 'I': throw InvalidInput(message.substr(1));
    case 'N': throw NumericalError(message.substr(1));
    case 'O': throw OutputError(message.substr(1));
    default: throw Error(message.substr(1));
  }
}

struct ProcessesAccess;

}  // namespace detail

/// The processes that share a run: by default this one alone, or those of ttkin::mpi::processes().
class Processes {
 public:
  Processes() : group_(std::make_shared<detail::Communicator>()) {}

  /// The number of this process, from 0.
  int rank() const { return group_->rank(); }
  /// How many there are.
  int size() const { return group_->size(); }

  /// True on all processes if `mine` is on any. Collective.
  bool any(bool mine) const {
    double flag = mine ? 1 : 0;
    group_->maximum(&flag, 1);
    return flag > 0;
  }

  /// Runs work that may throw on some processes only, and then throws on all.
  /// Collective; the work itself must not be.
  template <class Work>
  void together(const Work& work) const {
    std::exception_ptr error;
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
    detail::share_error(*group_, error);
  }

  /// together(), with the work done by process 0 alone.
  template <class Work>
  void on_first(const Work& work) const {
    together([&] {
      if (rank() == 0) work();
    });
  }

 private:
  friend struct detail::ProcessesAccess;

  std::shared_ptr<detail::Communicator> group_;
};

namespace detail {

struct ProcessesAccess {
  static Communicator& group(const Processes& processes) { return *processes.group_; }
  static Processes of(std::shared_ptr<Communicator> group) {
    Processes processes;
    processes.group_ = std::move(group);
    return processes;
  }
};

inline Communicator& communicator(const Processes& processes) { return ProcessesAccess::group(processes); }

}  // namespace detail
}  // namespace ttkin
