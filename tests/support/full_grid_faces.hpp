#pragma once

// The face values of weno5 for the full-grid reference, one velocity at a time.

#include <Eigen/Dense>

#include <algorithm>
#include <cmath>

namespace support::full_grid {

/// The sums of f, a f, b f and (a² + b²) f over the two velocities a and b that lie in a face.
using Plane = Eigen::Vector4d;
/// Those of five cells, in the order in which particles pass them. The face follows the third.
using Window = Eigen::Matrix<double, 4, 5>;
using Weights = Eigen::Matrix<double, 5, 1>;

/// Jiang and Shu's roughness of the three parabolas, summed over the four sums without their units.
inline Eigen::Array3d roughness(Window window) {
  const double mass = window.row(0).cwiseAbs().maxCoeff(), heat = window.row(3).cwiseAbs().maxCoeff();
  window.row(0) /= mass;
  window.middleRows<2>(1) /= std::sqrt(mass * heat);
  window.row(3) /= heat;
  Eigen::Array3d beta;
  for (int p = 0; p < 3; ++p) {
    const Plane bend = window.col(p) - 2 * window.col(p + 1) + window.col(p + 2);
    const Plane slope = (window.col(p + 2) - window.col(p)) / 2 + (1 - p) * bend;  // in the third cell
    beta[p] = slope.squaredNorm() + 13. / 12 * bend.squaredNorm();
  }
  return beta;
}

/// The plane's mass, its two momenta and its heat, seen from a frame that moves at `u`.
inline Plane seen_from(const Eigen::Vector2d& u, Plane plane) {
  plane[3] += u.squaredNorm() * plane[0] - 2 * u.dot(plane.segment<2>(1));
  plane.segment<2>(1) -= plane[0] * u;
  return plane;
}

/// Moves the weights towards the third cell's until the face, and twice that cell less the face, are a gas.
inline Weights kept_positive(const Weights& weights, const Window& window) {
  const Eigen::Vector2d u = window.col(2).segment<2>(1) / window(0, 2);
  const Plane own = seen_from(u, window.col(2));
  if (!(own[0] > 0 && own[3] > 0)) return Weights::Zero();
  const Plane excess = seen_from(u, window * weights) - own;
  const double size = std::max(std::abs(excess[0]) / own[0], std::abs(excess[3]) / own[3]) +
                      excess.segment<2>(1).norm() / std::sqrt(own[0] * own[3]);
  return Weights::Unit(2) + (weights - Weights::Unit(2)) / std::max(size, 1.0);
}

/// WENO-Z. Differences in mass below `ripple` count as smooth. Without the limiter it is upwind5.
inline Weights face_weights(const Window& window, double ripple, bool limited) {
  if (!limited) return Weights(2, -13, 47, 27, -3) / 60;
  const Eigen::Array3d beta = roughness(window);
  const double smooth = 1e-10 + std::pow(ripple / window.row(0).cwiseAbs().maxCoeff(), 2);
  const Eigen::Array3d shares =
      Eigen::Array3d(1, 6, 3) * (1 + ((beta[0] - beta[2]) / (beta + smooth)).square());
  const Weights mixed = shares[0] * Weights(2, -7, 11, 0, 0) + shares[1] * Weights(0, -1, 5, 2, 0) +
                        shares[2] * Weights(0, 0, 2, 5, -1);
  return kept_positive(mixed / mixed.sum(), window);
}

}  // namespace support::full_grid
