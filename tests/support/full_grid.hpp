#pragma once

// ARS(2,2,2) with weno5 and Dougherty's collisions on the whole velocity grid, in a periodic box of one or
// two dimensions. It follows docs/method.md point by point, and includes nothing of the library.

#include <Eigen/Dense>

#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "support/full_grid_faces.hpp"

namespace support::full_grid {

using Five = Eigen::Matrix<double, 5, 1>;

/// Its f, with v₁ running fastest, and the running total of (n, nu, energy).
struct Cell {
  Eigen::VectorXd f;
  Five total;
};

class Solver {
 public:
  using Force = std::function<Eigen::Vector3d(const Eigen::Vector3d& x, double t)>;

  /// Both spatial axes are [0, 2π], and x runs fastest. Velocity axis d is [−reach, reach].
  Solver(std::array<int, 2> cells, std::array<int, 3> points, double reach, double eta, Force force,
         bool limited)
      : cells_(cells),
        n_(points),
        eta_(eta),
        force_(std::move(force)),
        limited_(limited),
        step_{1, points[0], points[0] * points[1]},
        v_(3, step_[2] * points[2]),
        phi_(5, v_.cols()) {
    for (int d = 0; d < 3; ++d) dv_[d] = 2 * reach / n_[d];
    for (int i = 0; i < v_.cols(); ++i) {
      for (int d = 0; d < 3; ++d) v_(d, i) = -reach + (along(i, d) + 0.5) * dv_[d];
      phi_.col(i) << 1, v_.col(i), v_.col(i).squaredNorm() / 2;
    }
  }

  /// From and to one column of f for each cell.
  Eigen::MatrixXd advance(Eigen::MatrixXd f, double dt, int steps) const {
    const double gamma = 1 - std::sqrt(0.5), delta = 1 - 1 / (2 * gamma);
    State now;
    for (int c = 0; c < f.cols(); ++c) now.push_back({f.col(c), moments(f.col(c))});
    for (int step = 0; step < steps; ++step) {
      const State first_rate = rate(now, step * dt);
      const State k = plus(now, gamma * dt, first_rate);
      const State inner = collide(k, gamma * dt);
      now = plus(now, delta * dt, first_rate);
      now = plus(now, (1 - delta) * dt, rate(inner, (step + gamma) * dt));
      now = plus(now, (1 - gamma) / gamma, plus(inner, -1, k));  // γ Δt Q f is what the solve added
      now = collide(now, gamma * dt);
    }
    for (int c = 0; c < f.cols(); ++c) f.col(c) = now[c].f;
    return f;
  }

 private:
  using State = std::vector<Cell>;

  int along(int point, int d) const { return point / step_[d] % n_[d]; }
  Five moments(const Eigen::VectorXd& f) const { return dv_.prod() * phi_ * f; }

  static State plus(State a, double factor, const State& b) {
    for (std::size_t c = 0; c < a.size(); ++c)
      a[c] = {a[c].f + factor * b[c].f, a[c].total + factor * b[c].total};
    return a;
  }

  int neighbour(int cell, int d, int offset) const {
    std::array<int, 2> at{cell % cells_[0], cell / cells_[0]};
    at[d] = (at[d] + offset + 3 * cells_[d]) % cells_[d];
    return at[0] + cells_[0] * at[1];
  }

  /// For each velocity along d, the plane of f across it.
  std::vector<Plane> planes(const Eigen::VectorXd& f, int d) const {
    std::vector<Plane> all(n_[d], Plane::Zero());
    for (int i = 0; i < f.size(); ++i) {
      const double a = v_((d + 1) % 3, i), b = v_((d + 2) % 3, i);
      all[along(i, d)] += f[i] * Plane(1, a, b, a * a + b * b);
    }
    return all;
  }

  State rate(const State& state, double time) const {
    State out(state.size(), {Eigen::VectorXd::Zero(v_.cols()), Five::Zero()});
    for (int d = 0; d < 2; ++d) {
      if (cells_[d] > 1) add_transport(state, d, out);
    }
    for (int c = 0; c < static_cast<int>(state.size()); ++c) {
      const int row = c / cells_[0];
      const Eigen::Vector3d x((c % cells_[0] + 0.5) / cells_[0], cells_[1] > 1 ? (row + 0.5) / cells_[1] : 0,
                              0);
      const Eigen::Vector3d force = force_(2 * M_PI * x, time);
      out[c].total = moments(out[c].f);
      out[c].total.segment<3>(1) += state[c].total[0] * force;
      out[c].total[4] += force.dot(state[c].total.segment<3>(1));
      for (int d = 0; d < 3; ++d) add_force(state[c].f, d, force[d], out[c].f);
    }
    return out;
  }

  /// Each cell passes its particles to the next one in their direction.
  void add_transport(const State& state, int d, State& out) const {
    std::vector<std::vector<Plane>> all;
    for (const Cell& cell : state) all.push_back(planes(cell.f, d));
    for (int c = 0; c < static_cast<int>(state.size()); ++c) {
      for (int k = 0; k < n_[d]; ++k) {
        const double speed = v_(d, k * step_[d]);
        std::array<int, 5> from{};
        Window window;
        for (int m = 0; m < 5; ++m) {
          from[m] = neighbour(c, d, speed > 0 ? m - 2 : 2 - m);
          window.col(m) = all[from[m]][k];
        }
        const Five weights = face_weights(window, 0, limited_);
        for (int i = 0; i < v_.cols(); ++i) {
          if (along(i, d) != k) continue;
          double flux = 0;
          for (int m = 0; m < 5; ++m) flux += weights[m] * state[from[m]].f[i];
          flux *= std::abs(speed) * cells_[d] / (2 * M_PI);
          out[c].f[i] -= flux;
          out[from[3]].f[i] += flux;
        }
      }
    }
  }

  /// The same across the velocity grid, outside of which f is zero.
  void add_force(const Eigen::VectorXd& f, int d, double force, Eigen::VectorXd& out) const {
    const std::vector<Plane> all = planes(f, d);
    const int sign = force > 0 ? 1 : -1;
    double peak = 0;
    for (const Plane& plane : all) peak = std::max(peak, plane[0]);
    for (int k = 0; k < n_[d]; ++k) {
      const auto is_inside = [&](int m) { return k + sign * (m - 2) >= 0 && k + sign * (m - 2) < n_[d]; };
      Window window = Window::Zero();
      for (int m = 0; m < 5; ++m) {
        if (is_inside(m)) window.col(m) = all[k + sign * (m - 2)];
      }
      const Five weights = face_weights(window, peak / 10, limited_);
      for (int i = 0; i < f.size(); ++i) {
        if (along(i, d) != k) continue;
        double flux = 0;
        for (int m = 0; m < 5; ++m) flux += is_inside(m) ? weights[m] * f[i + sign * (m - 2) * step_[d]] : 0;
        flux *= std::abs(force) / dv_[d];
        out[i] -= flux;
        if (is_inside(3)) out[i + sign * step_[d]] += flux;
      }
    }
  }

  State collide(State state, double duration) const {
    for (Cell& cell : state) {
      if (eta_ > 0) solve_collisions(cell, eta_ * duration);
      restore(cell);
    }
    return state;
  }

  /// (I − τJ) f = K with Chang and Cooper's fluxes, by Gauss's elimination within the band.
  void solve_collisions(Cell& cell, double tau) const {
    const Eigen::Vector3d u = cell.total.segment<3>(1) / cell.total[0];
    const double temperature = (2 * cell.total[4] / cell.total[0] - u.squaredNorm()) / 3;
    const int size = static_cast<int>(v_.cols()), band = step_[2];
    Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(2 * band + 1, size);
    const auto entry = [&](int i, int j) -> double& { return rows(band + j - i, i); };
    for (int i = 0; i < size; ++i) {
      entry(i, i) += 1;
      for (int d = 0; d < 3; ++d) {
        if (along(i, d) + 1 == n_[d]) continue;
        const double a = (v_(d, i) + dv_[d] / 2 - u[d]) * dv_[d] / temperature;
        const double up = tau * temperature / (dv_[d] * dv_[d]) * (a == 0 ? 1 : a / std::expm1(a));
        const int j = i + step_[d];
        entry(i, i) += up;
        entry(j, i) -= up;
        entry(j, j) += up * std::exp(a);
        entry(i, j) -= up * std::exp(a);
      }
    }
    Eigen::VectorXd& f = cell.f;
    for (int i = 0; i < size; ++i) {
      for (int j = i + 1; j < std::min(size, i + band + 1); ++j) {
        const double factor = entry(j, i) / entry(i, i);
        rows.col(j).segment(band + i - j, band + 1) -= factor * rows.col(i).tail(band + 1);
        f[j] -= factor * f[i];
      }
    }
    for (int i = size - 1; i >= 0; --i) {
      for (int j = i + 1; j < std::min(size, i + band + 1); ++j) f[i] -= entry(i, j) * f[j];
      f[i] /= entry(i, i);
    }
  }

  /// By Newton's method for the factor exp(α + β·v + γ|v|²).
  void restore(Cell& cell) const {
    for (int iteration = 0; iteration < 8; ++iteration) {
      const Eigen::Matrix<double, 5, 5> jacobian =
          dv_.prod() * (phi_ * cell.f.asDiagonal()).lazyProduct(phi_.transpose());
      const Five exponents = jacobian.ldlt().solve(cell.total - moments(cell.f));
      cell.f.array() *= (phi_.transpose() * exponents).array().exp();
    }
  }

  std::array<int, 2> cells_;
  std::array<int, 3> n_;
  double eta_;
  Force force_;
  bool limited_;
  std::array<int, 3> step_;  // from one point to the next along each axis
  Eigen::Vector3d dv_;
  Eigen::Matrix3Xd v_;
  Eigen::Matrix<double, 5, Eigen::Dynamic> phi_;  // 1, v and |v|²/2
};

}  // namespace support::full_grid
