#pragma once

#include <ttkin/fields/field_solver.hpp>

namespace ttkin::detail {

/// The Boltzmann species, with their n₀ and T at one time in some places.
class BoltzmannCharges {
 public:
  /// Their charge density or current, its derivative by −φ, and the sum of its parts' sizes.
  struct Sum {
    double value = 0, slope = 0, size = 0;
  };

  explicit BoltzmannCharges(const std::vector<PrescribedSpecies>& prescribed) {
    std::copy_if(prescribed.begin(), prescribed.end(), std::back_inserter(species_),
                 [](const PrescribedSpecies& kind) { return kind.is_boltzmann; });
  }

  bool empty() const { return species_.empty(); }

  /// Places are numbered from 0.
  void sample(Index place, const Vector3& position, double time) {
    if (samples_.size() <= place * species_.size()) samples_.resize((place + 1) * species_.size());
    for (std::size_t b = 0; b < species_.size(); ++b) {
      const PrescribedSpecies& kind = species_[b];
      const Primitives gas = kind.gas(position, time);
      samples_[place * species_.size() + b] = {
          kind.charge * gas.density, gas.density > 0 ? kind.charge / (kind.mass * gas.temperature) : 0,
          wall_speed(gas)};
    }
  }

  Sum charge(Index place, double phi) const { return sum(place, phi, false); }
  /// What reaches a wall at that potential.
  Sum current(Index place, double phi) const { return sum(place, phi, true); }

  /// The φ at which the strongest species that can would neutralise this charge alone, or a share `least` of
  /// its own.
  double guess(Index place, double other_charge, double least) const {
    const Sample* best = nullptr;
    const auto merit = [&](const Sample& one) {
      return std::pair{one.charge * other_charge < 0, std::abs(one.charge)};
    };
    for (std::size_t b = 0; b < species_.size(); ++b) {
      const Sample& one = samples_[place * species_.size() + b];
      if (one.charge != 0 && (best == nullptr || merit(one) > merit(*best))) best = &one;
    }
    return best == nullptr ? 0 : -std::log(std::max(-other_charge / best->charge, least)) / best->per_volt;
  }

  /// By how much a change of φ raises the exponent of a density, at most, and by how much it moves one.
  std::array<double, 2> growth(Index place, double change) const {
    std::array<double, 2> most{};
    for (std::size_t b = 0; b < species_.size(); ++b) {
      const double rise = -samples_[place * species_.size() + b].per_volt * change;
      most = {std::max(most[0], rise), std::max(most[1], std::abs(rise))};
    }
    return most;
  }

 private:
  struct Sample {
    double charge, per_volt, wall_speed;  // q n₀, q/T and √(T/2πm)
  };

  Sum sum(Index place, double phi, bool of_current) const {
    Sum total;
    for (std::size_t b = 0; b < species_.size(); ++b) {
      const Sample& one = samples_[place * species_.size() + b];
      const double value = one.charge * std::exp(-one.per_volt * phi) * (of_current ? one.wall_speed : 1);
      total = {total.value + value, total.slope + one.per_volt * value, total.size + std::abs(value)};
    }
    return total;
  }

  std::vector<PrescribedSpecies> species_;
  std::vector<Sample> samples_;
};

}  // namespace ttkin::detail
