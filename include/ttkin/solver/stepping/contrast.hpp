#pragma once

#include <ttkin/parallel/threads.hpp>
#include <ttkin/solver/cell/level.hpp>

#include <random>

namespace ttkin::detail {

/// Estimates a species' contrast: half the largest distance between two cells' f, over the largest norm.
///
/// Each f is summed against the same patterns of random signs. Such a sum of a difference has, in the mean,
/// the difference's norm, whatever its shape; moments would miss a wave that has phase-mixed. Only the sums'
/// extremes are kept, so the order of the cells does not matter.
template <class T>
class ContrastGauge {
 public:
  ContrastGauge(const Problem& problem, std::size_t species, int threads)
      : problem_(problem), species_(species), work_(threads) {
    std::minstd_rand engine;
    for (int d = 0; d < 3; ++d) {
      signs_[d] = Fibres<T>(1, problem.species[species].velocity.axis(d).size, kDegree + 1);
      for (Index i = 0; i <= kDegree; ++i)
        std::generate_n(fibre(signs_[d], i), signs_[d].size(),
                        [&] { return engine() >> 30U ? T(1) : T(-1); });
    }
  }

  /// Fixed ranks have no use for it, and get 1. Collective.
  double operator()(const Level<T>& level, Runs& runs) {
    if (problem_.species[species_].rank_tolerance == 0) return 1;
    for (Workspace& work : work_) work.largest.fill(std::numeric_limits<double>::lowest());
    const Failure failure = parallel_for(runs, problem_.partition.owned(), [&](int thread, Index slot) {
      add(level.species[species_][slot].f, work_[thread]);
    });
    Extremes& all = work_[0].largest;
    for (const Workspace& work : work_) {
      for (std::size_t i = 0; i < all.size(); ++i) all[i] = std::max(all[i], work.largest[i]);
    }
    communicator(problem_.processes).maximum(all.data(), static_cast<int>(all.size()));
    if (failure.error) std::rethrow_exception(failure.error);
    if (!(all.back() > 0)) return 0;
    // Patterns that happen to magnify f do so to its waves too.
    double ranges = 0, sizes = 0;
    for (int i = 0; i < kPatterns; ++i) {
      ranges += std::pow((all[i] + all[kPatterns + i]) / all.back(), 2);
      sizes += std::pow(std::max(all[i], all[kPatterns + i]) / all.back(), 2);
    }
    return std::sqrt(ranges / std::max<double>(sizes, kPatterns)) / 2;
  }

 private:
  /// A pattern is the product of signs p, q and s of the three axes, with p + q + s up to the degree.
  static constexpr int kDegree = 4, kPatterns = 35;

  /// Of each sum, of each sum's negative, and of the norm.
  using Extremes = std::array<double, 2 * kPatterns + 1>;

  struct alignas(64) Workspace {
    FibreSums<T> sums;
    Extremes largest{};
  };

  void add(const TensorTrain<T>& f, Workspace& work) const {
    for (int d = 0; d < 3; ++d) gram(by_fibre(signs_[d]), by_fibre(f.core(d)), work.sums[d]);
    const MixedMoments<kDegree> sums = contract<kDegree>(work.sums[0], work.sums[1], work.sums[2]);
    const auto note = [&](int i, double value) { work.largest[i] = std::max(work.largest[i], value); };
    for (int p = 0, i = 0; p <= kDegree; ++p) {
      for (int q = 0; p + q <= kDegree; ++q) {
        for (int s = 0; p + q + s <= kDegree; ++s, ++i) {
          note(i, sums[p][q][s]);
          note(kPatterns + i, -sums[p][q][s]);
        }
      }
    }
    note(2 * kPatterns, f.core(0).matrix().template cast<double>().norm());
  }

  const Problem& problem_;
  std::size_t species_;
  std::array<Fibres<T>, 3> signs_;
  std::vector<Workspace> work_;
};

}  // namespace ttkin::detail
