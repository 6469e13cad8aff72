#pragma once

#include "driver/driver.hpp"

namespace driver {

/// f = (1 + A cos(k·x)) g(v₁) M(v₂) M(v₃) on one wavelength, with k of length κ along the box's diagonal.
inline Case perturbed_plasma(Settings& settings, int dimensions,
                             const std::function<Eigen::VectorXd(const ttkin::VelocityAxis&)>& g) {
  const double amplitude = settings.number("amplitude");
  if (std::abs(amplitude) >= 1)
    settings.refuse("amplitude", "the density would not be positive; give a size below 1");
  const double k = settings.positive("kappa") / std::sqrt(dimensions);
  const auto space = ttkin::SpaceGrid::periodic(2 * pi / k, settings.count("nx"), dimensions);
  const ttkin::VelocityGrid velocity = velocity_grid(settings);
  const ttkin::VelocityAxis axis = velocity.axis(0);

  // The paper's step, a tenth of min(Δx / vmax, Δv / max|E|). Second order is more accurate at four times
  // that.
  const double crossing = std::min(space.axis(0).spacing() / axis.max,
                                   axis.spacing() * settings.number("kappa") / std::abs(amplitude));
  const ttkin::detail::StagePlan plan = ttkin::detail::plan_of(scheme(settings), false);
  const bool second_order = plan.order > 1;
  const double step = (second_order ? 0.4 : dimensions == 1 ? 0.1 : 0.2) / dimensions * crossing;
  // That step knows nothing of the plasma frequency, which the automatic one respects.
  const double longest = ttkin::detail::plasma_phase(plan) / std::sqrt(1 + std::abs(amplitude));
  if (step <= longest) settings.suggest("dt", step);
  settings.suggest("field", dimensions == 1 ? "ampere" : "poisson");
  const ttkin::SimulationOptions options = simulation_options(settings);

  // Enough rows to follow the plasma oscillation.
  const double dt = options.dt > 0 ? options.dt : std::min(options.cfl * crossing / dimensions, longest);
  settings.suggest("history-every", std::clamp(std::floor(0.1 / dt), 1.0, 20.0));

  return {space, velocity, options, [=](const ttkin::Vector3& x) {
            const Eigen::VectorXd rest = ttkin::gaussian(axis, 0, 1);
            return ttkin::from_separable<double>(
                {{(1 + amplitude * std::cos(k * x.sum())) * g(axis), rest, rest}});
          }};
}

}  // namespace driver
