#pragma once

#include "driver/running/plasma/case_formulas.hpp"

namespace driver {

/// A cell takes a formula's value at its centre. This warns of a start, a source or a side for which that is
/// far from the cell's mean, summed over the given times.
std::optional<std::string> resolution_warning(const PlacedFormula& placed, const ttkin::SpaceGrid& space,
                                              const std::vector<double>& times);

}  // namespace driver
