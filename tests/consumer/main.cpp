#include "everything.hpp"

int main() {
  const auto grid = ttkin::VelocityGrid::cube(8, 32);
  return std::abs(density_from_other_unit(ttkin::maxwellian(grid, {2, {0, 0, 0}, 1}), grid) - 2) < 1e-12 ? 0
                                                                                                         : 1;
}
