// Part of the target ttkin::compiled, which defines TTKIN_COMPILED.

#include <ttkin/solver/simulation_definitions.hpp>

const char ttkin::detail::TTKIN_DETAIL_SAME_FLAGS = 0;

template class ttkin::KineticRun<double>;
template class ttkin::Simulation<double>;
