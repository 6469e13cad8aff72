// The paper's second example from the per-point pieces, without the Simulation class: a start for a solver of
// your own. It prints x,density,u1,u2,u3,temperature at t = 0.1.

#include <iomanip>
#include <iostream>
#include <vector>

#include <ttkin/ttkin.hpp>

int main() try {
  using Train = ttkin::TensorTrain<double>;
  constexpr int cells = 64;
  constexpr double dx = 1.0 / cells;
  constexpr double dt = 0.001;
  constexpr double eta = 1;
  const auto grid = ttkin::VelocityGrid::cube(6, 64);

  // A Maxwellian has rank (1,1). Padding gives the step room to deform it.
  std::vector<Train> f;
  for (int j = 0; j < cells; ++j) {
    const double phase = 2 * std::acos(-1.0) * (j + 0.5) * dx;
    const ttkin::Primitives gas{(2 + std::sin(phase)) / 3, {0.2, 0, 0}, (3 + std::cos(phase)) / 4};
    f.push_back(ttkin::padded(ttkin::maxwellian(grid, gas), {5, 5}));
  }

  // Workspace; with threads, give each its own.
  ttkin::Stepper<double> stepper;
  ttkin::TermSum<double> terms;
  ttkin::AxisOperators<double> collisions;
  std::vector<Train> next(cells);

  for (int step = 0; step < 100; ++step) {
    for (int j = 0; j < cells; ++j) {
      // The right-hand side f − Δt v₁ ∂ₓf, as a list of terms. add_force() and terms.add() take others.
      const auto neighbour = [&](int offset) { return &std::as_const(f)[(j + offset + cells) % cells]; };
      terms.clear();
      terms.add(f[j]);
      ttkin::add_transport(terms, {neighbour(-2), neighbour(-1), neighbour(0), neighbour(1), neighbour(2)},
                           grid, 0, dt / dx);

      // Collisions keep the moments, so the new Maxwellian is known before the new f.
      const ttkin::Primitives gas = ttkin::moments(terms, grid).primitives();
      ttkin::set_fokker_planck(grid, gas, ttkin::Flux::central, collisions);

      // The five substeps of (I − Δt η J) next = terms.
      stepper.step(f[j], terms, collisions, dt * eta, next[j]);
    }
    f.swap(next);
  }

  std::cout << "x,density,u1,u2,u3,temperature\n" << std::setprecision(17);
  for (int j = 0; j < cells; ++j) {
    const ttkin::Primitives gas = ttkin::moments(f[j], grid).primitives();
    const ttkin::Vector3& u = gas.velocity;
    std::cout << (j + 0.5) * dx << ',' << gas.density << ',' << u[0] << ',' << u[1] << ',' << u[2] << ','
              << gas.temperature << '\n';
  }
  if (!std::cout.flush()) throw ttkin::OutputError("cannot write standard output");
} catch (const std::exception& error) {
  std::cerr << "own_solver: " << error.what() << '\n';
  return 1;
}
