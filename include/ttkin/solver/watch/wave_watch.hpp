#pragma once

#include <ttkin/parallel/exact_sum.hpp>
#include <ttkin/parallel/value_halo.hpp>
#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/watch/records.hpp>
#include <ttkin/space/limiter.hpp>

namespace ttkin::detail {

/// Follows the first smooth wave in a species' moments. Without collisions it winds f up until neighbouring
/// velocities are a whole turn apart, at t = 2π/(kΔv), and is then back as it began. Collective.
template <class T>
class WaveWatch {
 public:
  explicit WaveWatch(const Problem& problem) : problem_(problem), halo_(problem.partition) {}

  void follow(const Level<T>& level, double time, Records& records) {
    for (std::size_t s = 0; s < problem_.species.size(); ++s) {
      auto& record = records.of_species[s];
      const double recurrence = record[Records::wave_recurrence];
      const bool is_halfway =
          std::abs(time - record[Records::wave_birth] - recurrence / 2) < 0.15 * recurrence;
      if (recurrence > 0 && !is_halfway) continue;
      const Wave wave = strongest_wave(problem_.species[s], level.species[s]);
      if (is_halfway) {
        record[Records::wave_remainder] = std::max(record[Records::wave_remainder], wave.height);
      } else if (wave.height > kLeastHeight && wave.phase < kShortestPhase) {
        record[Records::wave_height] = wave.height;
        record[Records::wave_birth] = time;
        record[Records::wave_recurrence] = 2 * static_cast<double>(EIGEN_PI) / wave.phase *
                                           problem_.space.axis(wave.axis).spacing() /
                                           problem_.species[s].velocity.axis(wave.axis).spacing();
      }
    }
  }

 private:
  static constexpr double kLeastHeight = 1e3 * std::numeric_limits<T>::epsilon();
  /// Five cells to a wave. A jump has π/2.
  static constexpr double kShortestPhase = 1.25;

  struct Wave {
    int axis = 0;
    double height = 0;  // the root mean square of the relative changes from cell to cell
    double phase = 0;   // kΔx
  };

  /// Particles that leave through a side do not come back.
  bool keeps_waves(const SpeciesSetup& kind, int d) const {
    const SpaceAxis& axis = problem_.space.axis(d);
    return has_transport(axis) &&
           (axis.is_periodic() || (kind.sides[d][0].kind() == Boundary::Kind::specular &&
                                   kind.sides[d][1].kind() == Boundary::Kind::specular));
  }

  /// Second differences are 2 sin(kΔx/2) times as large as first ones.
  Wave strongest_wave(const SpeciesSetup& kind, const Cells<T>& cells) {
    Wave strongest;
    if (!keeps_waves(kind, 0) && !keeps_waves(kind, 1) && !keeps_waves(kind, 2)) return strongest;
    const Partition& partition = problem_.partition;
    moments_.resize(5, partition.slots());
    for (Index slot = 0; slot < partition.owned(); ++slot)
      write_moments(cells[slot].measured, moments_.col(slot).data());
    halo_.fill(moments_);
    const auto gas = [&](Index slot) { return read_moments(moments_.col(slot).data()).primitives(); };
    for (int d = 0; d < 3; ++d) {
      if (!keeps_waves(kind, d)) continue;
      ExactSum slopes, bends;
      for (Index slot = 0; slot < partition.owned(); ++slot) {
        const auto beside = [&](int offset) {
          const Index other = partition.neighbour(slot, d, offset);
          return gas(other == Partition::kBeyond ? slot : other);
        };
        const GasChange behind(beside(-1), gas(slot), gas(slot)), ahead(gas(slot), beside(1), gas(slot));
        slopes.add(ahead.dot(ahead));
        for (int q = 0; q < 5; ++q) bends.add(std::pow(ahead[q] - behind[q], 2));
      }
      const double squares = slopes.total(problem_.processes);  // NaN beside vacuum
      const Wave wave{d, std::sqrt(squares / static_cast<double>(problem_.space.cell_count())),
                      2 * std::asin(std::sqrt(bends.total(problem_.processes) / squares) / 2)};
      if (wave.height > strongest.height) strongest = wave;
    }
    return strongest;
  }

  const Problem& problem_;
  ValueHalo halo_;
  Eigen::Matrix<double, 5, Eigen::Dynamic> moments_;
};

}  // namespace ttkin::detail
