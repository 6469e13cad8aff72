#include <ttkin/fields/poisson_solver.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("Cells are numbered with x fastest", "[space]") {
  const SpaceGrid space({0, 1, 4}, {-3, 3, 3}, {1, 2, 2});
  CHECK(space.cell_count() == 24);
  CHECK(space.cell_volume() == 0.25);
  CHECK(space.cell({1, 2, 1}) == 21);
  CHECK(space.coordinates(21) == SpaceGrid::Coordinates{1, 2, 1});
  CHECK(space.position(21) == Vector3(0.375, 2, 1.75));
  CHECK(SpaceGrid::periodic(2, 4).position(3) == Vector3(1.75, 0, 0));
}

TEST_CASE("The Poisson solver is exact for every wave that the grid holds", "[space]") {
  using Counts = std::vector<Index>;
  const Counts cells =
      GENERATE(Counts{1}, Counts{2}, Counts{16}, Counts{15}, Counts{37}, Counts{6, 7}, Counts{1, 11},
               Counts{9, 1}, Counts{4, 5, 3}, Counts{7, 1, 6}, Counts{1, 1, 13});
  CAPTURE(cells);
  std::vector<SpaceAxis> axes;
  for (const Index n : cells) axes.push_back({-1, 2 + static_cast<double>(axes.size()), n});
  const SpaceGrid space(axes);
  Random random(50);
  PoissonSolver solver(space);
  for (int trial = 0; trial < 8; ++trial) {
    // n = 2 + cos(k·x + φ) has the field −k sin(k·x + φ)/|k|².
    Vector3 k = Vector3::Zero();
    for (int d = 0; d < space.dimensions(); ++d) {
      const Index most = (cells[d] - 1) / 2;
      k[d] = 2 * kPi * static_cast<double>(trial == 0 ? most : random.between(-most, most)) / (3 + d);
    }
    const double phase = 3 * random.uniform();
    std::vector<double> density;
    for (Index c = 0; c < space.cell_count(); ++c)
      density.push_back(2 + std::cos(k.dot(space.position(c)) + phase));
    std::vector<Vector3> field;
    solver.solve(density, field);
    REQUIRE(field.size() == density.size());
    double error = 0;
    for (Index c = 0; c < space.cell_count(); ++c) {
      const double height = k.isZero() ? 0 : std::sin(k.dot(space.position(c)) + phase) / k.squaredNorm();
      error += (field[c] + height * k).norm();
    }
    CHECK(error < 1e-12);
  }
}

TEST_CASE("The field of any density exerts no net force", "[space]") {
  const SpaceGrid space({0, 1, 6}, {0, 2, 4}, {0, 3, 3});
  const VectorXd density = Random(51).matrix(space.cell_count(), 1).array() + 2;
  std::vector<Vector3> field;
  PoissonSolver(space).solve({density.begin(), density.end()}, field);
  Vector3 force = Vector3::Zero();
  for (Index c = 0; c < space.cell_count(); ++c) force += density[c] * field[c];
  CHECK(field[0].norm() > 1e-3);
  CHECK(force.norm() < 1e-13);
}

TEST_CASE("Space grids and the Poisson solver refuse bad input", "[space]") {
  const auto between = [](const Boundary& lower, const Boundary& upper, Index cells = 4) {
    return SpaceGrid(SpaceAxis{0, 1, cells, lower, upper});
  };
  const Boundary open = Boundary::outflow();
  CHECK_REFUSED("0 cells", SpaceGrid::periodic(1, 0));
  CHECK_REFUSED("spans", SpaceGrid::periodic(-1, 4));
  CHECK_REFUSED("spans", SpaceGrid::periodic(kNan, 4));
  CHECK_REFUSED("axes", SpaceGrid::periodic(1, 4, 4));
  CHECK_REFUSED("axes", SpaceGrid(std::vector<SpaceAxis>{}));
  CHECK_REFUSED("memory", SpaceGrid::periodic(1, 1 << 22, 3));
  CHECK_REFUSED("one side", between(open, Boundary::periodic()));
  CHECK_REFUSED("1 cell", between(open, open, 1));
  CHECK_REFUSED("temperature", between(open, Boundary::diffuse(-1)));
  CHECK_REFUSED("slide", between(open, Boundary::diffuse(1, {0.1, 0, 0})));
  CHECK_REFUSED("density", between(Boundary::inflow({kNan, {0, 0, 0}, 1}), open));

  std::vector<Vector3> field;
  PoissonSolver solver(SpaceGrid::periodic(1, 3));
  CHECK_REFUSED("periodic", PoissonSolver(between(open, open)));
  CHECK_REFUSED("densities", solver.solve({1, 1}, field));
  CHECK_REFUSED("density", solver.solve({1, kNan, 1}, field));
}
