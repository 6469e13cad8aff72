#pragma once

#include <ttkin/ttkin.hpp>

#include "driver/reading/plasma/plasma_case.hpp"

// A case's values at one point and time. One that is out of range is refused with its line, whether the
// checks before the run meet it or a step does.

namespace driver {

inline Variables variables_at(const ttkin::Vector3& x, double time) { return {x[0], x[1], x[2], time}; }

inline bool is_zero(const Formula& formula) { return formula.is_constant() && formula({}) == 0; }

ttkin::Vector3 sample(const FormulaVector& vector, const Variables& at);
ttkin::Gaussian sample(const CaseMaxwellian& maxwellian, const Variables& at);

/// The gas of a species that is not kinetic.
ttkin::Primitives sample_prescribed(const CaseMaxwellian& maxwellian, const Variables& at);

/// What an inflow or a diffuse wall on this axis emits, or the gas of an opening at rest.
ttkin::Primitives sample(const CaseBoundary& side, int axis, const Variables& at);

double sample_accommodation(const CaseBoundary& side, const Variables& at);

double sample_frequency(const CaseCollision& collision, const ttkin::LocalState& here);

}  // namespace driver
