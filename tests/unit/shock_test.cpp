#include "support/catch.hpp"
#include "support/runs.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// The density on [0, 1] after a jump in the middle, where collisions dominate.
VectorXd density_after_jump(const Primitives& left, const Primitives& right, const VelocityGrid& velocity,
                            double end_time, Transport transport = Transport::limited) {
  SimulationOptions options = options_for(Scheme::split2, {3, 3}, 1e8, 0);
  options.transport = transport;
  const SpaceGrid tube(SpaceAxis{0, 1, 24, Boundary::outflow(), Boundary::outflow()});
  const auto jump = [&](const Vector3& x) { return x[0] < 0.5 ? left : right; };
  return numbers(run_to(end_time, tube, velocity, options, jump).primitives()).row(0);
}

}  // namespace

TEST_CASE("The limiter keeps a shock tube's density within its initial range", "[shock]") {
  const auto overshoot = [](Transport transport) {
    const VectorXd n =
        density_after_jump({}, {0.25, {0, 0, 0}, 0.8}, VelocityGrid::cube(7, 18), 0.08, transport);
    return std::max(n.maxCoeff() - 1, 0.25 - n.minCoeff());
  };
  CHECK(overshoot(Transport::limited) < 1e-3);
  CHECK(overshoot(Transport::upwind2) > 3e-3);
}

TEST_CASE("A shock tube survives a pressure ratio of 100, with shear", "[shock]") {
  const VectorXd n =
      density_after_jump({1, {0, 1, -1}, 10}, {0.125, {0, -1, 0.5}, 0.8}, VelocityGrid::cube(18, 48), 0.04);
  CHECK(n.minCoeff() > 0.124);
  CHECK(n.maxCoeff() < 1.001);
}

TEST_CASE("Flows that collide at Mach 3 stay symmetric, and are compressed as in Euler's equations",
          "[shock]") {
  const double u = 3 * std::sqrt(5. / 3);
  const VectorXd n =
      density_after_jump({1, {u, 0, 0}, 1}, {1, {-u, 0, 0}, 1}, VelocityGrid::cube(14, 32), 0.2);
  const double shock_speed = 2 * u / 3 + std::sqrt(4 * u * u / 9 + 5. / 3);  // into the incoming gas
  CHECK_THAT(n.maxCoeff(), WithinRel(shock_speed / (shock_speed - u), 0.03));
  CHECK(largest_difference(n, n.reverse()) < 1e-8);
}
