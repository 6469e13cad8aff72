#include <ttkin/fields/poisson_solver.hpp>
#include <ttkin/fields/potential_solver.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace potential_test {

using Counts = std::vector<Index>;
using detail::PotentialSolver;
using detail::WallPotential;
using detail::WallPotentials;

/// Axis d has walls if bit d of `bounded` is set. The lengths are 1, 1.5 and 2 units.
SpaceGrid box(const Counts& cells, int bounded, double unit = 1) {
  std::vector<SpaceAxis> axes;
  for (int d = 0; d < static_cast<int>(cells.size()); ++d) {
    const Boundary side = (bounded >> d & 1) != 0 ? Boundary::outflow() : Boundary::periodic();
    axes.push_back({-0.25 * unit, (0.75 + 0.5 * d) * unit, cells[d], side, side});
  }
  return SpaceGrid(axes);
}

WallPotentials on_all_walls(const WallPotential& g) { return {{{g, g}, {g, g}, {g, g}}}; }

std::vector<double> noise(const SpaceGrid& space) {
  Random random(60);
  std::vector<double> source(space.cell_count());
  for (double& s : source) s = 0.5 + random.uniform();
  return source;
}

struct Solution {
  std::vector<double> potential;
  std::vector<Vector3> field;
};

Solution solved(const SpaceGrid& space, const WallPotentials& walls, const std::vector<double>& source,
                double time = 0) {
  Solution solution;
  PotentialSolver(space, walls).solve(source, time, &solution.potential, solution.field);
  return solution;
}

/// The largest differences in potential and field. A NaN counts.
Eigen::Array2d gap(const Solution& a, const Solution& b) {
  REQUIRE(a.potential.size() == b.potential.size());
  REQUIRE(a.field.size() == b.field.size());
  Eigen::Array2d most(0, 0);
  for (std::size_t c = 0; c < a.field.size(); ++c) {
    Eigen::Array2d here(std::abs(a.potential[c] - b.potential[c]), (a.field[c] - b.field[c]).norm());
    if (!here.allFinite()) return here;
    most = most.max(here);
  }
  return most;
}

/// For φ = t Π cos(kx + phase), with one wave on a periodic axis. It curves along every wall, and differently
/// across two walls that meet.
Eigen::Array2d manufactured_error(const Counts& cells, int bounded) {
  const SpaceGrid space = box(cells, bounded);
  Vector3 k = Vector3::Zero();
  for (int d = 0; d < space.dimensions(); ++d) {
    k[d] = space.axis(d).is_periodic() ? 2 * kPi / (1 + 0.5 * d) : 2.3 - 0.7 * d;
  }
  const auto angles = [&](const Vector3& x) -> Eigen::Array3d { return k.array() * x.array() + 0.4; };
  const auto phi = [&](const Vector3& x, double t) { return t * angles(x).cos().prod(); };
  const double time = 2;
  Solution exact;
  std::vector<double> source;
  for (Index c = 0; c < space.cell_count(); ++c) {
    const Vector3 x = space.position(c);
    exact.potential.push_back(phi(x, time));
    exact.field.emplace_back(exact.potential[c] * k.array() * angles(x).tan());
    source.push_back(exact.potential[c] * k.squaredNorm());
  }
  return gap(solved(space, on_all_walls(phi), source, time), exact);
}

/// −∂² along one axis between grounded walls, or summed from its waves.
double second_derivative(const SpaceAxis& axis, Index i, Index j) {
  const Index n = axis.cells;
  const double h = axis.spacing();
  if (!axis.is_periodic()) {
    if (i == j) return (i == 0 || i == n - 1 ? 3 : 2) / (h * h);
    return std::abs(i - j) == 1 ? -1 / (h * h) : 0;
  }
  double sum = 0;
  for (Index waves = -(n - 1) / 2; waves <= n / 2; ++waves) {
    const double k = 2 * kPi * static_cast<double>(waves) / (axis.max - axis.min);
    sum += k * k * std::cos(k * h * static_cast<double>(i - j));
  }
  return sum / static_cast<double>(n);
}

/// By Gaussian elimination, with each wall at a constant potential.
VectorXd dense_potential(const SpaceGrid& space, const WallPotentials& walls,
                         const std::vector<double>& source) {
  const Index count = space.cell_count();
  MatrixXd a = MatrixXd::Zero(count, count);
  VectorXd x = VectorXd::Map(source.data(), count);
  for (Index c = 0; c < count; ++c) {
    const SpaceGrid::Coordinates at = space.coordinates(c);
    for (int d = 0; d < space.dimensions(); ++d) {
      const SpaceAxis& axis = space.axis(d);
      SpaceGrid::Coordinates to = at;
      for (to[d] = 0; to[d] < axis.cells; ++to[d])
        a(c, space.cell(to)) += second_derivative(axis, at[d], to[d]);
      if (axis.is_periodic() || (at[d] > 0 && at[d] < axis.cells - 1)) continue;
      const double g = walls[d][at[d] == 0 ? 0 : 1](Vector3::Zero(), 0);
      x[c] += 2 * g / (axis.spacing() * axis.spacing()) - source[c] / 4;
    }
  }
  for (Index pivot = 0; pivot < count; ++pivot) {
    for (Index row = 0; row < count; ++row) {
      if (row == pivot) continue;
      const double factor = a(row, pivot) / a(pivot, pivot);
      for (Index column = pivot; column < count; ++column) a(row, column) -= factor * a(pivot, column);
      x[row] -= factor * x[pivot];
    }
  }
  return x.cwiseQuotient(a.diagonal());
}

TEST_CASE("A line's Fourier transform is the defining sum, for any length", "[potential]") {
  const Index n = GENERATE(1, 2, 12, 31, 37, 41, 74, 97, 211);
  CAPTURE(n);
  Random random(61);
  std::vector<detail::Amplitude> given(2 * n);
  for (detail::Amplitude& z : given) z = {random.uniform(), random.uniform()};
  std::vector<detail::Amplitude> x = given;
  detail::LineFourier fourier(n);
  fourier.forward(x.data(), 2);
  double error = 0;
  for (Index k = 0; k < n; ++k) {
    detail::Amplitude sum = 0;
    for (Index j = 0; j < n; ++j) {
      sum +=
          given[2 * j] * std::polar(1.0, -2 * kPi * static_cast<double>(j * k % n) / static_cast<double>(n));
    }
    error += std::norm(x[2 * k] - sum);
  }
  fourier.inverse(x.data(), 2);
  for (Index j = 0; j < 2 * n; ++j) error += std::norm(x[j] - given[j]);
  CHECK(std::sqrt(error) < 3e-15 * static_cast<double>(n));
}

TEST_CASE("Potential and field are of second order in every cell, for any mix of axes", "[potential]") {
  const Counts cells = GENERATE(Counts{37}, Counts{67, 96}, Counts{53, 72, 80});
  CAPTURE(cells);
  CHECK((manufactured_error(Counts(cells.size(), 5), 0) < 1e-13).all());
  for (int bounded = 1; bounded < 1 << cells.size(); ++bounded) {
    // A periodic axis is spectral, and needs no refining.
    Counts coarse = bounded == 7 ? Counts{13, 16, 14} : cells;
    Counts fine = coarse;
    for (std::size_t d = 0; d < cells.size(); ++d) {
      fine[d] *= 2;
      if ((bounded >> d & 1) == 0) coarse[d] = fine[d] = 3 + static_cast<Index>(d);
    }
    const Eigen::Array2d error = manufactured_error(fine, bounded);
    const Eigen::Array2d order = (manufactured_error(coarse, bounded) / error).log() / std::log(2.0);
    CAPTURE(bounded, error[0], error[1], order[0], order[1]);
    CHECK((order > 1.8).all());
    CHECK((error < 0.01).all());
  }
}

TEST_CASE("The potential between walls equals a dense solve", "[potential]") {
  const Counts cells = GENERATE(Counts{2}, Counts{3}, Counts{37}, Counts{2, 2}, Counts{2, 37}, Counts{7, 4},
                                Counts{2, 2, 2}, Counts{3, 5, 4}, Counts{5, 2, 3}, Counts{2, 3, 7});
  WallPotentials walls;
  for (int side = 0; side < 6; ++side) {
    walls[side / 2][side % 2] = [side](const Vector3& /*x*/, double /*t*/) { return std::cos(side); };
  }
  for (int bounded = 1; bounded < 1 << cells.size(); ++bounded) {
    CAPTURE(cells, bounded);
    const SpaceGrid space = box(cells, bounded);
    const Solution solution = solved(space, walls, noise(space));
    const VectorXd dense = dense_potential(space, walls, noise(space));
    CHECK((VectorXd::Map(solution.potential.data(), dense.size()) - dense).norm() < 1e-11);
  }
}

TEST_CASE("A quadratic potential is exact, also at edges and corners", "[potential]") {
  const Counts cells = GENERATE(Counts{2}, Counts{9}, Counts{3, 8}, Counts{41, 37}, Counts{4, 3, 5});
  CAPTURE(cells);
  const SpaceGrid space = box(cells, 7);
  Vector3 curvature(1, -3, 0.5);
  Vector3 slope(0.3, 0.2, -1);
  for (int d = space.dimensions(); d < 3; ++d) curvature[d] = slope[d] = 0;
  const auto phi = [&](const Vector3& x, double /*t*/) {
    return curvature.dot(x.cwiseAbs2()) + slope.dot(x) + slope.dot(x) * slope.dot(x);
  };
  Solution exact;
  for (Index c = 0; c < space.cell_count(); ++c) {
    const Vector3 x = space.position(c);
    exact.potential.push_back(phi(x, 0));
    exact.field.emplace_back(-2 * curvature.cwiseProduct(x) - (1 + 2 * slope.dot(x)) * slope);
  }
  const std::vector<double> source(space.cell_count(), -2 * (curvature.sum() + slope.squaredNorm()));
  CHECK((gap(solved(space, on_all_walls(phi), source), exact) < 1e-11).all());
}

TEST_CASE("Without walls, the potential has mean zero and the field is the Poisson solver's", "[potential]") {
  const Counts cells = GENERATE(Counts{1}, Counts{2}, Counts{16}, Counts{1009}, Counts{6, 37}, Counts{1, 8},
                                Counts{4, 5, 6}, Counts{7, 1, 2});
  CAPTURE(cells);
  const SpaceGrid space = box(cells, 0);
  std::vector<double> source = noise(space);
  const Solution solution = solved(space, {}, source);
  Solution electrons = solution;
  for (double& s : source) s = -s;
  PoissonSolver(space).solve(source, electrons.field);
  CHECK(gap(solution, electrons)[1] < 1e-15);
  CHECK(std::abs(VectorXd::Map(solution.potential.data(), space.cell_count()).mean()) < 1e-16);
}

TEST_CASE("An axis of one periodic cell changes nothing in the potential", "[potential]") {
  const SpaceGrid line = box({9}, 1);
  const WallPotentials walls = on_all_walls([](const Vector3& x, double /*t*/) { return x[0]; });
  const Solution flat = solved(box({9, 1, 1}, 1), walls, noise(line));
  CHECK((gap(flat, solved(line, walls, noise(line))) < 1e-15).all());
}

TEST_CASE("A symmetric charge between equal potentials feels no net force", "[potential]") {
  const Index n = GENERATE(2, 3, 16, 37);
  const SpaceGrid space = box({n}, 1);
  const double h = space.axis(0).spacing();
  std::vector<double> source = noise(space);
  for (Index c = 0; c < n / 2; ++c) source[n - 1 - c] = source[c];
  const Solution solution = solved(space, on_all_walls([](const Vector3&, double) { return 3; }), source);
  double force = 0;
  double gauss = 0;
  for (Index c = 0; c < n; ++c) force += h * source[c] * solution.field[c][0];
  for (Index c = 1; c < n; ++c) {
    gauss += std::abs(solution.field[c][0] - solution.field[c - 1][0] - h * (source[c] + source[c - 1]) / 2);
  }
  CHECK(std::abs(force) < 1e-13);
  CHECK(gauss < 1e-12);
}

TEST_CASE("A step in a wall's potential does not overshoot, even on long cells", "[potential]") {
  const Counts cells = GENERATE(Counts{16, 16}, Counts{4, 200}, Counts{200, 4});
  const int bounded = GENERATE(1, 3);
  CAPTURE(cells, bounded);
  const SpaceGrid space = box(cells, bounded);
  WallPotentials walls;
  walls[0][0] = [](const Vector3& x, double /*t*/) { return x[1] > 0.5 ? 1 : 0; };
  const Solution solution = solved(space, walls, std::vector<double>(space.cell_count()));
  const auto potential = VectorXd::Map(solution.potential.data(), space.cell_count());
  CHECK(potential.minCoeff() > -0.01);
  CHECK(potential.maxCoeff() < 1.01);
}

TEST_CASE("The potential in SI units is the scaled one", "[potential]") {
  const double length = GENERATE(1e-5, 1e7);
  const double volts = 1e13 * length * length;
  const auto g = [](const Vector3& x, double /*t*/) { return std::sin(x.sum()); };
  const auto g_si = [&](const Vector3& x, double t) { return volts * g(x / length, t); };
  const Counts cells{6, 37, 5};
  for (int bounded = 0; bounded < 8; ++bounded) {
    CAPTURE(length, bounded);
    std::vector<double> source = noise(box(cells, bounded));
    const Solution scaled = solved(box(cells, bounded), on_all_walls(g), source);
    for (double& s : source) s *= 1e13;
    Solution si = solved(box(cells, bounded, length), on_all_walls(g_si), source);
    for (double& phi : si.potential) phi /= volts;
    for (Vector3& e : si.field) e *= length / volts;
    CHECK((gap(si, scaled) < 1e-12).all());
  }
}

TEST_CASE("The potential solver refuses bad input, and remembers no earlier solve", "[potential]") {
  const SpaceGrid space = box({37, 3, 4}, 6);
  WallPotentials walls;
  walls[1][1] = [](const Vector3& x, double t) { return t == 1 ? kNan : t * x[2]; };
  walls[2][0] = [](const Vector3& /*x*/, double t) { return 1 / (t - 2); };
  PotentialSolver solver(space, walls);
  std::vector<double> source = noise(space);
  Solution solution;
  const auto solve_at = [&](double time) { solver.solve(source, time, &solution.potential, solution.field); };
  solve_at(0);
  CHECK_REFUSED("upper side of axis y", solve_at(1));
  CHECK_REFUSED("lower side of axis z", solve_at(2));
  CHECK((gap(solution, solved(space, walls, source, 0)) == 0).all());
  solve_at(3);
  CHECK((gap(solution, solved(space, walls, source, 3)) == 0).all());
  source[5] = kNan;
  CHECK_REFUSED("a charge density", solve_at(0));
  source.pop_back();
  CHECK_REFUSED("charge densities", solve_at(0));
}

}  // namespace potential_test
