#pragma once

#include <ttkin/fields/open_sides.hpp>
#include <ttkin/parallel/cell_maxima.hpp>
#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/stepping/force_probes.hpp>

namespace ttkin::detail {

/// Looks for what is yet to disturb a run that has come to rest. Collective.
template <class T>
class FutureDrives {
 public:
  FutureDrives(const Problem& problem, int threads)
      : problem_(problem), drives_(drives_of(problem)), maxima_(problem.partition, threads) {
    for (int side = 0; side < 6; ++side) {
      if (!boundary_at(problem.space, side).incoming_wave()) continue;
      const auto wave = [&problem, side](Index slot, const LocalState& here) -> Vector3 {
        if (!problem.is_beside(slot, side / 2, side % 2)) return Vector3::Zero();
        return incoming_wave(problem.space, side, problem.partition.face_position(slot, side / 2, side % 2),
                             here.time);
      };
      drives_.push_back({"an incoming wave", 0, 0, wave, {}});
    }
  }

  /// Whether no named time is left before the end, and each drive stays as it is until then, within this
  /// share of its largest size in the whole run.
  bool stay(const Level<T>& level, double time, double end_time, double tolerance) {
    const std::vector<double>& named = problem_.method.step_ends;
    const auto next = std::upper_bound(named.begin(), named.end(), time);
    if (next != named.end() && *next < end_time) return false;
    const double last = std::isfinite(end_time) ? std::max(time, end_time) : kFar * time;
    return std::all_of(drives_.begin(), drives_.end(), [&](const Drive& drive) {
      const auto most = maxima_([&](Index slot) { return change_and_size(level, drive, slot, time, last); });
      return most[0] <= tolerance * most[1];
    });
  }

 private:
  static constexpr double kFar = 1000;
  static constexpr int kTries = 256;

  /// The times grow by equal factors, since the end may be far off. A try that throws tells nothing.
  CellMaxima::Figures change_and_size(const Level<T>& level, const Drive& drive, Index slot, double time,
                                      double last) const try {
    LocalState here{problem_.position(slot), time, {}};
    if (drive.needs_gas) {
      here.gas = level.gas(problem_, drive.species, slot, time);
      here.partner = level.gas(problem_, drive.partner, slot, time);
      if (here.gas.density == 0 || here.partner.density == 0) return {};
    }
    const Vector3 now = drive.value(slot, here);
    const double factor = std::pow(kFar * last / time, 1.0 / kTries);
    double change = 0, size = now.lpNorm<1>();
    here.time = last;
    for (int i = 0; i <= kTries; ++i, here.time /= factor) {
      const Vector3 then = drive.value(slot, here);
      size = std::max(size, then.lpNorm<1>());
      if (here.time > time) change = std::max(change, (then - now).lpNorm<1>());
    }
    return {change, size};
  } catch (...) {
    return {};
  }

  const Problem& problem_;
  std::vector<Drive> drives_;
  CellMaxima maxima_;
};

}  // namespace ttkin::detail
