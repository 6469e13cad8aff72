#pragma once

#include "driver/running/model.hpp"

// What `simulate` writes of a Plasma, besides its tables by cell.

namespace driver {

using Plasma = ttkin::Plasma<double>;

/// The histories and the walls. They refer to the plasma.
std::vector<Sheet> sheets_of(const Plasma& plasma);

/// Comments for case.toml, since plot.py cannot evaluate formulas.
std::string plot_notes(const Plasma& plasma);

/// What sources have added, and fixed species have taken up. Collective.
JsonMembers books_of(const Plasma& plasma);

/// After a step of this length, or with 0 before any. Collective.
StatedScales scales_of(const Plasma& plasma, double step, bool is_si);

}  // namespace driver
