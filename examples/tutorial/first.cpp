#include <cmath>
#include <iostream>
#include <ttkin/ttkin.hpp>

int main() {
  auto options = ttkin::SimulationOptions::recommended();
  options.rank = {3, 3};
  options.eta = 0.01;
  options.field = ttkin::Field::ampere;
  const auto space = ttkin::SpaceGrid::periodic(4 * std::acos(-1.0), 32);
  ttkin::Simulation<double> plasma(space, ttkin::VelocityGrid::cube(6, 48), options);
  plasma.set_maxwellian([](double x) { return ttkin::Primitives{1 + 0.01 * std::cos(x / 2), {0, 0, 0}, 1}; });
  plasma.advance_to(2.0, [](const auto& s) { std::cout << s.time() << ' ' << s.electric_energy() << '\n'; });
}
