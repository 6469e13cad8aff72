#pragma once

#include <ttkin/space/row.hpp>
#include <ttkin/velocity/cell_gauge.hpp>

#include <deque>

namespace ttkin::detail {

/// Turns v into −v along the core's axis, which is symmetric about zero.
template <class T>
void reverse_fibres(Fibres<T>& core) {
  for (Index i = 0; i < core.count(); ++i) std::reverse(fibre(core, i), fibre(core, i) + core.size());
}

/// Stand-ins for the cells beyond a side. With a and b the last cells before it:
///
///   outflow    a b │ b  b
///   specular   a b │ b' a'      where ' reverses the velocity along the axis
///
/// A side that emits gets none, since it gives f on the face itself.
template <class T>
class GhostCells {
 public:
  explicit GhostCells(const VelocityGrid& grid) : gauge_(grid) {}

  /// Frees the mirror images, which last until then.
  void clear() { used_ = 0; }

  /// Fills the row up to `radius` in a direction (±1).
  void fill(Row<T>& row, int axis, int direction, int radius, const SideRule& rule) {
    const int last = row.reach(direction);
    for (int depth = 1; last + depth <= radius; ++depth) {
      auto& ghost = row[direction * (last + depth)];
      if (rule.continues) ghost = row[direction * last];
      if (rule.reflects) ghost = {&mirror(*row[direction * (last + 1 - depth)].cell, axis)};
    }
  }

 private:
  const Cell<T>& mirror(const Cell<T>& cell, int axis) {
    if (used_ == images_.size()) images_.emplace_back();
    Cell<T>& image = images_[used_++];
    image.f = cell.f;
    reverse_fibres<T>(image.f.edit_core(axis));
    gauge_.measure(image);
    return image;
  }

  CellGauge<T> gauge_;
  std::deque<Cell<T>> images_;  // terms point to them, so they must not move
  std::size_t used_ = 0;
};

}  // namespace ttkin::detail
