#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <functional>
#include <string>

namespace ttkin::detail {

/// A species that takes no steps. It is a given Maxwellian or, if it is Boltzmann's, that times exp(−qφ/T).
struct PrescribedSpecies {
  std::string name;
  double mass, charge;
  bool is_boltzmann;
  /// Its temperature is per unit of mass.
  std::function<Primitives(const Vector3&, double)> gas;

  Primitives at(const Vector3& position, double time, double potential) const {
    Primitives here = gas(position, time);
    if (is_boltzmann && here.density > 0)
      here.density *= std::exp(-charge * potential / (mass * here.temperature));
    return here;
  }
};

/// The flux of a Maxwellian at rest onto a wall, over its density.
inline double wall_speed(const Primitives& gas) {
  return std::sqrt(gas.temperature / (2 * static_cast<double>(EIGEN_PI)));
}

}  // namespace ttkin::detail
