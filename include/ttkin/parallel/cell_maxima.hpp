#pragma once

#include <ttkin/parallel/partition.hpp>
#include <ttkin/parallel/threads.hpp>

#include <array>

namespace ttkin::detail {

/// The largest values of a few figures over all cells of the domain. It owns its workspace.
class CellMaxima {
 public:
  using Figures = std::array<double, 4>;

  CellMaxima(const Partition& partition, int threads)
      : partition_(partition), runs_(threads), mine_(threads) {}

  /// figures_of(slot) is called from several threads, and gives figures ≥ 0; NaN counts as 0. If it throws,
  /// all processes do. Collective.
  template <class FiguresOf>
  Figures operator()(const FiguresOf& figures_of) {
    for (OfThread& thread : mine_) thread.largest = {};
    partition_.processes().together([&] {
      const Failure failure = parallel_for(runs_, partition_.owned(), [&](int thread, Index slot) {
        keep_larger(figures_of(slot), mine_[thread].largest);
      });
      if (failure.error) std::rethrow_exception(failure.error);
    });
    Figures largest{};
    for (const OfThread& thread : mine_) keep_larger(thread.largest, largest);
    communicator(partition_.processes()).maximum(largest.data(), static_cast<int>(largest.size()));
    return largest;
  }

 private:
  struct alignas(64) OfThread {
    Figures largest{};
  };

  static void keep_larger(const Figures& figures, Figures& largest) {
    for (std::size_t i = 0; i < figures.size(); ++i) largest[i] = std::max(largest[i], figures[i]);
  }

  const Partition& partition_;
  Runs runs_;
  std::vector<OfThread> mine_;
};

}  // namespace ttkin::detail
