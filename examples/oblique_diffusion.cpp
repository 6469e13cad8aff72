// Diffusion with a constant oblique tensor D. A Gaussian stays one, and its covariance grows by 2Dt. It
// prints the covariance at t = 0.5 beside that.

#include <iostream>

#include <ttkin/tt/padding.hpp>
#include <ttkin/velocity/anisotropic_diffusion.hpp>
#include <ttkin/velocity/distributions.hpp>
#include <ttkin/velocity/moments.hpp>

int main() try {
  const auto grid = ttkin::VelocityGrid::cube(8, 64);
  const Eigen::Matrix3d d{{1, 0.5, -0.3}, {0.5, 0.8, 0.2}, {-0.3, 0.2, 0.6}};

  // Each entry is a train, so it may vary with v. A constant has rank (1,1).
  const auto entry = [&](int i, int j) {
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(64);
    return ttkin::from_separable<double>({{d(i, j) * ones, ones, ones}});
  };
  ttkin::AnisotropicDiffusion<> diffusion(
      grid, {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2), entry(1, 2)});

  // An oblique Gaussian is no product over the axes, so f needs room.
  auto f = ttkin::padded(ttkin::maxwellian(grid, {}), {8, 8});
  for (int step = 0; step < 20; ++step) diffusion.relax(f, 0.025);

  const Eigen::Matrix3d covariance = ttkin::higher_moments(f, grid).pressure;
  std::cout << "i,j,covariance,exact\n";
  for (int i = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j)
      std::cout << i + 1 << ',' << j + 1 << ',' << covariance(i, j) << ',' << (i == j) + d(i, j) << '\n';
  }
  if (!std::cout.flush()) throw ttkin::OutputError("cannot write standard output");
} catch (const std::exception& error) {
  std::cerr << "oblique_diffusion: " << error.what() << '\n';
  return 1;
}
