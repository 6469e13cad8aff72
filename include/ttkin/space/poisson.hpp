#pragma once

// A released path, kept for the programs that include it.

#include <ttkin/fields/poisson_solver.hpp>
