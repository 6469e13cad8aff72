// Part of the target ttkin::compiled, which defines TTKIN_COMPILED.

#include <ttkin/solver/plasma_definitions.hpp>

template class ttkin::Plasma<double>;
