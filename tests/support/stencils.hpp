#pragma once

// Fluxes in velocity on the full grid, straight from their definition.

#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

#include <functional>

#include "support/dense.hpp"

namespace support {

/// For each axis, +1 for the face above a point and −1 for the one below.
using Sides = std::array<int, 3>;

inline Index place_of(const ttkin::VelocityGrid& grid, const ttkin::Sizes& at) {
  return at[0] + grid.sizes()[0] * (at[1] + grid.sizes()[1] * at[2]);
}

inline ttkin::Vector3 velocity_at(const ttkin::VelocityGrid& grid, const ttkin::Sizes& at) {
  return {grid.axis(0).point(at[0]), grid.axis(1).point(at[1]), grid.axis(2).point(at[2])};
}

inline std::vector<ttkin::Sizes> all_points(const ttkin::VelocityGrid& grid) {
  const ttkin::Sizes n = grid.sizes();
  std::vector<ttkin::Sizes> all(n[0] * n[1] * n[2]);
  for (Index i = 0; i < n[0] * n[1] * n[2]; ++i) all[i] = {i % n[0], i / n[0] % n[1], i / (n[0] * n[1])};
  return all;
}

inline VectorXd sampled(const ttkin::VelocityGrid& grid,
                        const std::function<double(const ttkin::Vector3&)>& f) {
  const std::vector<ttkin::Sizes> all = all_points(grid);
  VectorXd values(all.size());
  for (const ttkin::Sizes& at : all) values[place_of(grid, at)] = f(velocity_at(grid, at));
  return values;
}

/// Across these faces of a point, and zero out of the box. With a gas it is Chang and Cooper's M∇(f/M).
inline ttkin::Vector3 gradient(const ttkin::VelocityGrid& grid, const VectorXd& f, const ttkin::Sizes& at,
                               const Sides& sides, const ttkin::Primitives* gas = nullptr) {
  ttkin::Vector3 g = ttkin::Vector3::Zero();
  for (int d = 0; d < 3; ++d) {
    ttkin::Sizes other = at;
    if ((other[d] += sides[d]) < 0 || other[d] >= grid.sizes()[d]) continue;
    const double step = sides[d] * grid.axis(d).spacing();
    const double a =
        gas ? step * (grid.axis(d).point(at[d]) + step / 2 - gas->velocity[d]) / gas->temperature : 0;
    const double weight = a == 0 ? 1 : a / std::expm1(a);
    g[d] = ((weight + a) * f[place_of(grid, other)] - weight * f[place_of(grid, at)]) / step;
  }
  return g;
}

inline std::vector<Sides> all_sides() {
  std::vector<Sides> all(8);
  for (int i = 0; i < 8; ++i) all[i] = {i % 2 * 2 - 1, i / 2 % 2 * 2 - 1, i / 4 * 2 - 1};
  return all;
}

/// The mean, over the choices of faces, of what a point's flux carries across them.
inline VectorXd divergence(const ttkin::VelocityGrid& grid,
                           const std::function<ttkin::Vector3(const ttkin::Sizes&, const Sides&)>& flux) {
  VectorXd sum = VectorXd::Zero(grid.sizes()[0] * grid.sizes()[1] * grid.sizes()[2]);
  for (const ttkin::Sizes& at : all_points(grid)) {
    for (const Sides& sides : all_sides()) {
      const ttkin::Vector3 here = flux(at, sides);
      for (int d = 0; d < 3; ++d) {
        ttkin::Sizes other = at;
        if ((other[d] += sides[d]) < 0 || other[d] >= grid.sizes()[d]) continue;
        const double carried = here[d] / (8 * sides[d] * grid.axis(d).spacing());
        sum[place_of(grid, at)] += carried;
        sum[place_of(grid, other)] -= carried;
      }
    }
  }
  return sum;
}

}  // namespace support
