#pragma once

#include <ttkin/parallel/partition.hpp>

namespace ttkin::detail {

/// One-sided differences for the last cells before a side that is open to light, numbered from it. They are
/// exact for a straight line, and sum by parts with the central ones of fourth order:
///
///   Σ width · (f ∂g + g ∂f) Δx = −f g on the face
///
/// That leaves the third width free, which is chosen for the least reflection.
struct OpenClosure {
  static constexpr int kCells = 3;
  using Weights = std::array<double, kCells>;

  static constexpr Weights kWidths{7. / 8, 31. / 24, 5. / 6};
  static constexpr Weights kToFace{1.5, -0.5, 0};
  /// Of width · Δx ∂ inwards, in each of these cells.
  static constexpr std::array<std::array<double, kCells + 2>, kCells> kSlopes{
      {{-9. / 8, 11. / 8, -1. / 4},
       {-5. / 8, -1. / 8, 5. / 6, -1. / 12},
       {1. / 4, -5. / 6, 0, 2. / 3, -1. / 12}}};
};

/// The direction that leads away from a side, which is the lower one of axis side/2 if it is even.
inline int inwards(int side) { return side % 2 == 0 ? 1 : -1; }

/// The number of cells between a side and this one.
inline Index depth_behind(const Partition& partition, Index slot, int side) {
  const Index place = partition.space().coordinates(partition.cells()[slot])[side / 2];
  return side % 2 == 0 ? place : partition.space().axis(side / 2).cells - 1 - place;
}

}  // namespace ttkin::detail
