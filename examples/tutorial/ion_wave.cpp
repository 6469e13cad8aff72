// An ion-acoustic wave in a plasma of two species: ion_wave.toml as a program.

#include <cmath>
#include <iostream>
#include <ttkin/ttkin.hpp>

int main() try {
  const double pi = std::acos(-1.0);
  const auto space = ttkin::SpaceGrid::periodic(4 * pi, 16);
  // The name, the velocity grid, the mass, the charge and the ranks.
  const ttkin::Species electrons{"electrons", ttkin::VelocityGrid::cube(6, 48), 1, -1, {3, 3}};
  const ttkin::Species ions{"ions", ttkin::VelocityGrid::cube(0.5, 64), 25, 1, {1, 1}};

  ttkin::Collisions among_electrons{"electrons", "electrons", ttkin::CollisionOperator::dougherty, 0.1};
  among_electrons.frequency_factor = [](const ttkin::LocalState& here) {
    return here.gas.density / std::pow(here.gas.temperature, 1.5);
  };
  ttkin::PlasmaOptions options;
  options.collisions = {among_electrons};
  options.field = ttkin::Field::poisson;

  ttkin::Plasma<double> plasma(space, {electrons, ions}, options);
  plasma.set_maxwellian([](std::size_t species, const ttkin::Vector3& x) {
    const double wave = std::cos(x[0] / 2);
    return species == 0 ? ttkin::Primitives{1 + 0.008 * wave, {0, 0, 0}, 1}
                        : ttkin::Primitives{1 + 0.01 * wave, {0, 0, 0}, 0.1};
  });

  std::cout << "t,electric_energy,ion_density\n";
  for (int t = 0; t <= 60; t += 5) {
    plasma.advance_to(t);
    const std::vector<ttkin::Primitives> gas = plasma.primitives(plasma.number_of("ions"));
    std::cout << t << ',' << plasma.electric_energy() << ',' << gas[0].density << '\n';
  }
  for (const ttkin::Warning& warning : plasma.warnings()) std::cerr << "warning: " << warning.message << '\n';
} catch (const ttkin::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
