// A radio wave heats a few ions across the magnetic field, which is along v₃, and electrons cool them. The
// wave is a Fokker–Planck term of our own. It prints the ions' temperatures beside the exact ones.
//
// The electrons are far faster than the ions, so their friction ν and their diffusion νT/m do not depend on
// v. A wave that diffuses ξ times as much then keeps f a Gaussian, with T⊥ = T (1 + ξ (1 − exp(−2νt))).

#include <cmath>
#include <iostream>

#include <ttkin/ttkin.hpp>

int main() try {
  const double electron_mass = 1 / 3670., xi = 3;
  const double nu = 2 * std::sqrt(2 * electron_mass / std::acos(-1.0)) / 3;  // at strength 1
  const auto grid = ttkin::VelocityGrid::cube(12, 96);

  // Each entry is a train, so it may vary with v. The function may also use the place, time and gas.
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(96);
  const auto constant = ttkin::from_separable<double>({{xi * nu * ones, ones, ones}});
  ttkin::Species ions{"ions", grid, 1, 1, {3, 3}};
  ions.fokker_planck = [&](const ttkin::LocalState& /*here*/) {
    ttkin::FokkerPlanckTerm wave;
    wave.diffusion[0] = wave.diffusion[1] = constant;
    return wave;
  };
  const auto electrons =
      ttkin::Species::prescribed(ttkin::SpeciesModel::fixed, "electrons", electron_mass, -1,
                                 [](const ttkin::Vector3&, double) { return ttkin::Primitives{}; });

  ttkin::PlasmaOptions options{{{"ions", "electrons", ttkin::CollisionOperator::coulomb, 1}}};
  options.dt = 0.1 / nu;
  ttkin::Plasma<> plasma(ttkin::SpaceGrid::periodic(1, 1), {ions, electrons}, options);
  plasma.set_maxwellian([](std::size_t, const ttkin::Vector3&) { return ttkin::Primitives{}; });

  std::cout << "nu_t,across,exact_across,along,exact_along\n";
  for (const double t : {0.5, 1.0, 2.0, 4.0}) {
    plasma.advance_to(t / nu);
    const Eigen::Matrix3d pressure = ttkin::higher_moments(plasma.distribution(0, 0), grid).pressure;
    std::cout << t << ',' << pressure(0, 0) << ',' << 1 + xi * (1 - std::exp(-2 * t)) << ',' << pressure(2, 2)
              << ",1\n";
  }
  for (const ttkin::Warning& warning : plasma.warnings()) std::cerr << warning.message << '\n';
  if (!std::cout.flush()) throw ttkin::OutputError("cannot write standard output");
} catch (const std::exception& error) {
  std::cerr << "radio_heating: " << error.what() << '\n';
  return 1;
}
