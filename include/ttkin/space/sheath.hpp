#pragma once

#include <ttkin/velocity/grid.hpp>

#include <algorithm>
#include <vector>

// A floating wall behind a sheath that the cells do not resolve. Ions that reach it leave. Of the negative
// particles only the fastest do, as many as carry the same charge, and the others return as from a mirror.

namespace ttkin::detail {

/// The least speed at which a particle passes a sheath whose wall is `drop` below its edge.
inline double cutoff_speed(double charge, double mass, double drop) {
  return charge < 0 ? std::sqrt(-2 * charge * drop / mass) : 0;
}

/// The share of a velocity cell's particles that are slower than the cut-off, and return.
inline double returned_share(double speed, double spacing, double cutoff) {
  return std::clamp((cutoff - speed) / spacing + 0.5, 0.0, 1.0);
}

/// Finds the drop at which as much negative charge passes a sheath as positive. It keeps its memory.
class SheathBalance {
 public:
  void clear() {
    kinetic_.clear();
    boltzmann_.clear();
    tails_.clear();
  }

  /// flux[k] arrives at point k of the axis, and side 0 is the lower one.
  void add(double charge, double mass, const VelocityAxis& axis, int side, const std::vector<double>& flux) {
    kinetic_.push_back({charge, mass, axis.spacing(), side == 0 ? -axis.max : axis.min,
                        static_cast<Index>(tails_.size()), axis.size});
    tails_.resize(tails_.size() + axis.size + 1);
    double* tail = &tails_[kinetic_.back().first];
    for (Index i = axis.size - 1; i >= 0; --i)
      tail[i] = tail[i + 1] + flux[side == 0 ? axis.size - 1 - i : i];
  }

  /// A Boltzmann species, with its flux at the edge and its temperature as an energy.
  void add(double charge, double temperature, double flux) {
    boltzmann_.push_back({charge * flux, std::min(charge, 0.0) / temperature});
  }

  /// Zero if even all the negative charge is too little.
  double drop() const {
    double low = 0, high = 0;
    for (const Kinetic& one : kinetic_) {
      const double fastest = one.slowest + static_cast<double>(one.size) * one.spacing;
      if (one.charge < 0) high = std::max(high, one.mass * fastest * fastest / (-2 * one.charge));
    }
    for (const auto& [current, per_volt] : boltzmann_)
      high = std::max(high, per_volt < 0 ? -50 / per_volt : 0);
    if (current_at(0) >= 0) return 0;
    for (int halving = 0; halving < 56; ++halving) {
      const double middle = (low + high) / 2;
      (current_at(middle) < 0 ? low : high) = middle;
    }
    return high;
  }

 private:
  struct Kinetic {
    double charge, mass, spacing;
    double slowest;     // the outward velocity at the inner edge of the box
    Index first, size;  // of its tails
  };

  double current_at(double drop) const {
    double sum = 0;
    for (const Kinetic& one : kinetic_) {
      const double* tail = &tails_[one.first];
      const double place =
          one.charge < 0 ? (cutoff_speed(one.charge, one.mass, drop) - one.slowest) / one.spacing : 0;
      const auto i = static_cast<Index>(std::min(place, static_cast<double>(one.size)));
      if (i < one.size)
        sum += one.charge * (tail[i] + (place - static_cast<double>(i)) * (tail[i + 1] - tail[i]));
    }
    for (const auto& [current, per_volt] : boltzmann_) sum += current * std::exp(per_volt * drop);
    return sum;
  }

  std::vector<Kinetic> kinetic_;
  std::vector<std::pair<double, double>> boltzmann_;
  std::vector<double> tails_;  // the flux from each velocity cell outwards
};

}  // namespace ttkin::detail
