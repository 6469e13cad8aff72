// Diffusion with a full tensor, and its block tridiagonal solver.

#include <Eigen/LU>
#include <ttkin/tt/algebra.hpp>
#include <ttkin/tt/padding.hpp>
#include <ttkin/velocity/anisotropic_diffusion.hpp>
#include <ttkin/velocity/distributions.hpp>

#include "support/figures.hpp"
#include "support/random.hpp"
#include "support/stencils.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

const Eigen::Matrix3d kObliqueTensor{{1, 0.5, -0.3}, {0.5, 0.8, 0.2}, {-0.3, 0.2, 0.6}};

template <class T = double, class Function>
DiffusionTensor<T> tensor_of(const VelocityGrid& grid, const Function& d) {
  DiffusionTensor<T> trains;
  int entry = 0;
  for (const auto& at : {std::pair{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}) {
    trains[entry++] = from_function<T>(
        grid, [&](double x, double y, double z) { return d(Vector3(x, y, z))(at.first, at.second); },
        {100 * std::numeric_limits<T>::epsilon()});
  }
  return trains;
}

/// Scattering on spheres, which is singular along v.
Eigen::Matrix3d scattering(const Vector3& v) {
  return v.squaredNorm() * Eigen::Matrix3d::Identity() - v * v.transpose();
}

}  // namespace

TEST_CASE("The block tridiagonal solver finds a known solution", "[anisotropic]") {
  const Index n = GENERATE(1, 2, 13), m = GENERATE(1, 3, 11);
  Random random(5);
  BlockTridiagonal<double> a;
  const MatrixXd x = random.matrix(n, m);
  MatrixXd r(n, m);
  const auto times = [&](const MatrixXd& block, Index k) { return product(x.row(k), block.transpose()); };
  for (Index k = 0; k < n; ++k) {
    // The large entries lie off the diagonal, so rows must be exchanged.
    r.row(k) = times(
        a.diagonal.emplace_back(random.matrix(m, m) + 3. * double(m) * identity(m).rowwise().reverse()), k);
    if (k > 0) r.row(k) += times(a.lower.emplace_back(random.matrix(m, m)), k - 1);
    if (k + 1 < n) r.row(k) += times(a.upper.emplace_back(random.matrix(m, m)), k + 1);
  }
  CHECK(relative_error(solve_block_tridiagonal(a, r), x) < 1e-13);
  CHECK_REFUSED("a band has", solve_block_tridiagonal(a, MatrixXd::Ones(n + 1, m)));
  CHECK_REFUSED("a block is", solve_block_tridiagonal(a, MatrixXd::Ones(n, m + 1)));
  a.diagonal[0].setZero();
  CHECK_BREAKS_DOWN("singular block", solve_block_tridiagonal(a, r));
}

TEST_CASE("At full rank a step solves the equation of the full grid", "[anisotropic]") {
  const VelocityGrid grid({-1, 2, 4}, {-2, 2, 9}, {-3, 1, 5});
  const auto d = [](const Vector3& v) -> Eigen::Matrix3d { return scattering(v) + kObliqueTensor; };
  const auto f = Random(3).train<double>(grid.sizes(), {4, 5});
  auto next = f;
  AnisotropicDiffusion<>(grid, tensor_of(grid, d)).relax(next, 0.7);
  const VectorXd values = to_full(next);
  const VectorXd diffused = divergence(grid, [&](const Sizes& at, const Sides& sides) -> Vector3 {
    return d(velocity_at(grid, at)) * gradient(grid, values, at, sides);
  });
  CHECK(relative_error(values - 0.7 * diffused, to_full(f)) < 1e-12);
}

TEST_CASE("A constant oblique tensor spreads a Gaussian, to second order", "[anisotropic][validation]") {
  const auto error = [](Index points) {
    const VelocityGrid grid = VelocityGrid::cube(7, points);
    AnisotropicDiffusion<> diffusion(grid, tensor_of(grid, [](const Vector3&) { return kObliqueTensor; }),
                                     {Implicit::projected, sized(1e-4, 1e-6)});
    const int steps = sized(16, 80);
    const double dt = 0.25 / steps;
    TensorTrain<double> f = maxwellian(grid, {}), older = f;
    diffusion.relax(f, dt);
    for (int step = 1; step < steps; ++step) {  // BDF2
      TermSum<double> sum;
      sum.add(f, 4. / 3);
      sum.add(older, -1. / 3);
      diffusion.step(f, sum, 2 * dt / 3, older);
      std::swap(f, older);
    }
    const Eigen::Matrix3d covariance = Eigen::Matrix3d::Identity() + 0.5 * kObliqueTensor;
    const Eigen::Matrix3d inverse = covariance.inverse();
    const double height = 1 / std::sqrt(std::pow(2 * M_PI, 3) * covariance.determinant());
    const VectorXd exact =
        sampled(grid, [&](const Vector3& v) { return height * std::exp(-v.dot(inverse * v) / 2); });
    return figure(relative_error(to_full(f), exact), "error of an oblique Gaussian, ", points, " points");
  };
  CHECK_THAT(figure(std::log2(error(sized(20, 32)) / error(sized(40, 64))), "its order"), WithinAbs(2, 0.15));
}

TEMPLATE_TEST_CASE("No step of anisotropic diffusion lets f grow", "[anisotropic]", double, float) {
  const VelocityGrid grid({-1, 2, 12}, {-2, 2, 9}, {-3, 1, 17});
  AnisotropicDiffusion<TestType> diffusion(grid, tensor_of<TestType>(grid, scattering));
  for (const double tau : {1e-3, 1.0, 1e3, 1e8}) {
    auto f = Random(11).train<TestType>(grid.sizes(), {3, 4});
    const double before = norm(f);
    diffusion.relax(f, tau);
    CHECK(norm(f) < before);
  }
}

TEST_CASE("A tensor with a negative eigenvalue is refused, with its place", "[anisotropic]") {
  const VelocityGrid grid = VelocityGrid::cube(2, 4);
  const double scale = GENERATE(1e-30, 1.0, 1e30);
  const auto dented = [&](const Vector3& v) -> Eigen::Matrix3d {
    return scale * (scattering(v) - (v == Vector3(0.5, -1.5, 1.5) ? 1e-4 : 0) * v * v.transpose());
  };
  CHECK_REFUSED("semi-definite at v = (0.5, -1.5, 1.5)",
                AnisotropicDiffusion<>(grid, tensor_of(grid, dented)));
  CHECK_REFUSED("give 5 x 5 x 5",
                AnisotropicDiffusion<>(VelocityGrid::cube(2, 5), tensor_of(grid, scattering)));
  CHECK_REFUSED("use Implicit::projected", AnisotropicDiffusion<>(grid, {}, {Implicit::sdirk2}));
}
