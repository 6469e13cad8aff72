#pragma once

#include <ttkin/parallel/exact_sum.hpp>
#include <ttkin/parallel/value_halo.hpp>

namespace ttkin::detail {

/// A number for each slot, the halo's too.
using SlotValues = Eigen::RowVectorXd;

/// Calls body(slot) for the own cells beside side i, which is the lower one of axis i/2 if i is even.
template <class Body>
void for_each_beside(const Partition& partition, int side, const Body& body) {
  if (partition.space().axis(side / 2).is_periodic()) return;
  for (Index slot = 0; slot < partition.owned(); ++slot) {
    if (partition.neighbour(slot, side / 2, side % 2 == 0 ? -1 : 1) == Partition::kBeyond) body(slot);
  }
}

/// Of value(slot) over the cells beside a side. Collective.
template <class Value>
double mean_beside(const Partition& partition, int side, const Value& value) {
  ExactSum sum;
  for_each_beside(partition, side, [&](Index slot) { sum.add(value(slot)); });
  const Index faces = partition.space().cell_count() / partition.space().axis(side / 2).cells;
  return sum.total(partition.processes()) / static_cast<double>(faces);
}

/// The same over all cells.
template <class Value>
double mean_over_cells(const Partition& partition, const Value& value) {
  ExactSum sum;
  for (Index slot = 0; slot < partition.owned(); ++slot) sum.add(value(slot));
  return sum.total(partition.processes()) / static_cast<double>(partition.space().cell_count());
}

/// A φ = −∇·(ε∇φ) + κφ by finite volumes of second order. A face has the mean ε of its two cells.
class EllipticOperator {
 public:
  /// By default no flux passes it.
  struct Side {
    /// Then φ on it is `follows` times the mean φ of the cells beside it: 0 on a wall that is held, and up to
    /// 1 on one that floats.
    bool conducts = false;
    double follows = 0;
  };

  explicit EllipticOperator(const Partition& partition)
      : permittivity(partition.slots()),
        screening(SlotValues::Zero(partition.owned())),
        partition_(partition),
        halo_(partition) {
    for (int d = 0; d < 3; ++d) {
      if (has_transport(partition.space().axis(d))) axes_.push_back(d);
      per_area_[d] = std::pow(partition.space().axis(d).spacing(), -2);
    }
  }

  /// ε, with its halo, and κ.
  SlotValues permittivity, screening;
  std::array<Side, 6> sides{};

  /// Those along which anything can vary.
  const std::vector<int>& axes() const { return axes_; }

  void fill_halo(SlotValues& values) { halo_.fill(values); }

  /// ε/Δx² on the face towards a direction (±1). A side is half a cell away.
  double coupling(Index slot, int d, int direction) const {
    const Index other = partition_.neighbour(slot, d, direction);
    if (other != Partition::kBeyond) return (permittivity[slot] + permittivity[other]) / 2 * per_area_[d];
    return sides[2 * d + (direction > 0)].conducts ? 2 * permittivity[slot] * per_area_[d] : 0;
  }

  /// −∇·(ε∇φ) in a cell, for a φ with its halo, and with on_side(i) on side i.
  template <class OnSide>
  double outflow(const SlotValues& phi, Index slot, const OnSide& on_side) const {
    double sum = 0;
    for (const int d : axes_) {
      for (const int direction : {-1, 1}) {
        const Index other = partition_.neighbour(slot, d, direction);
        sum += coupling(slot, d, direction) *
               (phi[slot] - (other == Partition::kBeyond ? on_side(2 * d + (direction > 0)) : phi[other]));
      }
    }
    return sum;
  }

  /// Fills the halo of x. Collective.
  void apply(SlotValues& x, SlotValues& image) {
    halo_.fill(x);
    std::array<double, 6> on_sides{};
    for (int i = 0; i < 6; ++i) {
      if (sides[i].follows > 0)
        on_sides[i] = sides[i].follows * mean_beside(partition_, i, [&](Index slot) { return x[slot]; });
    }
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      image[slot] = screening[slot] * x[slot] + outflow(x, slot, [&](int i) { return on_sides[i]; });
  }

 private:
  const Partition& partition_;
  ValueHalo halo_;
  std::vector<int> axes_;
  Vector3 per_area_;
};

}  // namespace ttkin::detail
