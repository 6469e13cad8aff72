#pragma once

#include <ttkin/space/boundary.hpp>
#include <ttkin/velocity/cell.hpp>

#include <array>
#include <optional>

namespace ttkin::detail {

/// What lies beyond the lower and the upper side of an axis.
using Sides = std::array<Boundary, 2>;

/// A cell and its neighbours along one axis, by their offset from it.
template <class T>
class Row {
 public:
  static constexpr int kMaxRadius = 4;

  struct Member {
    const Cell<T>* cell = nullptr;  // null beyond a side of the domain
    Index number = TrainPair::kUnnumbered;
  };

  /// Of the middle cell.
  Vector3 position = Vector3::Zero();
  double time = 0;
  /// Whether the lower and the upper side are sheaths to these particles.
  std::array<bool, 2> has_sheath{};
  /// The speeds from which particles pass them.
  std::array<double, 2> cutoffs{};
  /// Of quasineutral electrons: the density from which the field holds them to the ions.
  std::optional<double> tied_density;
  /// The run's shortest mean free path is 1 over this.
  double inverse_free_path = 0;
  /// The share that every face gives the limiter.
  double least_limited = 0;
  /// Whether the limiter keeps a negative f in its cell, so that it cannot reach thinner gas.
  bool holds_back_negatives = true;
  /// Of a long step, or else 0.
  double courant_per_speed = 0;

  Member& operator[](int offset) { return members_[kMaxRadius + offset]; }
  const Member& operator[](int offset) const { return members_[kMaxRadius + offset]; }

  /// How many neighbours follow in a direction (±1) before the row or the domain ends.
  int reach(int direction) const {
    int count = 0;
    while (count < kMaxRadius && (*this)[direction * (count + 1)].cell != nullptr) ++count;
    return count;
  }

 private:
  std::array<Member, 2 * kMaxRadius + 1> members_{};
};

}  // namespace ttkin::detail
