// Heat flows through a gas from a hot wall to a cold one.

#include <iostream>
#include <ttkin/ttkin.hpp>

int main() try {
  const ttkin::SpaceGrid space(
      ttkin::SpaceAxis{0, 1, 16, ttkin::Boundary::diffuse(1.2), ttkin::Boundary::diffuse(0.8)});
  const auto velocity = ttkin::VelocityGrid::cube(6, 24);

  auto options = ttkin::SimulationOptions::recommended();
  options.rank = {8, 8};  // a cap, since there is a tolerance
  options.rank_tolerance = 1e-5;
  options.eta = 5;
  options.eta_factor = [](const ttkin::LocalState& here) {
    return here.gas.density / std::pow(here.gas.temperature, 1.5);  // Coulomb collisions
  };

  ttkin::Simulation<double> gas(space, velocity, options);
  gas.set_maxwellian([](double x) { return ttkin::Primitives{1, {0, 0, 0}, 1.2 - 0.4 * x}; });
  gas.advance_to(1.0);
  for (const ttkin::Warning& warning : gas.warnings()) std::cerr << "warning: " << warning.message << '\n';

  const std::vector<ttkin::Primitives> profile = gas.primitives();
  std::cout << "x,temperature,heat_flux\n";
  for (const ttkin::Index cell : gas.local_cells()) {
    const double heat_flux = ttkin::higher_moments(gas.distribution(cell), velocity).heat_flux[0];
    std::cout << space.position(cell)[0] << ',' << profile[cell].temperature << ',' << heat_flux << '\n';
  }
} catch (const ttkin::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
