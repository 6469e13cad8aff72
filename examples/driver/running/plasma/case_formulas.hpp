#pragma once

#include <ttkin/space/grid.hpp>

#include "driver/reading/plasma/plasma_case.hpp"

namespace driver {

/// A formula of a case, and where it holds.
struct PlacedFormula {
  enum class Role {
    start,   ///< taken once, at t = 0
    supply,  ///< a source, a side, or a species that is not kinetic
    drive    ///< a force or a frequency
  };

  const Formula* formula;
  Role role;
  /// The box or one of its sides, at t = 0 and with any gas.
  Region region;
  /// A velocity or a temperature counts only as far as there is gas.
  const Formula* density = nullptr;
};

/// Those that are not constant. They point into the case.
std::vector<PlacedFormula> formulas_of(const PlasmaCase& plasma, bool with_start);

/// The part of the region that lies in each cell, along the axes in which the formula varies.
class CellsOf {
 public:
  CellsOf(const PlacedFormula& placed, const ttkin::SpaceGrid& space);

  ttkin::Index size() const { return counts_[0] * counts_[1] * counts_[2]; }
  const std::vector<int>& axes() const { return axes_; }
  Region operator[](ttkin::Index cell) const;

 private:
  Region region_;
  std::vector<int> axes_;
  std::array<ttkin::Index, 3> counts_{1, 1, 1};
};

inline Variables centre_of(const Region& region) {
  return {region.x.middle(), region.y.middle(), region.z.middle(), region.t.middle()};
}

}  // namespace driver
